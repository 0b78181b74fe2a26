// The app's `next.config`: where it is, and each reading of it as a piece of work.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD_CATEGORY, CONFIG_FILE } from './words.ts';
import { begin, thread, timed } from './work.ts';

/** Next.js asks for the config many times, and mostly gets it from a cache. */
const SHORTEST_READING_US = 2000;

/** `folder` is known once this thread has begun to read the config. Turbopack's loader processes never do. */
export const app = { folder: null as string | null };

export function configFileIn(folder: string): string | undefined {
  const name = readdirSync(folder).find((file) => CONFIG_FILE.test(file));
  return name && join(folder, name);
}

/** Calls `run`, which runs code of the `next.config` in `folder`. Nothing else runs meanwhile, so it needs no following. */
export function timeConfig<Result>(folder: string, run: () => Result): Result {
  return timed(() => {
    const file = configFileIn(folder);
    if (!file) return null;
    const options = { args: { file }, shortestUs: SHORTEST_READING_US, isUnfollowed: true };
    thread.fallback = begin(BUILD_CATEGORY.configLoad, file, options);
    return thread.fallback;
  }, run);
}
