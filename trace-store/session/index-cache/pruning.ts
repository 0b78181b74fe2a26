// Keeps the cache folder within its size. It deletes only files that have the names of ours.
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';

const INDEX_NAME = /^[0-9a-f]{16}-\d\.index$/;
const USUAL_MEGABYTES = 5000;

export const mostCacheBytes = (): number => (Number(process.env.SPANSCOPE_CACHE_MB) || USUAL_MEGABYTES) * 1e6;

/** Removes the indexes that were used longest ago. */
export function prune(folder: string): void {
  const indexes: { path: string; size: number; mtimeMs: number }[] = [];
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    const stats = INDEX_NAME.test(name) && statSync(path, { throwIfNoEntry: false });
    if (stats) indexes.push({ path, size: stats.size, mtimeMs: stats.mtimeMs });
  }
  let room = mostCacheBytes();
  for (const { path, size } of indexes.sort((a, b) => b.mtimeMs - a.mtimeMs)) {
    room -= size;
    if (room < 0) rmSync(path, { force: true });
  }
}
