// Keeps the cache folder within its size. The folder may hold a user's own files too, so a file is deleted only if both
// its name and its content are those of an index.
import { lstatSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isIndex } from './trailer.ts';

const INDEX_NAME = /^[0-9a-f]{16}-\d\.index$/;
const USUAL_MEGABYTES = 5000;

export const mostCacheBytes = (): number => (Number(process.env.SPANSCOPE_CACHE_MB) || USUAL_MEGABYTES) * 1e6;

/** Removes the indexes that were used longest ago. */
export function prune(folder: string): void {
  const indexes: { path: string; size: number; mtimeMs: number }[] = [];
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    const stats = INDEX_NAME.test(name) ? lstatSync(path, { throwIfNoEntry: false }) : null;
    if (stats?.isFile() && isIndex(path)) indexes.push({ path, size: stats.size, mtimeMs: stats.mtimeMs });
  }
  let room = mostCacheBytes();
  for (const { path, size } of indexes.sort((a, b) => b.mtimeMs - a.mtimeMs)) {
    room -= size;
    if (room < 0) rmSync(path, { force: true });
  }
}
