import { randomBytes } from 'node:crypto';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openSource } from './open.ts';

test.each([
  ['the system has cached', 0, 1 << 19],
  ['comes from a slow disk', 10, 1 << 20],
])('a file that %s is read whole and in order, also when it grows', async (_, readMs, longestPiece) => {
  const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += readMs));
  onTestFinished(() => clock.mockRestore());
  const [path, first, more] = [join(folder, 'trace'), randomBytes(40e6), randomBytes(3e6)];
  writeFileSync(path, first);
  const source = await openSource(path);
  const pieces = [];
  const drain = async () => {
    for (let piece = await source.read(); piece; piece = await source.read()) pieces.push(Buffer.from(piece));
  };
  await drain();
  appendFileSync(path, more);
  await drain();
  await source.close();
  expect(Buffer.concat(pieces).equals(Buffer.concat([first, more]))).toBe(true);
  expect(Math.max(...pieces.map(({ length }) => length))).toBe(longestPiece);
});
