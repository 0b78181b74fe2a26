import { afterEach, expect, test, vi } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { Queries } from '../queries/queries.ts';
import { BlockBytes } from '../store/self-time/block-bytes.ts';
import { readTrace } from './read-trace.ts';

afterEach(() => vi.restoreAllMocks());

test('when the system refuses a buffer, what was read is kept', async () => {
  const { add } = BlockBytes.prototype;
  let blocks = 0;
  vi.spyOn(BlockBytes.prototype, 'add').mockImplementation(function (bytes) {
    if (++blocks === 200) throw new RangeError('Array buffer allocation failed');
    return add.call(this, bytes);
  });
  const { spans, cpuUs, warnings } = new Queries(await readTrace(fixture('build-16.5'))).ask('summary', {});
  expect(warnings[0]).toMatchObject({
    kind: 'out-of-memory',
    message: expect.stringMatching(/^Out of memory.*Reading stopped/),
  });
  // The whole trace has 17,492 spans and 19,091,877 µs.
  expect([spans > 1000 && spans < 17_492, cpuUs > 0 && cpuUs < 19_091_877]).toEqual([true, true]);
});
