import { expect, test } from 'vitest';
import { colourKey } from './category-colour.ts';

test.each([
  ['turbo_tasks_fs', 'read file', 'turbo_tasks_fs'],
  ['nextjs', 'build-module app/page.js', 'build-module'],
  ['', '(spans whose parent is missing)', '(spans whose parent is missing)'],
  ['', '(garbage collector)', '(garbage collector)'],
  ['', '', ''],
])('a span of category "%s" named "%s" stands under "%s" in a legend', (category, title, key) => {
  expect(colourKey(category, title)).toBe(key);
});
