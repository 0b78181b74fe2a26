import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { read, summaryOf } from '../formats/testing/read.ts';
import { fortySpans } from '../formats/testing/samples.ts';
import { whyPartial } from './partial.ts';

const forty = Buffer.from(fortySpans('bin'));
const event = (ph, ts) => ({ name: 'a', ph, ts, pid: 1, tid: 1 });

test.each([
  ['a whole trace', forty, []],
  ['a trace with a harmless warning', [event('B', 1), event('E', 2), event('E', 3)], ['end-without-begin']],
])('%s is not partial', async (_, content, kinds) => {
  const { partial, partialReason, warnings } = summaryOf(await read(content));
  expect([partial, partialReason, warnings.map(({ kind }) => kind)]).toEqual([false, null, kinds]);
});

test.each([
  ['a cut trace', forty.subarray(0, -1), /ends inside a row at byte/],
  ['cut JSON', '{"traceEvents":[{"name":"a","ph":"X","ts":1,"dur":1},{"na', /cut off at byte 53/],
  ['a cut gzip file', gzipSync(forty).subarray(0, -20), /gzip data is cut off/],
])('%s is partial, and says where it ends', async (_, content, where) => {
  expect(summaryOf(await read(content))).toMatchObject({ partial: true, partialReason: expect.stringMatching(where) });
});

test('a warning of a kind that is not known to be harmless counts as a loss', async () => {
  const store = await read(forty);
  store.warn({ kind: 'a-new-kind', message: 'The disk was full.', offset: null, count: 1 });
  expect(whyPartial(store)).toBe('Part of the trace is missing. The disk was full.');
});

test('a trace is partial for as long as it grows', async () => {
  expect(whyPartial(await read(forty), true)).toMatch(/still being read or written/);
});

test.each([
  [{ bytesRead: 12e6, bytesTotal: 120e6 }, 'the first 10% (12.0 MB of 120 MB)'],
  [{ bytesRead: 12e6, bytesTotal: null }, 'the first 12.0 MB'],
  [{ bytesRead: 12e6, bytesTotal: 12e6 }, 'a part'],
])('reading that stopped at %o says how much it read', async (stoppedAt, amount) => {
  const store = Object.assign(await read(forty), { stoppedAt });
  expect(whyPartial(store)).toBe(`Only ${amount} of the trace was read, because loading was stopped.`);
});
