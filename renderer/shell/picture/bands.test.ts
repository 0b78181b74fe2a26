import { expect, test } from 'vitest';
import { bandsWithContent } from './bands.ts';

/** One digit a row; the picture is two pixels wide, with an upright rule in the first. */
const kept = (rows: string, whole = []) =>
  bandsWithContent(Uint32Array.from([...rows].flatMap((row) => [9, Number(row)])), 2, 3, 1, whole)
    .map(({ top, bottom }) => rows.slice(top, bottom))
    .join('');

test('long blanks shrink to a margin, in the middle and at the end', () => {
  expect(kept('120000003400000')).toBe('12003400');
});

test('short gaps and flat charts stay', () => {
  expect(kept('1000020')).toBe('1000020');
  expect(kept('15555552', [{ top: 1, bottom: 7 }])).toBe('15555552');
});
