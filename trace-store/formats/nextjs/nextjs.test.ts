import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { seeded } from '../../testing/traces.ts';
import { answersOf, outline, read, spansOf, summaryOf } from '../testing/read.ts';

const span = (name, id, parentId, timestamp, duration, rest = {}) => ({
  name,
  id,
  parentId,
  timestamp,
  duration,
  traceId: 'a',
  ...rest,
});
const lines = (...spans) => spans.map((each) => `${JSON.stringify([each])}\n`).join('');

test("self time is a span's interval less the union of its children's", async () => {
  const store = await read(
    lines(
      span('b', 2, 1, 10, 30),
      span('c', 3, 1, 30, 20),
      span('a', 1, undefined, 0, 100),
      span('late', 4, 1, 90, 20),
    ),
  );
  expect(outline(store)).toEqual([
    'nextjs a 0-110 self 50',
    '  nextjs b 10-40 self 30',
    '  nextjs c 30-50 self 20',
    '  nextjs late 90-110 self 20',
  ]);
  expect(summaryOf(store)).toMatchObject({ format: 'nextjs', warnings: [] });
  expect(summaryOf(store).measures).not.toContain('allocations');
});

test.each([1, 2, 3, 4, 5])(
  'spans in any order give the same answers when they come one by one (seed %i)',
  async (seed) => {
    const random = seeded(seed);
    const starts = [0];
    const spans = Array.from({ length: 60 }, (_, at) => {
      const parent = random(at + 1);
      starts.push(starts[parent] + random(100));
      return {
        order: random(1000),
        line: lines(span(`step ${at}`, at + 1, parent || undefined, starts[at + 1], random(200))),
      };
    }).sort((a, b) => a.order - b.order);
    const text = spans.map(({ line }) => line).join('');
    const cuts = [...text.matchAll(/\n/g)].map(({ index }) => index + 1);
    const stores = new Set();
    const grown = await read(text, cuts, (pipeline, { store }) => stores.add(store) && pipeline.flush());
    expect([answersOf(grown), stores.add(grown).size]).toEqual([answersOf(await read(text)), 1]);
  },
);

test('ids belong to their run, and may be strings', async () => {
  const run = (traceId, at) => [
    span('b', 'x-2', 'x-1', at, 1, { traceId }),
    span('a', 'x-1', null, at, 3, { traceId }),
  ];
  expect(outline(await read(lines(...run('one', 0), ...run('two', 10))))).toEqual([
    'nextjs a 0-3 self 2',
    '  nextjs b 0-1 self 1',
    'nextjs a 10-13 self 2',
    '  nextjs b 10-11 self 1',
  ]);
});

test('a run after a restart of the machine is placed by the wall clock', async () => {
  const first = span('a', 1, undefined, 500, 10, { startTime: 1_000_000 });
  const anHourLater = span('a', 1, undefined, 100, 10, { startTime: 4_600_000, traceId: 'b' });
  expect(summaryOf(await read(lines(first, anHourLater))).durationUs).toBe(3600e6 + 10);
});

const WALL_MS = 1_680_000_000_000;

test('spans on the epoch clock take their place among the others, whichever comes first', async () => {
  const root = span('root', 1, undefined, 5000, 9000, { startTime: WALL_MS });
  const client = span('client', 2, 1, WALL_MS * 1000 + 2000, 1000, { startTime: WALL_MS + 3 });
  const endsOnEpoch = span('mixed', 3, 1, 9000, WALL_MS * 1000 + 6000 - 9000, { startTime: WALL_MS + 4 });
  for (const spans of [
    [root, client, endsOnEpoch],
    [client, endsOnEpoch, root],
  ]) {
    expect(outline(await read(lines(...spans)))).toEqual([
      'nextjs root 0-9000 self 6000',
      '  nextjs client 2000-3000 self 1000',
      '  nextjs mixed 4000-6000 self 2000',
    ]);
  }
});

test('a restarted dev server counts its ids anew, and a file that is there twice counts once', async () => {
  const run = (at) => [
    span('setup', 2, 1, at + 1, 2),
    span('start', 1, undefined, at, 5),
    span('late', 3, 2, at + 7, 1),
  ];
  const expected = (at) => [
    `nextjs start ${at}-${at + 8} self 3`,
    `  nextjs setup ${at + 1}-${at + 8} self 2`,
    `    nextjs late ${at + 7}-${at + 8} self 1`,
  ];
  const text = lines(...run(0), ...run(100), ...run(200));
  for (const content of [text, text + text])
    expect(outline(await read(content))).toEqual([0, 100, 200].flatMap(expected));
});

test("ids that a build's workers repeat are no restart", async () => {
  const text = lines(span('one', 2, 1, 1, 2), span('two', 2, 1, 5, 2), span('build', 1, undefined, 0, 9));
  expect(outline(await read(text))).toEqual([
    'nextjs build 0-9 self 5',
    '  nextjs one 1-3 self 2',
    '  nextjs two 5-7 self 2',
  ]);
});

test('tags are arguments, and a memory-usage span is a sample', async () => {
  const store = await read(
    lines(span('memory-usage', 1, undefined, 5, 1, { tags: { 'memory.rss': '900', 'memory.heapUsed': '400' } })),
  );
  expect(summaryOf(store)).toMatchObject({ samples: 1, peakMemory: 400, maxPressure: null });
  expect(spansOf(store)[0].args).toContainEqual(['memory.rss', '900']);
  expect(spansOf(store)[0].memorySummary?.maxFootprint).toBe(900);
});

test('children of a parent that never comes are kept, with a warning', async () => {
  const summary = summaryOf(await read(lines(span('b', 2, 1, 0, 30))));
  expect([summary.spans, summary.cpuUs, summary.warnings.length]).toEqual([1, 30, 1]);
});

test('a real file of two runs has all its spans and samples', async () => {
  const text = readFileSync('fixtures/small/next-dev-twice.trace', 'utf8');
  const spans = text
    .trim()
    .split('\n')
    .flatMap((line) => JSON.parse(line));
  const heaps = spans.filter(({ name }) => name === 'memory-usage').map(({ tags }) => Number(tags['memory.heapUsed']));
  expect(summaryOf(await read(text))).toMatchObject({
    spans: spans.length,
    samples: heaps.length,
    peakMemory: Math.max(...heaps),
  });
});
