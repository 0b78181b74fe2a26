import { expect, test } from 'vitest';
import { functionNameAt, lineOfFunction, topLevelFunctionAround } from './function-names.ts';

// `|` marks where a source map would point.
test.each([
  ['export default async function |Page({ params }) {', 'Page'],
  ['function parse|(name) {', 'parse'],
  ['export const find = (|slug) => all.map((entry) => entry.slug)', 'find'],
  ['export const find = (slug) => all.map((|entry) => entry.slug)', ''],
  ['const load: Loader = async |(id: string): Promise<Post> => {', 'load'],
  ['const twice = |x => 2 * x', 'twice'],
  ['  static async read|(key) {', 'read'],
  ['  if (all.some(|(x) => x)) {', ''],
  ['  all.forEach(|function () {', ''],
])('in "%s", the function is named "%s"', (marked, name) => {
  expect(functionNameAt(`// first\n${marked.replace('|', '')}`, [1, marked.indexOf('|')])).toBe(name);
});

const SOURCE =
  'import x from "x"\n\nexport function heavy() {\n  const step = () => 1\n}\nconst step = () => 2\nrun(\n  1)';

test('a function’s line is given only if its name is declared once', () => {
  expect(['heavy', 'step', 'x'].map((name) => lineOfFunction(SOURCE, name))).toEqual([3, null, null]);
});

test('a line belongs to the top-level function above it, if no other statement has begun since', () => {
  expect(topLevelFunctionAround(SOURCE, [3, 4])).toEqual({ name: 'heavy', line: 3 });
  expect(topLevelFunctionAround(SOURCE, [7, 2])).toBeNull();
});
