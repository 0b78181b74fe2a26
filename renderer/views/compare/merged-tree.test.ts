import { expect, test } from 'vitest';
import { BoxFlag } from '../../../trace-store/protocol/index.ts';
import { boxesOf, layOut, mergeTrees, neighbour, selfValue } from './merged-tree.ts';

const treeOf = (...nodes) => ({
  parent: Int32Array.from(nodes, ([parent]) => parent),
  group: Int32Array.from(nodes, ([, group]) => group),
  total: Float64Array.from(nodes, ([, , total]) => total),
  floor: 0,
});

// Groups of the later trace: 0 is in both, 1 is new. Group 2 is gone.
function merged(widths) {
  const before = treeOf([0, -1, 40], [0, 1, 30], [1, 0, 1], [0, 0, 10]);
  const after = treeOf([0, -1, 60], [0, 0, 20], [0, 1, 40]);
  return layOut(mergeTrees(before, after, { rows: [], placeOfBefore: [2, 0] }), widths);
}
const places = (root) => root.children.map(({ group, left, width }) => [group, left, width]);

test('nodes with the same path are one, and what is new or gone has a width', () => {
  const root = merged('both');
  expect(places(root)).toEqual([
    [0, 0, 0.5],
    [1, 0.5, 0.4],
    [2, 0.9, 0.1],
  ]);
  const [shared] = root.children;
  expect([shared.before, shared.after, selfValue(shared, 'before')]).toEqual([30, 20, 29]);
});

test('with the widths of one trace, the arrow keys skip what it lacks', () => {
  const root = merged('before');
  expect(places(root).slice(0, 2)).toEqual([
    [0, 0, 0.75],
    [2, 0.75, 0.25],
  ]);
  expect(neighbour(root.children[0], 'ArrowRight')).toBe(root.children[1]);
  expect(neighbour(root.children[1], 'ArrowRight')).toBeUndefined();
});

test('boxes follow the screen: narrow ones are merged, and those out of sight left out', () => {
  const whole = boxesOf(merged('both'), { from: 0, to: 1 }, 100);
  expect([whole.row, whole.flags.at(-1), whole.rows]).toEqual([[0, 1, 1, 1, 2], BoxFlag.merged, 3]);
  expect(boxesOf(merged('both'), { from: 0.6, to: 0.8 }, 100).node.map(({ group }) => group)).toEqual([-1, 1]);
});
