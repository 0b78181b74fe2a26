// V8 goes on sampling while a program waits, and calls that `(idle)`. Bun samples only while JavaScript runs, so the
// sample before a wait would seem to last for all of it.
import type { SampledProfile } from './profile.ts';

/** Fewer samples do not tell how often they were meant to be taken. */
const LEAST_INTERVALS = 10;
/** A sampler wakes a little late now and then. Past this many intervals, the thread was not running. */
const LONGEST_SAMPLE_INTERVALS = 4;
/** A program that wakes often and briefly has more gaps than regular intervals, so the median would not do. */
const REGULAR_QUANTILE = 0.1;

/** Returns how many nanoseconds a sample stands for, given the time until the next one. The profile must be sorted. */
export function sampleLengths(profile: SampledProfile): (untilNext: number) => number {
  if (profile.tree.isFromV8) return (untilNext) => untilNext;
  const intervals = Float64Array.from(
    { length: Math.max(0, profile.length - 1) },
    (_, position) => profile.timeAt(position + 1) - profile.timeAt(position),
  )
    .filter((interval) => interval > 0)
    .sort();
  const regular =
    intervals.length < LEAST_INTERVALS ? Infinity : intervals[Math.floor(intervals.length * REGULAR_QUANTILE)];
  return (untilNext) => (untilNext > LONGEST_SAMPLE_INTERVALS * regular ? regular : untilNext);
}
