import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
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
  // Every leaf's line repeats the 50 kB stack above it, so the export would take a gigabyte.
  const event = (name, ts, dur) => ({ ph: 'X', name, ts, dur });
  const stack = Array.from({ length: 500 }, (_, depth) => event(`${depth}`.repeat(40), depth, 1e6 - 2 * depth));
  const leaves = Array.from({ length: 20_000 }, (_, leaf) => event(`leaf ${leaf}`, 1000 + leaf, 1));
  writeFileSync(join(cwd, '.next/deep.json'), JSON.stringify([...stack, ...leaves]));
  const { stop } = start('.next/deep.json --format folded -o out');
  const isBeingWritten = (name) => name !== '.next' && statSync(join(cwd, name)).size > 0;
  await vi.waitFor(() => expect(readdirSync(cwd).some(isBeingWritten)).toBe(true), { timeout: 30_000, interval: 5 });
  expect(await stop()).toBe(130);
  expect(readdirSync(cwd)).toEqual(['.next']);
});
