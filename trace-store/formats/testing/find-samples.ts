// Each format keeps small traces in its own `testing/samples.ts`, which between them use all that the format offers.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

/** The same forty spans, plain (`bin`) and as the `xz` and `zstd` commands compressed them. */
export const fortySpans = (extension) => readFileSync(`fixtures/small/forty-spans.${extension}`);

/** `all` has the bytes of every sample, and of every compression; `texts` those samples that were given as strings. */
export async function findSamples() {
  const folders = readdirSync('trace-store/formats').filter((name) =>
    existsSync(`trace-store/formats/${name}/testing/samples.ts`),
  );
  const modules = await Promise.all(folders.sort().map((name) => import(`../${name}/testing/samples.ts`)));
  const samples = modules.flatMap(({ SAMPLES }) => Object.entries(SAMPLES));
  return {
    texts: Object.fromEntries(samples.filter(([, sample]) => typeof sample === 'string')),
    all: {
      ...Object.fromEntries(samples.map(([name, sample]) => [name, Buffer.from(sample)])),
      gzip: Buffer.concat([gzipSync(fortySpans('bin').subarray(0, 700)), gzipSync(fortySpans('bin').subarray(700))]),
      zstd: fortySpans('zst'),
      xz: fortySpans('xz'),
    },
  };
}
