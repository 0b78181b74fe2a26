// Arithmetic on sets of time ranges.

import { firstAbove } from '../trace-store/base/arrays.ts';
import { sumOf } from '../trace-store/base/lists.ts';
import type { TimeRange } from '../trace-store/protocol/index.ts';

/** The same time, in order and without overlaps. */
export function merged(ranges: readonly TimeRange[]): TimeRange[] {
  const joined: TimeRange[] = [];
  for (const { from, to } of [...ranges].sort((a, b) => a.from - b.from)) {
    const last = joined.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else joined.push({ from, to });
  }
  return joined;
}

/** Time that two ranges share counts once. */
export const coveredUs = (ranges: readonly TimeRange[]): number => sumOf(merged(ranges), ({ from, to }) => to - from);

export const overlapUs = (some: readonly TimeRange[], others: readonly TimeRange[]): number =>
  coveredUs(some) + coveredUs(others) - coveredUs([...some, ...others]);

export function hullOf(ranges: readonly TimeRange[]): TimeRange | null {
  const joined = merged(ranges);
  return joined.length > 0 ? { from: joined[0].from, to: joined[joined.length - 1].to } : null;
}

/** Work that went on at an even rate throughout a range: 1 is one busy thread. */
export interface Load extends TimeRange {
  rate: number;
}

/** Gives the integral, over any range, of a function of the loads' summed rate. */
export function integralOf(loads: readonly Load[], valueAt = (rate: number) => rate): (range: TimeRange) => number {
  const steps = loads.flatMap(({ from, to, rate }) => [
    { time: from, change: rate },
    { time: to, change: -rate },
  ]);
  steps.sort((a, b) => a.time - b.time);
  const times = steps.map(({ time }) => time);
  const values: number[] = [];
  const sums: number[] = [];
  let rate = 0;
  steps.forEach(({ time, change }, step) => {
    sums.push(step === 0 ? 0 : sums[step - 1] + values[step - 1] * (time - times[step - 1]));
    rate += change;
    values.push(valueAt(rate));
  });
  const until = (time: number) => {
    const step = firstAbove(times, time) - 1;
    return step < 0 ? 0 : sums[step] + values[step] * (time - times[step]);
  };
  return ({ from, to }) => until(to) - until(from);
}

/** Gives how much of a range this work was running, taking each one's running time as spread over its length. */
export const busyTimeOf = (work: (TimeRange & { busyUs: number })[]): ((range: TimeRange) => number) =>
  integralOf(work.flatMap(({ from, to, busyUs }) => (to > from ? { from, to, rate: busyUs / (to - from) } : [])));

export const lengthUs = ({ from, to }: TimeRange): number => to - from;
