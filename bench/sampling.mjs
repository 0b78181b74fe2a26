// node bench/sampling.mjs LAB [--runs 5]
// What the probe costs the code that it watches. LAB is the folder in which bench/causes.mjs has installed its packages.
// A small app times each kind of work itself, plainly and under `record` in turns.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { asMegabytes, asMilliseconds, here, printFigures } from './measure.mjs';

const { values, positionals } = parseArgs({
  options: { runs: { type: 'string', default: '5' } },
  allowPositionals: true,
});
const app = join(resolve(positionals[0]), 'apps/sampling');
const results = join(app, 'results.jsonl');

/** The machine is uneven, so the fastest round counts. A round is long enough to hold several of the probe's reports. */
const timing = `
const cpuMs = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
const save = (figures) => require('fs').appendFileSync(${JSON.stringify(results)}, JSON.stringify(figures) + '\\n');
async function time(name, work) {
  const rounds = [];
  while (rounds.length < 5) {
    const [before, until] = [cpuMs(), performance.now() + 750];
    let count = 0;
    for (; performance.now() < until; count++) await work().then(() => new Promise(setImmediate));
    rounds.push((cpuMs() - before) / count);
  }
  save({ [name]: Math.min(...rounds) });
}
const step = async (n) => n + 1;
async function awaits() { for (let n = 0; n < 1e5; ) n = await step(n) }
const rows = Array.from({ length: 20000 }, (_, id) => ({ id, title: 'Row ' + ((id * 7919) % 20000), tags: [id % 7, id % 11] }));
async function ordinary() {
  const sorted = JSON.parse(JSON.stringify(rows)).sort((a, b) => (a.title < b.title ? -1 : 1));
  return sorted.map(({ title, tags }) => '<li>' + title.replace(/\\d+/, '#$&') + tags.join() + '</li>').join('');
}
module.exports = { time, save, awaits, ordinary, cpuMs };`;

const files = {
  'package.json': '{"private":true}',
  'next.config.js': `module.exports = { turbopack: { rules: { '*.txt': { loaders: [require.resolve('./loader.js')], as: '*.js' } } } }`,
  'timing.js': timing,
  'start.js':
    "const { save, cpuMs } = require('./timing.js'); setTimeout(() => save({ start: cpuMs(), resident: process.memoryUsage.rss() }), 200);",
  'check.js': `const { save, cpuMs } = require('./timing.js');
    process.on('exit', () => save({ check: cpuMs() }));
    process.argv.push('--noEmit', '--types', 'node,react', '--lib', 'esnext,dom', 'empty.mts');
    require('typescript/lib/tsc.js');`,
  'empty.mts': '',
  'loader.js': `const { time, awaits } = require('./timing.js');
    module.exports = async () => (await time('loaderAwaits', awaits), 'export default 1');`,
  'app/one.txt': '',
  'app/layout.js': 'export default ({ children }) => <html lang="en"><body>{children}</body></html>',
  'app/page.js': `import { time, save, awaits, ordinary } from '../timing.js'; import one from './one.txt';
    export default async function Page() {
      await time('ordinary', ordinary);
      const { rss, heapTotal } = process.memoryUsage();
      save({ outsideHeap: rss - heapTotal });
      await time('routeAwaits', awaits);
      return one;
    }`,
};

function run(wrapper) {
  for (const old of [results, join(app, '.next')]) rmSync(old, { recursive: true, force: true });
  const next = createRequire(join(app, 'package.json')).resolve('next/dist/bin/next');
  const options = { cwd: app, env: { ...process.env, NEXT_TELEMETRY_DISABLED: '1' }, stdio: 'pipe' };
  for (const args of [['start.js'], ['check.js'], [next, 'build']])
    execFileSync(process.execPath, [...wrapper, ...args], options);
  return Object.assign(...readFileSync(results, 'utf8').trim().split('\n').map(JSON.parse));
}

for (const [file, text] of Object.entries(files)) {
  mkdirSync(dirname(join(app, file)), { recursive: true });
  writeFileSync(join(app, file), text);
}
const record = [here('../dist/spanscope.cjs'), 'record', '--no-open', '-o', `${app}.spanscope`, '--', process.execPath];
const runs = { plain: [], recorded: [] };
for (let turn = 0; turn < Number(values.runs); turn++) {
  runs.plain.push(run([]));
  runs.recorded.push(run(record));
}
printFigures(`What the probe costs on Node ${process.versions.node}, median of ${values.runs}`, runs, [
  ['CPU time of parsing, sorting and joining in a route', 'ordinary', asMilliseconds],
  ['CPU time of 100,000 awaits in a route', 'routeAwaits', asMilliseconds],
  ['The same in a loader', 'loaderAwaits', asMilliseconds],
  ['CPU time of checking the types of Node and React, with the start', 'check', asMilliseconds],
  ['CPU time of starting a process', 'start', asMilliseconds],
  ['Resident memory of that process', 'resident', asMegabytes],
  // The heap's own size swings by far more, with the last collection.
  ['Resident memory of the static worker, outside its heap', 'outsideHeap', asMegabytes],
]);
