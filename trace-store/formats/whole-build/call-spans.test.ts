import { expect, test } from 'vitest';
import { end, events, wholeRecording } from './testing/paper-recording.ts';
import { readBuild } from './testing/read-build.ts';

const pid = 7;
const places = [
  ['Page', '/home/dev/web/app/page.js', 3, null],
  ['parse', '/home/dev/web/lib/posts.js', 9, null],
  ['readFileSync', 'node:fs', 400, 'node:fs'],
  ['run', '/home/dev/web/node_modules/next/dist/build.js', 1, 'next'],
];
const stacks = [[0], [0, 1], [0, 1, 2], [3]];
const recorded = (report) =>
  readBuild(
    wholeRecording(
      {},
      events(['process', 0, { pid, role: 'Next.js' }], ['ran', 100, { pid, heap: 0, places, stacks, ...report }]),
      end(100),
    ),
  );
const sampled = (spans) =>
  spans
    .filter(({ category }) => category !== 'process')
    .map(({ name, parent, from, to, cpuUs }) => [name, parent.name.split(' ')[0], from, to, cpuUs]);

test('samples that follow one another share their common calls', async () => {
  const { spans, facts } = await recorded({
    slices: [
      [0, 0, 10, 0, 1],
      [0, 10, 20, 0, 1, 0, true],
      [0, 30, 0, 0, 2, 15],
      [0, 45, 5, 0, 0],
      [0, 70, 10, 0, 0],
    ],
  });
  expect(sampled(spans)).toEqual([
    ['Page (app/page.js:3)', 'Next.js', 0, 50, 5],
    ['parse (lib/posts.js:9)', 'Page', 0, 45, 10],
    ['garbage collection', 'parse', 10, 30, 20],
    ['readFileSync (node:fs)', 'parse', 30, 45, 0],
    ['Page (app/page.js:3)', 'Next.js', 70, 80, 10],
  ]);
  expect(facts.code.times).toMatchObject([
    { own: { function: 'parse' }, outermostOwn: { function: 'Page' }, library: null, runningUs: 10, collectingUs: 20 },
    { own: { function: 'parse' }, library: 'node:fs', libraryFunction: 'readFileSync', runningUs: 0, blockedUs: 15 },
    { own: { function: 'Page' }, runningUs: 15, from: 45, to: 80 },
  ]);
});

test('while webpack runs, only the app’s code gets spans, and all gets totals', async () => {
  const webpackSlices = [
    [0, 0, 40, 0, 3],
    [0, 40, 10, 0, 0],
  ];
  const { spans, facts } = await recorded({ slices: [], webpackSlices });
  expect(sampled(spans)).toEqual([['Page (app/page.js:3)', 'Next.js', 40, 50, 10]]);
  expect(facts.code.times.map(({ library, runningUs }) => `${library} ${runningUs}`)).toEqual(['next 40', 'null 10']);
});

test('a stack or a place that is missing costs only its names', async () => {
  const slices = [
    [0, 0, 10, 0, 0],
    [0, 10, 10, 0, 5],
  ];
  const { spans } = await recorded({ slices, stacks: [[99, 1]] });
  expect(spans.map(({ name, cpuUs }) => `${name} ${cpuUs}`)).toEqual(['Next.js 10', 'parse (lib/posts.js:9) 10']);
});
