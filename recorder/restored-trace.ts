// Tells a trace that is being written from one that a task runner, such as Turborepo, has put back from its cache.
// The file is new either way, and has no date inside. But only a restored trace covers more time than its writing took.
import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queries, readTrace } from '../trace-store/index.ts';
import { statsOf } from './system.ts';

/** A copy that has not grown for this long is taken to be complete. */
const QUIET_MS = 50;
const LONGEST_COPY_MS = 2000;
/** Turbopack starts its clock a moment before it creates the file. */
const HEAD_START_MS = 200;

/** `absentAt` is the last time, by `Date.now`, at which this trace was not there. */
export async function isRestoredTrace(path: string, absentAt: number): Promise<boolean> {
  const size = () => statsOf(path)?.size ?? 0;
  const giveUpAt = Date.now() + LONGEST_COPY_MS;
  for (let before = -1; size() > before && Date.now() < giveUpAt; await sleep(QUIET_MS)) before = size();
  try {
    const { end } = new Queries(await readTrace(path)).ask('summary', {});
    const { birthtimeMs, ctimeMs } = statSync(path);
    // A file system that keeps no birth time gives the time of the last change in its place.
    const createdAt = birthtimeMs < ctimeMs ? Math.max(birthtimeMs, absentAt) : absentAt;
    return end / 1000 > Math.max(0, ctimeMs - createdAt) + HEAD_START_MS;
  } catch {
    // A trace that has just begun is empty, and cannot be read yet.
    return false;
  }
}
