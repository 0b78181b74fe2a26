import { expect, test } from 'vitest';
import { checkView } from './kept-view.ts';

const nested = (depth: number) => JSON.parse('['.repeat(depth) + ']'.repeat(depth));

test.each([
  ['measure', 'weight'],
  ['range', { from: 5, to: 5 }],
  ['range', { from: 0, to: Number.POSITIVE_INFINITY }],
  ['flameZoom', { from: 0.5, to: 2 }],
  ['search', 'x'.repeat(5000)],
  ['value', null],
  ['transforms', [{ kind: 'burn' }]],
  ['selected', 14],
  ['views', { table: { rows: nested(100_000) } }],
  ['constructor', 1],
])('a bad %s is named and left out, and the rest is kept (%#)', (key, value) => {
  expect(checkView({ view: 'table', [key]: value })).toEqual({ view: { view: 'table' }, refused: [key] });
});
