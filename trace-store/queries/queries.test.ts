import { afterEach, expect, test, vi } from 'vitest';
import { BuildQueries } from '../../diagnosis/queries.ts';
import { fixture } from '../../fixtures/index.mjs';
import { readTrace } from '../session/read-trace.ts';
import { Store } from '../store/store.ts';
import { boxesOf, view } from '../testing/traces.ts';

afterEach(() => vi.unstubAllEnvs());

const step = (kind, { category, title }) => ({ kind, group: { category, title } });

/** 100,000 spans of one tick, which are named a, b, c and d in turn. */
function wideTrace() {
  const store = new Store();
  const lane = store.addLane('main');
  for (let time = 0; time < 100_000; time++) {
    const span = store.reserveSpan();
    store.startSpan(span, 0, time, 'app', 'abcd'[time % 4], false);
    store.addInterval(lane, span, time, time + 1);
  }
  return new BuildQueries(store);
}

const hiding = (titles) => [...titles].map((title) => step('hide', { category: 'app', title }));

test('a transformed tree gives up its arrays and its columns to the next', () => {
  const queries = wideTrace();
  const totalWithout = (titles) => boxesOf(queries, view({ measure: 'cpu', transforms: hiding(titles) }))[0].value;
  expect(totalWithout('a')).toBe(75_000);
  const { tree } = queries.forestOf(hiding('a')).snapshot;
  const columnBytes = queries.store.columnMemory.bytes;
  expect(['ab', 'abc', 'a'].map(totalWithout)).toEqual([50_000, 25_000, 75_000]);
  expect([tree.span, tree.parent, tree.after, tree.label, tree.position].map(({ length }) => length)).toEqual([
    0, 0, 0, 0, 0,
  ]);
  expect(queries.store.columnMemory.bytes).toBe(columnBytes);
});

test.each([
  ['lets go of what others keep at the limit', '1', false],
  ['leaves others what they keep if there is room', '', true],
])('one kind of work %s', (_, limitMb, isKept) => {
  const queries = wideTrace();
  vi.stubEnv('SPANSCOPE_MEMORY_MB', limitMb);
  const treeOf = (titles) => queries.forestOf(hiding(titles)).wholeTree();
  const [plain, plainAgain, transformed, transformedAgain] = ['', '', 'a', 'a'].map(treeOf);
  queries.ask('findings', { range: null, by: 'cpu', limit: 5 });
  const [transformedLater, plainLater] = ['a', ''].map(treeOf);
  expect([plain === plainAgain, transformed === transformedAgain]).toEqual([true, true]);
  expect([plain === plainLater, transformed === transformedLater]).toEqual([isKept, isKept]);
});

async function answersAt(limitMb) {
  const queries = new BuildQueries(await readTrace(fixture('dev-16.5')));
  const { start, durationUs } = queries.ask('summary', {});
  queries.store.columnMemory.smallBytes = 0;
  vi.stubEnv('SPANSCOPE_MEMORY_MB', limitMb);
  const table = { text: '', sort: { by: 'cpu', part: 'self', descending: true }, offset: 0, limit: 10 };
  const { rows } = queries.ask('table', { ...table, range: null });
  const trail = [step('merge', rows[0]), step('hide', rows[1])];
  return [1, 2, 0].flatMap((steps) => {
    const transforms = trail.slice(0, steps);
    const range = steps === 2 ? { from: start + durationUs / 5, to: start + durationUs / 2 } : null;
    return [
      boxesOf(queries, view({ range, transforms }), { pixels: 200 }),
      queries.ask('findings', { range, by: 'cpu', limit: 5 }),
      queries.ask('inspect', { node: rows[2].node, measure: 'duration', range, transforms }),
      queries.ask('table', { ...table, range, transforms }),
    ];
  });
}

test('going to and fro between transforms and findings gives the same answers at the limit as with room to spare', async () => {
  const roomy = await answersAt('');
  expect(await answersAt('1')).toEqual(roomy);
}, 60_000);
