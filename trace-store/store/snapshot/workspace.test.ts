import { expect, test } from 'vitest';
import { TOP_LEVEL } from '../builder.ts';
import { sumByKey } from '../measures/measure-passes.ts';
import { Store } from '../store.ts';

function newStore() {
  const store = new Store();
  store.describe({ format: 'test', ticksPerUs: 1, hasTime: true, hasHeap: false });
  const lane = store.addLane('main');
  const add = (parent, start, ticks = 0) => {
    const span = store.reserveSpan();
    store.startSpan(span, parent, start, '', 'step');
    if (ticks > 0) store.addInterval(lane, span, start, start + ticks);
    return span;
  };
  return { store, add };
}

test.each([
  ['in no order, many at once', (nth) => (nth * 7919) % 1009],
  ['backwards', (nth) => 50_000 - nth],
  ['from three threads in turn', (nth) => (nth % 13_000) * 3 + Math.floor(nth / 13_000)],
])('more children than one pass takes stand by start, and then as in the file: %s', (_, startOf) => {
  const { store, add } = newStore();
  const parent = add(TOP_LEVEL, 0);
  const children = Array.from({ length: 39_000 }, (_, nth) => ({
    span: add(parent, startOf(nth)),
    start: startOf(nth),
  }));
  const { tree } = store.snapshot();
  const expected = children.sort((a, b) => a.start - b.start).map(({ span }) => span);
  expect(Array.from(tree.span)).toEqual([0, parent, ...expected]);
  expect(expected.map((span) => tree.position[span])).toEqual(expected.map((_, nth) => nth + 2));
  expect([tree.after[0], tree.after[1], tree.after[20_000]]).toEqual([39_002, 39_002, 20_001]);
});

test('a trace that outgrows its workspace, a little at a time, keeps its totals', () => {
  const { store, add } = newStore();
  const parent = add(TOP_LEVEL, 0);
  const workspaces = new Set();
  for (let round = 1; round <= 30; round++) {
    for (let nth = (round - 1) * 1000; nth < round * 1000; nth++) add(parent, nth * 5, 3);
    const snapshot = store.snapshot();
    workspaces.add(snapshot.tree.workspace);
    expect([snapshot.whole.column('cpu').total(1), snapshot.end(1)]).toEqual([round * 3000, round * 5000 - 2]);
  }
  expect(workspaces.size).toBe(2);
});

test('sums by more keys than the workspace has places', () => {
  const { store, add } = newStore();
  for (const ticks of [1, 20, 300, 4000]) add(TOP_LEVEL, ticks * 2, ticks);
  const { tree, whole } = store.snapshot();
  const room = tree.workspace.values.length;
  const keys = Int32Array.of(room * 2, room - 2, room - 1, room * 2);
  const sums = sumByKey(tree, whole.column('cpu').held.pieces(), { keys, keyCount: room * 2 + 1, first: 1 });
  expect(Array.from(sums.entries()).filter(([, sum]) => sum !== 0)).toEqual([
    [room - 2, 20],
    [room - 1, 300],
    [room * 2, 4001],
  ]);
});
