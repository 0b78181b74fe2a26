import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shorten, titleParts } from './shorten.ts';

const characters = (text) => [...text].length;
const TITLE = 'parse ecmascript [project]/node_modules/next/dist/client/link.js [app-rsc] (ecmascript)';

test.each([
  TITLE,
  'parse ecmascript next/dist/client/link.js [app-rsc] (ecmascript)',
  'parse ecmascript next/dist/client/link.js [app-rsc]',
  'parse ecmascript next/dist/client/link.js',
  'parse ecmascript …/client/link.js',
  'parse …/link.js',
  'link.js',
  'link…',
])('a module gives up its prefix before its name: %s', (expected) => {
  expect(shorten(TITLE, characters(expected), characters)).toBe(expected);
});

test('a file name that says little keeps its folder', () => {
  expect(shorten('read [project]/node_modules/react/index.js', 14, characters)).toBe('react/index.js');
});

test('a title without a path keeps its beginning', () => {
  expect(shorten('write all entrypoints', 10, characters)).toBe('write all…');
});

const titles = fc.string({ unit: fc.constantFrom('a', 'é', '😀', ' ', '/', '\n', 'node_modules/', 'index.js') });

test('no label is wider than its room', () => {
  const fits = (title, room) => characters(shorten(title, room, characters)) <= room;
  fc.assert(fc.property(titles, fc.nat(40), fits), { seed: 1, numRuns: 500 });
});

test('the parts of a title are the whole title', () => {
  fc.assert(
    fc.property(titles, (title) => {
      const parts = titleParts(title);
      fc.pre(parts !== null);
      expect(parts.action + parts.folders.join('') + parts.file + parts.suffix).toBe(title);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a Rust function keeps its type and its name', () => {
  expect(shorten('turbo_tasks::resolve_call *<Disk as FileSystem>::read', 20, characters)).toBe('*Disk::read');
});

test('a long query does not hide the file', () => {
  const title = `module [project]/build/app-page.js?page=/about/page${'&a=b'.repeat(500)} (ecmascript)`;
  expect(shorten(title, 30, characters)).toBe('module build/app-page.js');
});

test.each([
  ['worker-main-client', 'worke…-client'],
  ['Turbopack 12', 'Turbo… 12'],
  ['tokio-runtime-worker-pool-7', 'tokio…-worker-pool-7'],
  ['generateStaticParamsForProducts', 'genera…ForProducts'],
])('%s keeps the end that tells it from its like', (title, expected) => {
  expect(shorten(title, characters(expected), characters)).toBe(expected);
});
