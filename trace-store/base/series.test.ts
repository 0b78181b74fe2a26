import { expect, test } from 'vitest';
import { climbStart, largestRises } from './series.ts';

const TIME = [0, 10, 20, 30, 40, 50];

test('the climb starts where the series last stood a quarter of its rise below the peak', () => {
  // From 100 to 500 the last quarter starts at 400.
  expect(climbStart(TIME, [100, 450, 380, Number.NaN, 420, 500])).toBe(20);
});

test('a series that starts at its peak has no climb', () => {
  expect(climbStart(TIME, [7, 7, 7, 7, 7, 7])).toBeNull();
});

test('a plateau or a fall parts two rises, and a steady leak is one', () => {
  const time = Array.from({ length: 100 }, (_, at) => at);
  const steps = time.map((at) => (at < 10 ? 0 : at < 50 ? 30 : at < 80 ? 100 : at < 90 ? 20 : 70));
  expect(largestRises(time, steps, 2)).toEqual([
    { from: 49, to: 50, fromBytes: 30, toBytes: 100 },
    { from: 89, to: 90, fromBytes: 20, toBytes: 70 },
  ]);
  expect(largestRises(time, time, 3)).toEqual([{ from: 0, to: 99, fromBytes: 0, toBytes: 99 }]);
  expect(largestRises([0, 1, 2], [5, Number.NaN, 5], 3)).toEqual([]);
});
