import { Session } from 'node:inspector/promises';
import { expect, test } from 'vitest';
import { Queries } from '../../queries/queries.ts';
import { read, spansOf, summaryOf, warningsOf } from '../testing/read.ts';
import { heapNode, SAMPLES } from './testing/samples.ts';

const bytesByStack = (spans, above = '') =>
  spans.flatMap(({ name, allocations, children }) => [
    `${above}${name} ${allocations}`,
    ...bytesByStack(children, `${above}  `),
  ]);
const profile = JSON.parse(SAMPLES.heapprofile);
const expected = ['a.js load 4500', '  a.js é 3000', '  a.js (anonymous:3:1) 500'];

test('each function has its own bytes and those of the functions that it called', async () => {
  const store = await read(profile);
  expect(bytesByStack(spansOf(store))).toEqual(expected);
  expect(spansOf(store)[0].args).toEqual([['location', 'file:///é/a.js:3:1']]);
  expect(summaryOf(store)).toMatchObject({ format: 'heapprofile', cpuUs: null, warnings: [] });
});

test('frees and numbers of allocations are not offered, since the profile does not have them', async () => {
  expect(summaryOf(await read(profile)).measures).toEqual(['allocations', 'persistent', 'count']);
});

test("the samples may come first or be missing, and all may be inside the inspector's answer", async () => {
  for (const content of [{ samples: profile.samples, head: profile.head }, { head: profile.head }, { profile }]) {
    const store = await read(content);
    expect([bytesByStack(spansOf(store)), warningsOf(store)]).toEqual([expected, []]);
  }
});

test('bytes without a stack are kept, and an empty profile says why it shows nothing', async () => {
  expect(bytesByStack(spansOf(await read({ head: heapNode('(root)', 70, [], '') })))).toEqual(['v8 (no stack) 70']);
  expect(warningsOf(await read({ head: heapNode('(root)', 0) }))).toEqual(['no-spans']);
});

test("a profile that this Node takes has the sum of its nodes' sizes", async () => {
  const session = new Session();
  session.connect();
  await session.post('HeapProfiler.startSampling', { samplingInterval: 1024 });
  const hoard = Array.from({ length: 20_000 }, (_, index) => ({ index }));
  const taken = await session.post('HeapProfiler.stopSampling');
  session.disconnect();
  const sum = ({ selfSize, children }) => children.reduce((bytes, child) => bytes + sum(child), selfSize);
  const { total } = new Queries(await read(taken.profile)).ask('top', { by: 'allocations', limit: 1 });
  expect(total).toBe(sum(taken.profile.head));
  expect(total).toBeGreaterThan(8 * hoard.length);
});
