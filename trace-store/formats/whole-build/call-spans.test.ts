import { expect, test } from 'vitest';
import { end, events, nextTrace, wholeRecording } from './testing/paper-recording.ts';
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

test('webpack’s samples go below the span that had the thread, and a plugin’s below the process', async () => {
  const MS = 1000;
  const webpackSlices = [
    [0, 0, 30 * MS, 0, 3],
    [0, 30 * MS, 10 * MS, 0, 3, 0, true],
    [0, 40 * MS, 10 * MS, 0, 0],
    [0, 70 * MS, 30 * MS, 0, 3],
  ];
  const { spans, facts } = await readBuild(
    wholeRecording(
      {},
      events(
        ['process', 0, { pid, role: 'Next.js' }],
        ['bundler', 0, { pid, name: 'webpack' }],
        ['ran', 100 * MS, { pid, heap: 0, places, stacks, slices: [], webpackSlices }],
      ),
      nextTrace([2, 1, 'build-module-css', 0, 20 * MS], [3, 1, 'build-module-js', 0, 80 * MS]),
      end(100 * MS),
    ),
  );
  const inMs = sampled(spans.filter(({ cpuUs }) => cpuUs > 0)).map(([name, parent, ...times]) =>
    [parent, name, ...times.map((us) => us / MS)].join(' '),
  );
  expect(inMs.sort()).toEqual([
    // The thread was idle from 50 to 70.
    '(unfinished) build-module-js 0 80 20',
    'Next.js Page (app/page.js:3) 40 50 10',
    'Next.js run (next) 80 100 20',
    'build-module-css run (next) 0 20 20',
    'build-module-js run (next) 20 40 10',
    'build-module-js run (next) 70 80 10',
    'run garbage collection 30 40 10',
  ]);
  expect(facts.code.times.map(({ library, runningUs }) => `${library} ${runningUs / MS}`)).toEqual([
    'next 60',
    'null 10',
  ]);
});

test('the live heap is a measure, of the fullest reading that stands in the range', async () => {
  const reading = (at, liveBytes, live) => ['heap', at, { pid, places, stacks, liveBytes, live }];
  const { queries, summary } = await readBuild(
    wholeRecording(
      {},
      events(
        ['process', 0, { pid, role: 'Next.js' }],
        reading(10_000, 300, [[1, 280]]),
        reading(20_000, 900, [
          [1, 700],
          [0, 150],
        ]),
        reading(30_000, 100, [[3, 100]]),
        ['exit', 40_000, { pid, status: 0 }],
      ),
      end(50_000),
    ),
  );
  const top = (fromMs, toMs) =>
    queries
      .ask('top', { by: 'liveHeap', fromMs, toMs, limit: 9 })
      .rows.filter(({ value }) => value > 0)
      .map(({ name, value }) => `${value} ${name.replace('live-heap ', '')}`);
  expect(summary.measures).toContain('liveHeap');
  expect(top()).toEqual(['700 parse (lib/posts.js:9)', '150 Page (app/page.js:3)', '50 JavaScript heap']);
  expect(top(12, 18)).toEqual(['280 parse (lib/posts.js:9)', '20 JavaScript heap']);
  expect(top(30, 50)).toEqual(['100 run (next)']);
  expect([top(0, 10), top(41, 50)]).toEqual([[], []]);
});

test('without a reading of a heap, that measure is not offered', async () => {
  const { queries, summary } = await recorded({ slices: [[0, 0, 10, 0, 1]] });
  expect(summary.measures).not.toContain('liveHeap');
  expect(() => queries.ask('top', { by: 'liveHeap' })).toThrow('no reading of a JavaScript heap');
});

test('a stack or a place that is missing costs only its names', async () => {
  const slices = [
    [0, 0, 10, 0, 0],
    [0, 10, 10, 0, 5],
  ];
  const { spans } = await recorded({ slices, stacks: [[99, 1]] });
  expect(spans.map(({ name, cpuUs }) => `${name} ${cpuUs}`)).toEqual(['Next.js 10', 'parse (lib/posts.js:9) 10']);
});
