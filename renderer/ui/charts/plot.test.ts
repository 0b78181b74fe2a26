import { expect, test } from 'vitest';
import { runsOf } from './plot.ts';

const SCALE = { x: (time) => time, y: (value) => value, width: 100 };

// A line is cut 8 pixels outside either end.
test.each([
  ['a line joins its samples', [10, 20, 30], [1, 5, 2], false, [[10, 1, 20, 5, 30, 2]]],
  [
    'a gap parts it',
    [10, 20, 30, 40],
    [1, 5, Number.NaN, 2],
    false,
    [
      [10, 1, 20, 5],
      [40, 2],
    ],
  ],
  ['a step holds until the next sample', [10, 20, 30], [1, 5, 5], true, [[10, 1, 20, 1, 20, 5, 30, 5]]],
  [
    'or until a gap',
    [10, 20, 30],
    [1, Number.NaN, 2],
    true,
    [
      [10, 1, 20, 1],
      [30, 2],
    ],
  ],
  [
    'a line keeps its slope between distant samples',
    [-9000, -1000, 1000, 9000],
    [7, 0, 1000, 7],
    false,
    [[-8, 496, 108, 554]],
  ],
  ['and a step its value', [-1000, 1000], [3, 9], true, [[-8, 3, 108, 3]]],
  ['nothing is drawn for samples out of sight', [200, 300], [1, 2], false, []],
])('%s', (_, time, value, stepped, runs) => {
  expect(runsOf({ time, value, stepped }, SCALE)).toEqual(runs);
});
