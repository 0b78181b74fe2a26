import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { writeLargeJson } from '../../bench/large-json.mjs';
import { fixture } from '../../fixtures/index.mjs';
import { view } from '../testing/traces.ts';
import { Superseded, TraceSession } from './session.ts';

function open(path, onStatus) {
  const session = new TraceSession({ path, follow: false, workerFile: './dist/worker.cjs', onStatus });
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

test('trace events that are still being put in order show a preview, and then the whole', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'events.json');
  const { spans } = writeLargeJson(path, 20e6);
  const shown = new Set();
  const session = open(path, () => shown.add(session.status.summary?.spans));
  await session.loaded();
  const [preview, ...rest] = [...shown].filter(Boolean);
  expect([preview < spans, rest]).toEqual([true, [spans]]);
});
