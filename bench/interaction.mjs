// Uses one trace as a window does, through a worker thread and the wire encoding, and prints the times as JSON.
// Run by run.mjs: node bench/interaction.mjs BUNDLE TRACE [open|search]
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { FLAME, here } from './measure.mjs';
import { SEARCH_TEXT } from './peer.mjs';

const [bundle, path, only] = process.argv.slice(2);
const { TraceSession, encodeMessage, decodeMessage } = createRequire(import.meta.url)(bundle);

const { view, pixels: PIXELS } = FLAME;
const STEPS = 60;
/** What it takes a person to drag a range. */
const DRAGGING_MS = 600;

const opened = performance.now();
const times = {};
const workerFile = here('../dist/worker.cjs');
const onStatus = (status) => {
  if (status.summary) times['first picture'] ??= [performance.now() - opened];
};
const session = new TraceSession({ path, follow: false, workerFile, onStatus });
const { summary } = await session.loaded();
times.load = [performance.now() - opened];

async function timed(name, method, params) {
  const started = performance.now();
  const answer = decodeMessage(encodeMessage(await session.request(method, params)));
  times[name] = [...(times[name] ?? []), performance.now() - started];
  return answer;
}

const rangeOf = (from, to) => ({
  from: summary.start + summary.durationUs * from,
  to: summary.start + summary.durationUs * to,
});

const flame = (name, changes, place = {}) =>
  timed(name, 'flame', { ...FLAME, view: { ...view, ...changes }, ...place });

/** Zooms in, pans, and selects a box that is on screen at every step. Hovering asks for nothing. */
async function explore(changes) {
  for (let step = 0; step < STEPS; step++) {
    const width = 0.75 ** Math.min(step, STEPS / 2);
    const left = 0.4 * (1 - width) + Math.max(0, step - STEPS / 2) * width * 0.2;
    const place = { left, right: left + width };
    const nodes = (await flame('pan and zoom', changes, place)).node.filter((node) => node >= 0);
    const selected = nodes[(step * 7919) % nodes.length];
    await timed('select', 'inspect', { node: selected, measure: view.measure, range: null });
    await flame('select', changes, { ...place, selected });
  }
}

/** As many strips as the trace has threads, up to 64, and then a screen full of the busiest threads' stacks. */
async function zoomCharts() {
  const tracks = await timed('first list of tracks', 'tracks', { range: null });
  const threads = tracks.filter(({ kind }) => kind === 'thread').sort((a, b) => b.totalUs - a.totalUs);
  const rowsOf = (count, rowCount) => threads.slice(0, count).map(({ key }) => ({ track: key, firstRow: 0, rowCount }));
  for (let step = 0; step < STEPS; step++) {
    const width = summary.durationUs * 0.75 ** step;
    const from = summary.start + (summary.durationUs - width) * 0.37;
    const range = { from, to: from + width };
    await timed('chart zoom', 'samples', { ...range, limit: PIXELS, margins: true });
    // A part is two pixels wide, and the window asks for up to half as much again as it shows.
    await timed('chart zoom', 'concurrency', { ...range, parts: PIXELS * 0.75, rough: true });
    const timeline = { ...range, pixels: PIXELS, search: { text: '' }, selected: -1 };
    await timed('thread zoom, folded', 'timeline', { ...timeline, tracks: rowsOf(64, 1) });
    await timed('thread zoom, unfolded', 'timeline', { ...timeline, tracks: rowsOf(4, 16) });
    await timed('list of tracks', 'tracks', { range });
  }
}

await flame('first tree', {});
if (only === 'open') {
  console.log(JSON.stringify({ times }));
  process.exit();
}
// A person looks at the first picture before doing anything, and the worker prepares the other measures meanwhile.
await sleep(2 * times.load[0]);
const { totalCount: found } = await timed('search', 'querySpans', { aggregated: false, search: SEARCH_TEXT });
if (only !== 'search') {
  await explore({});
  await zoomCharts();
  for (const tree of ['raw', 'bottom-up']) {
    await flame('new tree', { tree });
    await explore({ tree });
  }
  await flame('new tree', { fromRoot: false });
  for (const measure of summary.measures.slice(1)) await flame('new measure', { measure });
  for (const [from, to, measure] of [
    [0.1, 0.9, 'duration'],
    [0.5, 0.52, 'allocations'],
    [0.3, 0.6, 'cpu'],
  ]) {
    const range = rangeOf(from, to);
    await sleep(DRAGGING_MS);
    await flame('new range', { range, measure });
    await timed('inspector in a new range', 'inspect', { node: 0, measure, range });
  }
  await flame('window search', { search: { text: SEARCH_TEXT, value: null, count: null, hide: false } });
  const sort = { by: 'duration', part: 'self', descending: true };
  const { rows } = await timed('table', 'table', { range: null, text: '', sort, offset: 0, limit: 100 });
  await timed('the answer', 'explain', {});
  const findings = { range: null, by: 'cpu', limit: 50, withoutClimbs: true };
  await timed('findings', 'findings', findings);
  await timed('findings in another order', 'findings', { ...findings, by: 'allocations' });
  await timed('findings in a new range', 'findings', { ...findings, range: rangeOf(0.2, 0.5) });
  await timed('compare', 'profile', { withTree: true });
  const transforms = [];
  for (const [at, kind] of ['merge', 'collapse'].entries()) {
    const { category, title } = rows[Math.min(at + 3, rows.length - 1)];
    transforms.push({ kind, group: { category, title } });
    await flame('a transform', { transforms });
    await timed('inspector after a transform', 'inspect', { node: 0, measure: view.measure, range: null, transforms });
  }
}
console.log(JSON.stringify({ times, found, spans: summary.spans }));
await session.close();
