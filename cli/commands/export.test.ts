import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { encodeTrace } from '../../fixtures/rows.mjs';
import { startCommand } from '../testing/serving.ts';

let cwd: string;
beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), 'spanscope-export-'));
  mkdirSync(join(cwd, '.next'));
  const rows = [
    { type: 'start', time: 500, id: 1, name: 'build' },
    { type: 'enter', time: 500, id: 1, thread: 1 },
    { type: 'exit', time: 9500, id: 1, thread: 1 },
  ];
  writeFileSync(join(cwd, '.next/trace-turbopack'), encodeTrace(0, rows));
});
afterEach(() => rmSync(cwd, { recursive: true }));

const start = (line) => startCommand(['export', ...line.split(' ')], { cwd });

test('a range counts from the first span, and - is standard output', async () => {
  const { ended, output } = start('. --format folded -o - --from 6.5');
  expect(await ended).toBe(0);
  expect(output).toEqual({ stdout: 'test build 2500\n', stderr: '' });
});

test.each([
  ['. --format csv -o .next/trace-turbopack', 1, 'is the trace being exported'],
  ['missing --format csv -o out', 1, 'missing'],
  ['. --format xml -o out', 2, 'chrome, speedscope, folded, csv, parquet'],
])('export %s ends with %i and leaves nothing', async (line, status, cause) => {
  const { ended, output } = start(line);
  expect(await ended).toBe(status);
  expect(output.stderr).toContain(cause);
  expect(readdirSync(cwd)).toEqual(['.next']);
});

test.skipIf(process.platform === 'win32')('Ctrl+C leaves no half file', async () => {
  const { stop } = start('- --format csv -o out');
  await vi.waitFor(() => expect(readdirSync(cwd)).toHaveLength(2), 30_000);
  expect(await stop()).toBe(130);
  expect(readdirSync(cwd)).toEqual(['.next']);
});
