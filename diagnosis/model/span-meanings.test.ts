import { expect, test } from 'vitest';
import { spanMeaning } from './span-meanings.ts';

test.each([
  ['turbo_tasks_fs::disk', 'read file /home/dev/web/a.js', /^Reads one file/],
  // The longest name counts, and the category of any version.
  ['turbo_tasks_fs', 'read file before write /home/dev/web/a.js', /^Compares/],
  [
    'turbopack_core::module_graph',
    'module [project]/a.js [app-rsc] (ecmascript)',
    /^Follows the imports of one module/,
  ],
  ['next_api::app', 'module graph for endpoint', /of one route/],
  ['event', 'Node.js operation', /queue/],
])('%s %s has its line', (category, title, line) => {
  expect(spanMeaning({ category, title })).toMatch(line);
});

test('a span of another program, or an unknown one, has none', () => {
  expect(spanMeaning({ category: 'v8', title: 'module' })).toBeNull();
  expect(spanMeaning({ category: 'turbopack', title: 'constructor' })).toBeNull();
});
