import { expect, test } from 'vitest';
import { seeded } from '../testing/traces.ts';
import { Largest, largestOf, orderOf } from './sort.ts';

test.each([10, 20_000])('%i keys are ordered as a stable sort orders them', (length) => {
  const random = seeded(length);
  const keys = Float64Array.from({ length }, () => [random(5), random(1e9) / 7, random(2 ** 30) * 2 ** 20][random(3)]);
  expect([...orderOf(keys)]).toEqual([...keys.keys()].sort((a, b) => keys[a] - keys[b]));
  expect([...orderOf(keys, true)]).toEqual([...keys.keys()].sort((a, b) => keys[b] - keys[a]));
});

test.each([0, 1, 50, 30_000])('the %i largest of 20,000 keys are those that a stable sort puts first', (limit) => {
  const random = seeded(limit + 1);
  const keys = Float64Array.from({ length: 20_000 }, (_, index) => random(40) + (index >> 10));
  expect([...largestOf(keys, limit)]).toEqual([...keys.keys()].sort((a, b) => keys[b] - keys[a]).slice(0, limit));
});

test('the largest items are kept, the first among equals', () => {
  const largest = new Largest(3);
  for (const [item, value] of Object.entries({ a: 1, b: 5, c: 3, d: 5, e: 3, f: 0 })) largest.offer(item, value);
  expect(largest.entries.map(({ item }) => item)).toEqual(['b', 'd', 'c']);
});
