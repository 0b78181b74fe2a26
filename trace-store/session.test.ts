import { expect, onTestFinished, test } from 'vitest';
import { fixture } from '../fixtures/index.mjs';
import { Superseded, TraceSession } from './session.ts';
import { view } from './testing/traces.ts';

function open(path) {
  const session = new TraceSession({ path, follow: false, workerFile: './dist/worker.cjs' });
  onTestFinished(() => session.close());
  return session;
}

test('a newer request replaces an older one on its channel, and no other', async () => {
  const session = open(fixture('dev-16.5'));
  // Asked before the thread has started, so all three are waiting when it looks at the first.
  const ask = (channel) => session.request('locate', { view: view(), node: 0 }, channel);
  const [older, other, newer] = await Promise.allSettled([ask('flame'), ask('table'), ask('flame')]);
  expect(older.reason).toBeInstanceOf(Superseded);
  expect([other.value.row, newer.value.row]).toEqual([0, 0]);
  expect((await session.loaded()).summary.spans).toBe(10_504);
});

test("a worker's death fails the trace with its cause", async () => {
  const session = open(fixture('dev-16.5'));
  await session.loaded();
  await session.worker.terminate();
  expect(session.status).toMatchObject({ phase: 'failed', error: expect.stringContaining('ended with status') });
  await expect(session.request('summary', {})).rejects.toThrow(/Open the file again/);
});
