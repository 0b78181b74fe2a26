import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { read, spansOf, summaryOf } from '../testing/read.ts';
import { HEAPTRACK } from './testing/samples.ts';

const figures = (spans) =>
  spans.flatMap((span) => [
    [span.name, span.selfAllocations, span.selfAllocationCount, span.selfDeallocations],
    ...figures(span.children),
  ]);
const expected = [
  ['app main', 16, 1, 0],
  ['app outer', 0, 0, 0],
  ['app inlined é', 512, 2, 256],
];

test('stacks become spans, outermost inlined function first, and ticks become samples', async () => {
  const store = await read(HEAPTRACK);
  expect(figures(spansOf(store))).toEqual(expected);
  const summary = summaryOf(store);
  expect(summary).toMatchObject({ format: 'heaptrack', cpuUs: null, samples: 2, peakMemory: 528, warnings: [] });
  expect(summary.measures).not.toContain('cpu');
});

test('version 2 has no lengths before its strings', async () => {
  const old = HEAPTRACK.replace('v 10400 3', 'v 10100 2').replace(/^s \w+ /gm, 's ');
  expect(figures(spansOf(await read(old)))).toEqual(expected);
});

test('a damaged line and a cut last line each warn, and cost nothing else', async () => {
  const store = await read(`${HEAPTRACK}+ zz\n+ 99\n+ 0`);
  expect(figures(spansOf(store))).toEqual(expected);
  expect(summaryOf(store).warnings).toMatchObject([
    { kind: 'bad-line', count: 2, offset: Buffer.byteLength(HEAPTRACK) },
    { kind: 'cut', offset: Buffer.byteLength(HEAPTRACK) + 10 },
  ]);
});

test('a peak between two ticks, or after the last, is seen', async () => {
  for (const end of ['c 1e\n', '']) {
    expect(summaryOf(await read(`${HEAPTRACK}+ 1\n+ 1\n- 1\n- 1\n${end}`)).peakMemory).toBe(16 + 3 * 256);
  }
});

test('a real file has the allocations, the peak and the leak that heaptrack_print gives', async () => {
  const store = await read(readFileSync('fixtures/small/words.heaptrack.zst'));
  expect(summaryOf(store).peakMemory / 1e6).toBeCloseTo(4.36, 2);
  const top = spansOf(store);
  const sum = (key) => top.reduce((total, span) => total + span[key], 0);
  expect(sum('allocationCount')).toBe(11_345);
  expect((sum('allocations') - sum('deallocations')) / 1e6).toBeCloseTo(4.19, 2);
});
