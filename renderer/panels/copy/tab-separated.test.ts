import { expect, test } from 'vitest';
import { tabSeparated } from './tab-separated.ts';

test('a text stays in its cell', () => {
  expect(
    tabSeparated([
      ['a\tb', 'c\r\nd\u2028e'],
      ['\u001b[31mred', ''],
    ]),
  ).toBe('a b\tc d e\n[31mred\t');
});

test.each(['=1+1', '+cmd|x', '-2+3', '@scope/name', '＝1', '\u200b=1', '"=1"', '+2.60 s'])('%j stays text', (text) => {
  expect(tabSeparated([[text]])).toBe(`'${text}`);
});

test.each(['-12', '+1,024', '+25.4%', '197 ms', 'a=b'])('%j is left as it is', (text) => {
  expect(tabSeparated([[text]])).toBe(text);
});
