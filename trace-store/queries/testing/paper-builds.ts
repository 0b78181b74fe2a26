// Traces small enough to work out on paper. Times are in milliseconds.
import { encodeTrace } from '../../../fixtures/rows.mjs';

const TRACING_BYTES = 32;

/** Each span is `[id, parent, 'category name', arguments, thread, from, to, megabytes, when they are allocated]`. */
export function paperTrace(spans, samples = []) {
  const rows = spans.flatMap(([id, parent, label, values, thread, from, to, mb = 0, at = to]) => {
    const [category, ...name] = label.split(' ');
    return [
      { type: 'start', time: from * 1e3, id, parent, category, name: name.join(' '), values },
      { type: 'enter', time: from * 1e3, id, thread },
      { type: 'allocation', time: at * 1e3, thread, heap: [mb * 1e6 + TRACING_BYTES, 5, 0, 0] },
      { type: 'exit', time: to * 1e3, id, thread },
    ];
  });
  const sampled = samples.map(([mb, pressure], at) => ({ type: 'sample', time: at * 1e5, memory: mb * 1e6, pressure }));
  return Buffer.from(encodeTrace(0, [...rows, ...sampled]));
}

const PNPM = '[project]/node_modules/.pnpm';
export const REACT = `${PNPM}/react@19.0.0/node_modules/react/index.js`;
const REACT_DOM = `${PNPM}/react-dom@19.0.0_react@19.0.0/node_modules/react-dom/client.js`;
const BUTTON = '[project]/node_modules/@scope/ui/button.js';
const inLayer = (path) => ({ name: `${path} [app-rsc] (ecmascript)` });

// package        spans     CPU               MB
// react          3, 4, 7   200 + 50 + 60     20 + 5 + 1
// react-dom      5         300               40
// (no module)    1, 8      100 + 190          2
// @scope/ui      6         150               30
// (project)      2         100               10
// in all                   1150             108
export const BUILD = paperTrace(
  [
    [1, 0, 'next_swc_napi::project build', {}, 1, 0, 100],
    [2, 1, 'graph module', inLayer('[project]/app/page.js'), 1, 100, 200, 10, 150],
    [3, 2, 'graph module', inLayer(REACT), 1, 200, 400, 20, 350],
    [4, 3, 'resolve resolving', { name: './cjs', tries: 2 }, 2, 200, 250, 5, 220],
    [5, 3, 'graph module', inLayer(REACT_DOM), 1, 400, 700, 40, 650],
    [6, 2, 'syntax analyse module', { name: BUTTON }, 2, 500, 650, 30, 600],
    [7, 3, 'syntax analyse module', { name: REACT }, 1, 710, 770, 1, 750],
    [8, 1, 'fs emit', { files: 3 }, 1, 800, 990, 2, 900],
  ],
  // One every 100 ms: memory peaks at 700, and pressure at 300.
  [100, 100, 120, 140, 200, 300, 420, 500, 450, 440].map((mb, at) => [mb, [0, 5, 20, 40, 10][at] ?? 0]),
);

// The same app with a later Next.js, npm in place of pnpm, `three` added and `react-dom` taken out.
//
// package        before   after        group             before   after
// three               0     700        analyze module       210     910
// react-dom         300       0        module               600     300
// (no module)       290     330        emit                 190     230
// in all           1150    1590
export const LATER_BUILD = paperTrace(
  [
    [1, 0, 'next_napi_bindings::project build', {}, 1, 0, 100],
    [2, 1, 'graph module', inLayer('[project]/app/page.js'), 1, 100, 200, 10],
    [3, 2, 'graph module', inLayer('[project]/node_modules/react/index.js'), 1, 200, 400, 20],
    [4, 3, 'resolve resolving', { name: './cjs' }, 2, 200, 250, 5],
    [5, 2, 'syntax analyze module', { name: '[project]/node_modules/three/three.js' }, 1, 400, 1100, 200],
    [6, 2, 'syntax analyze module', { name: BUTTON }, 2, 500, 650, 30],
    [7, 3, 'syntax analyze module', { name: '[project]/node_modules/react/index.js' }, 1, 1100, 1160, 1],
    [8, 1, 'fs::disk emit', {}, 1, 1200, 1430, 2],
  ],
  [100, 200, 300, 400, 500, 600, 700, 800, 900, 850].map((mb, at) => [mb, at * 7]),
);

const task = (name, reason) => ['turbo_tasks turbo_tasks::function', { name, reason }];

// function   reason             runs   CPU, with what is below it but no task
// parse      invalidated        2      (10 + 20) + 12
// emit       activate_dirty     1      5
// read       activate_initial   3      1 + 2 + 3
// parse      activate_initial   1      40
export const EDITS = paperTrace([
  [1, 0, ...task('parse', 'activate_initial'), 1, 0, 40],
  [2, 1, ...task('read', 'activate_initial'), 1, 40, 41],
  [3, 1, ...task('read', 'activate_initial'), 1, 41, 43],
  [4, 1, ...task('read', 'activate_initial'), 1, 43, 46],
  [5, 0, 'watcher file change', { paths: '/web/a.js', invalidators: 2 }, 1, 100, 101],
  [6, 5, ...task('parse', 'invalidated'), 1, 101, 111, 1],
  [7, 6, 'syntax transform', { name: '[project]/a.js' }, 1, 111, 131, 4],
  [8, 7, ...task('emit', 'activate_dirty'), 1, 131, 136],
  [9, 0, 'watcher file change', { paths: '/web/b.js', invalidators: 5 }, 1, 200, 202],
  [10, 9, ...task('parse', 'invalidated'), 1, 202, 214],
]);
