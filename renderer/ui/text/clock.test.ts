import { expect, test } from 'vitest';
import { clockStep, formatClock, formatRange } from './clock.ts';

test.each([
  [250, 50, '250 µs'],
  [250_000, 50_000, '250 ms'],
  [1_250_000, 50_000, '1.25 s'],
  [12_345_678, 1, '12.345678 s'],
  [125_500_000, 500_000, '2:05.5'],
  [179_990_000, 1e6, '3:00'],
  [3_723_000_001, 1, '1:02:03.000001'],
])('%d µs to within %d µs reads %s', (time, resolution, expected) => {
  expect(formatClock(time, resolution)).toBe(expected);
});

test('both ends of a range are in one unit, counted from the origin', () => {
  expect(formatRange({ from: 1_500_000, to: 2_500_000 }, 1_000_000)).toBe('0.50 s – 1.50 s');
});

test('steps are those of a ruler, and above ten seconds those of a clock', () => {
  expect([3, 1100, 11e6, 70e6, 2000e6].map(clockStep)).toEqual([5, 2000, 15e6, 120e6, 3600e6]);
});
