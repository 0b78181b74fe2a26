// A trace small enough to work out on paper. Times are in milliseconds.
//
//            0    100   200     250   300  400      600    800    900   1000
// thread 1   build|parse a.js . . . . . . .|        |emit  |read  |emit |
// thread 2        |parse b.js|resolve|read|
//
//               self CPU   self duration   allocated, and when
// build           100          100
// parse a.js      300          200         30 MB at 350
// parse b.js      100           50         10 MB at 150
// resolve          50           25
//   read           50           25
// emit            300          300         60 MB at 750
//   read          100          100
// in all         1000          800        100 MB
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeTrace } from '../../fixtures/rows.mjs';
import { test as base } from '../support/index.ts';
import { SIZE, settled } from './parts.ts';

/** One every 100 ms. */
const MEMORY_MB = [100, 120, 140, 160, 160, 160, 160, 300, 450, 500, 250];
const PRESSURE = [0, 5, 20, 40, 10, 0, 0, 0, 0, 0, 0];
const TRACING_COST = { bytes: 32, count: 4 };

const start = (ms, id, parent, category, name, values?) => ({
  type: 'start',
  time: ms * 1e3,
  id,
  parent,
  category,
  name,
  values,
});
const run = (id, thread, from, to, ...inside) => [
  { type: 'enter', time: Math.round(from * 1e3), id, thread },
  ...inside,
  { type: 'exit', time: Math.round(to * 1e3), id, thread },
];
/** Ten allocations a megabyte. */
const allocate = (ms, thread, mb, freedMb = 0) => ({
  type: 'allocation',
  time: ms * 1e3,
  thread,
  heap: [
    mb * 1e6 + TRACING_COST.bytes,
    mb * 10 + TRACING_COST.count,
    freedMb * 1e6 + (freedMb && TRACING_COST.bytes),
    1,
  ],
});

const PAPER_ROWS = [
  start(0, 1, undefined, 'app', 'build'),
  ...run(1, 1, 0, 100),
  start(100, 2, 1, 'syntax', 'parse', { name: '[project]/a.js', layer: 'Client' }),
  start(100, 3, 1, 'syntax', 'parse', { name: '[project]/b.js', layer: 'Server' }),
  ...run(2, 1, 100, 400, allocate(350, 1, 30)),
  ...run(3, 2, 100, 200, allocate(150, 2, 10)),
  start(200, 4, 1, 'modules', 'resolve'),
  ...run(4, 2, 200, 300, start(250, 5, 4, 'disk', 'read'), ...run(5, 2, 250, 300)),
  start(600, 6, 1, 'output', 'emit'),
  ...run(6, 1, 600, 1000, allocate(750, 1, 60, 30), start(800, 7, 6, 'disk', 'read'), ...run(7, 1, 800, 900)),
  ...[1, 2, 3, 4, 5, 6, 7].map((id) => ({ type: 'end', time: 1e6, id })),
  ...MEMORY_MB.map((mb, index) => ({ type: 'sample', time: index * 1e5, memory: mb * 1e6, pressure: PRESSURE[index] })),
];

/** Top-level spans on one thread, each `[name, from, to, arguments?]`. */
export const paperSpans = (spans, firstId = 1) =>
  spans.flatMap(([name, from, to, values], index) => [
    { ...start(from, firstId + index, undefined, 'app', name, values), time: Math.round(from * 1e3) },
    ...run(firstId + index, 1, from, to),
  ]);

export function writeTrace(folder: string, name: string, rows = PAPER_ROWS) {
  const file = join(folder, name);
  writeFileSync(file, encodeTrace(0, rows));
  return file;
}

/** `paper` is a desktop window that shows the trace above. */
export const test = base.extend({
  async paper({ desktop, scratch }, use) {
    const window = await desktop([writeTrace(scratch, 'paper.bin')], { size: SIZE });
    await settled(window.page);
    await use(window);
  },
});
