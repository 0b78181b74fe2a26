// Writes the model of each recording into `fixtures/builds/`. `scripts/keep-builds.mjs` runs this.
import { writeFileSync } from 'node:fs';
import { brotliCompressSync } from 'node:zlib';
import { readTrace } from '../../trace-store/index.ts';
import { readBuild } from '../model/read-build.ts';
import { BuildQueries } from '../queries.ts';

const rounded = (_key, value) => (typeof value === 'number' && Math.abs(value) > 10 ? Math.round(value) : value);

export async function keepBuild(name, recording) {
  const { build } = readBuild(new BuildQueries(await readTrace(recording)).snapshot);
  writeFileSync(`fixtures/builds/${name}.json.br`, brotliCompressSync(JSON.stringify(build, rounded)));
}
