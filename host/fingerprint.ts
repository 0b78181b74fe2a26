// What an address names a trace by. Two builds often share a file's name, and one build can be saved under two.
import { createHash, randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import type { FileMarks } from '../trace-store/index.ts';

/** From each end of the file. Its start alone would not tell apart two copies of a trace that is appended to. */
const READ_BYTES = 1 << 16;
const DIGITS = 12;

/** A pipe is not read, since that would take its bytes from the trace reader. It is like no other trace. */
export function marksOf(path: string | null): FileMarks {
  try {
    const stats = path === null ? null : statSync(path);
    if (stats?.isDirectory()) return { fingerprint: null, savedAtMs: null };
    if (path !== null && stats?.isFile())
      return { fingerprint: hashOfEnds(path, stats.size), savedAtMs: stats.mtimeMs };
  } catch {
    // The trace reader tells the user why the file cannot be read.
  }
  return { fingerprint: randomUUID().slice(-DIGITS), savedAtMs: null };
}

function hashOfEnds(path: string, size: number): string {
  const hash = createHash('sha256').update(String(size));
  const piece = Buffer.alloc(Math.min(size, READ_BYTES));
  const descriptor = openSync(path, 'r');
  try {
    for (const from of [0, size - piece.length]) {
      hash.update(piece.subarray(0, readSync(descriptor, piece, 0, piece.length, from)));
    }
  } finally {
    closeSync(descriptor);
  }
  return hash.digest('hex').slice(0, DIGITS);
}
