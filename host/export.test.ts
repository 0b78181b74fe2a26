import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { fixture } from '../fixtures/index.mjs';
import { TraceSession } from '../trace-store/session/session.ts';
import { cancelExport, exportOpenTrace, suggestedPath } from './export.ts';

test.each([
  ['/web/.next/dev/trace-turbopack', '/web/trace-turbopack.csv'],
  ['/web/.next-profiles/trace-turbopack.bin', '/web/trace-turbopack.csv'],
  ['/downloads/ci.bin.gz', '/downloads/ci.csv'],
])('an export of %s is offered as %s', (file, offered) => {
  expect(suggestedPath(file, { format: 'csv', range: null })).toBe(resolve(offered));
});

describe('an export that is under way', () => {
  let folder: string;
  let session: TraceSession;
  beforeEach(async () => {
    folder = mkdtempSync(join(tmpdir(), 'spanscope-export-'));
    session = new TraceSession({ path: fixture('dev-16.5'), follow: false, workerFile: resolve('dist/worker.cjs') });
    await session.loaded();
  }, 60_000);
  afterEach(async () => {
    await session.close();
    rmSync(folder, { recursive: true });
  });

  const exportUntil = (interrupt) =>
    exportOpenTrace(
      { session },
      { format: 'csv', range: null },
      { desktop: { chooseSavePath: async () => join(folder, 'out.csv') } },
      { send: ({ percent }) => percent > 0 && interrupt() },
    );

  test('leaves nothing when it is cancelled, and can be made again', async () => {
    expect(await exportUntil(() => cancelExport(session))).toBeNull();
    expect(readdirSync(folder)).toEqual([]);
    expect(await exportUntil(() => {})).toMatchObject({ name: 'out.csv' });
  });

  test('leaves nothing when its trace is closed', async () => {
    await expect(exportUntil(() => session.close())).rejects.toThrow('The trace was closed.');
    expect(readdirSync(folder)).toEqual([]);
  });
});
