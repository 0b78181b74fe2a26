import { expect, test } from 'vitest';
import { atRest, stepTo } from './lookahead.ts';

const WHOLE = { from: 0, to: 10_000 };
const range = (from, to) => ({ from, to });

function follow(first, ...steps) {
  let last = atRest(first);
  return steps.map((visible) => (last = stepTo(visible, last, WHOLE)));
}

test('a jump asks for just what it shows', () => {
  expect(follow(WHOLE, range(500, 600))).toMatchObject([{ asked: range(500, 600), screenLength: 100 }]);
});

test('a pan asks ten steps ahead in the same detail, and again when fewer than three are left', () => {
  const views = Array.from({ length: 11 }, (_, step) => range(1000 + 10 * step, 2000 + 10 * step));
  const questions = follow(...views);
  expect(questions.map(({ asked }) => asked.to)).toEqual([2010, ...Array(8).fill(2120), 2200]);
  expect(questions[1]).toMatchObject({ asked: range(1020, 2120), screenLength: 1000 });
});

test('zooming in asks once the answer is stretched by more than half', () => {
  const questions = follow(range(0, 900), range(0, 800), range(0, 600), range(0, 590));
  expect(questions.map(({ asked }) => asked.to)).toEqual([900, 900, 590]);
});

test('zooming out asks for less detail, and for nothing beyond the trace', () => {
  const [, second] = follow(range(50, 1000), range(40, 1010), range(30, 1020));
  expect(second).toMatchObject({ asked: range(0, 1120), screenLength: 1120 });
});

test('a fling asks for less than a screen more', () => {
  const [, second] = follow(range(0, 100), range(2000, 2100), range(4000, 4100));
  expect(second.asked).toEqual(range(4000, 4175));
});
