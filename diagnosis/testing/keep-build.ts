// Writes the model of each recording into `fixtures/builds/`. `scripts/keep-builds.mjs` runs this.
import { writeFileSync } from 'node:fs';
import { brotliCompressSync } from 'node:zlib';
import { readTrace } from '../../trace-store/index.ts';
import { readBuild } from '../model/read-build.ts';
import { BuildQueries } from '../queries.ts';

/** There are thousands of each of these, so fewer digits make a far smaller file. */
const ROUGH = ['ownUs', 'keptBytes', 'busyUs', 'measuredUs'];

function rounded(key, value) {
  if (typeof value !== 'number' || Math.abs(value) <= 10) return value;
  return Math.round(ROUGH.includes(key) ? Number(value.toPrecision(2)) : value);
}

export async function keepBuild(name, recording) {
  const { build } = readBuild(new BuildQueries(await readTrace(recording)).snapshot);
  writeFileSync(`fixtures/builds/${name}.json.br`, brotliCompressSync(JSON.stringify(build, rounded)));
}
