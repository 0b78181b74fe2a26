import { expect, test } from 'vitest';
import { boxesOf, keyOf, rowsOf } from './holder-layout.ts';

const leaf = (name, bytes, bytesBefore = 0) => ({ kind: 'file', name, bytes, bytesBefore, children: [] });
const parent = (name, children) => ({
  ...leaf(name, 0),
  ...Object.fromEntries(
    ['bytes', 'bytesBefore'].map((side) => [side, children.reduce((sum, one) => sum + one[side], 0)]),
  ),
  children,
});

test('only what grew has a width, even inside a holder that shrank', () => {
  const all = parent('all', [leaf('new', 30), parent('shrank', [leaf('grew', 20, 10), leaf('gone', 0, 50)])]);
  expect(boxesOf(all).map(({ holder, left, width }) => [holder.name, left, width])).toEqual([
    ['all', 0, 1],
    ['new', 0, 0.75],
    ['shrank', 0.75, 0.25],
    ['grew', 0.75, 0.25],
  ]);
});

test('a long list ends in one row for the others, which never hides the selection', () => {
  const all = parent(
    'all',
    Array.from({ length: 12 }, (_, index) => leaf(`file ${index}`, 12 - index)),
  );
  const tail = (...choices) =>
    rowsOf(all, ...choices)
      .slice(9)
      .map(({ holder }) => [holder.name, holder.bytes]);
  expect(tail([], {})).toEqual([['4 more', 4 + 3 + 2 + 1]]);
  expect(tail(['file 11'], {})).toEqual([
    ['file 11', 1],
    ['3 more', 4 + 3 + 2],
  ]);
  expect(tail([], { [keyOf([''])]: true })).toHaveLength(4);
});
