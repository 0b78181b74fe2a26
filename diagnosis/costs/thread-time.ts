// The wall-clock cost of work that the probe timed. Its spans overlap in two ways: several are open on one thread, of
// which one runs and the others wait for it, and several processes run side by side.

import { groupedBy, sumOf } from '../../trace-store/base/lists.ts';
import { BUILD_CATEGORY, type TimeRange } from '../../trace-store/protocol/index.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import type { SpanReader } from '../model/span-reader.ts';
import { coveredUs, integralOf, type Load, merged } from '../periods.ts';

export const processOf = (spans: SpanReader, at: Position): Position =>
  spans.above(at, ({ category }) => category === BUILD_CATEGORY.process);

/** How much of a range these spans were running, taking each one's running time as spread over its length. */
export function busyTimeOf(spans: SpanReader, positions: Position[]): (range: TimeRange) => number {
  const running = positions.filter((at) => spans.lengthUs(at) > 0);
  return integralOf(running.map((at) => ({ ...spans.range(at), rate: spans.busyUs(at) / spans.lengthUs(at) })));
}

export interface ThreadTime {
  /** When any of the spans was open. */
  open: TimeRange[];
  /** Both in the process that needed longest. Waiting is the time in which that thread ran nothing at all. */
  runningUs: number;
  waitingUs: number;
}

/** `all` is everything that ran on the threads, and each piece of work a list of spans among them. */
export function threadTimes(spans: SpanReader, all: Position[], works: Position[][]): ThreadTime[] {
  const byProcess = (positions: Position[]) => groupedBy(positions, (at) => processOf(spans, at));
  const busyIn = new Map(Array.from(byProcess(all), ([process, own]) => [process, busyTimeOf(spans, own)]));
  return works.map((work) => {
    const [longest] = Array.from(byProcess(work), ([process, own]) => {
      const open = merged(own.map(spans.range));
      const runningUs = sumOf(own, spans.busyUs);
      const busyUs = Math.max(runningUs, sumOf(open, busyIn.get(process) ?? (() => 0)));
      return { runningUs, waitingUs: Math.max(0, coveredUs(open) - busyUs) };
    }).sort((a, b) => b.runningUs + b.waitingUs - a.runningUs - a.waitingUs);
    return { open: merged(work.map(spans.range)), ...longest };
  });
}

/** Together they let one claim outweigh another some hundred times, which sums of doubles still bear. */
const ROUNDS = 16;
const GROWTH = 1.5;
/** Of its need. A claim that has this much is only adjusted. */
const NEARLY_MET = 0.98;

/**
 * Each gets the time that it needs. Where those that are open at once need more than there is, they divide it by their
 * weights. Those that fall short weigh more in the next round, so one that can get its time elsewhere gives way.
 */
export function dividedTime(claims: { open: TimeRange[]; neededUs: number }[]): number[] {
  const needs = claims.map(({ open, neededUs }) => Math.min(neededUs, coveredUs(open)));
  let weights = claims.map(({ open }, index) => needs[index] / (coveredUs(open) || 1));
  for (let round = 1; ; round++) {
    const loads = claims.flatMap(({ open }, index) => open.map((range): Load => ({ ...range, rate: weights[index] })));
    const available = integralOf(loads, (weight) => 1 / Math.max(1, weight));
    const given = claims.map(({ open }, index) => weights[index] * sumOf(open, available));
    if (round === ROUNDS || given.every((us, index) => us >= needs[index] - 1)) {
      return given.map((us, index) => Math.min(us, needs[index]));
    }
    const met = given.map((us, index) => us / (needs[index] || 1));
    weights = weights.map((weight, index) => (met[index] < NEARLY_MET ? weight * GROWTH : weight / met[index]));
  }
}
