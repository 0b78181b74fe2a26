// node bench/explain.mjs TRACE...: what `explain` adds to the time of opening a trace, and what it takes from an index.
// Run `npm run build` first.
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { asSeconds, emptyCache, printTable, timeToAnswer } from './measure.mjs';

const RUNS = 3;

process.env.SPANSCOPE_CACHE_DIR = mkdtempSync(join(tmpdir(), 'spanscope-bench-'));
process.once('exit', emptyCache);

const rows = [];
for (const trace of process.argv.slice(2)) {
  const runs = [];
  for (let run = 0; run < RUNS; run++) {
    emptyCache();
    const info = await timeToAnswer('info', trace, '--no-cache');
    runs.push([info, await timeToAnswer('explain', trace), await timeToAnswer('explain', trace)]);
  }
  const [info, explain, again] = [0, 1, 2].map((command) => Math.min(...runs.map((run) => run[command].seconds)));
  rows.push({
    trace: basename(trace),
    '`info`': asSeconds(info),
    '`explain`': asSeconds(explain),
    added: `${Math.round(100 * (explain / info - 1))}%`,
    again: asSeconds(again),
  });
}
printTable('The fastest of three runs', rows);
