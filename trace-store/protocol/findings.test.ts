import { expect, test } from 'vitest';
import { climbStart } from './findings.ts';

const TIME = [0, 10, 20, 30, 40, 50];

test('the climb starts where the series last stood a quarter of its rise below the peak', () => {
  // From 100 to 500 the last quarter starts at 400.
  expect(climbStart(TIME, [100, 450, 380, Number.NaN, 420, 500])).toBe(20);
});

test('a series that starts at its peak has no climb', () => {
  expect(climbStart(TIME, [7, 7, 7, 7, 7, 7])).toBeNull();
});
