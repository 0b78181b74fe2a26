import { expect, test } from 'vitest';
import { tryInput } from '../../fuzz/try-input.ts';

test("the fuzzer's first inputs open or are refused, and some do each", async () => {
  const outcomes = new Set();
  for (let number = 0; number < 1100; number++) outcomes.add(await tryInput(number));
  expect(outcomes).toEqual(new Set(['opened', 'refused']));
});
