// The wall-clock cost of work that the probe timed. Such work overlaps in two ways: several pieces are open on one
// thread, of which one runs while the others wait for it, and several processes run side by side.
import { groupedBy, largest, sumOf } from '../../trace-store/base/lists.ts';
import type { TimeRange } from '../../trace-store/protocol/index.ts';
import type { Work } from '../model/build.ts';
import { busyTimeOf, coveredUs, integralOf, type Load, merged } from '../periods.ts';

export interface ThreadTime {
  /** When any piece of the work was open. */
  open: TimeRange[];
  /** This and the next are of the process that needed longest. */
  runningUs: number;
  /** The time in which the work was open and its thread ran nothing at all. */
  waitingUs: number;
}

export const byProcess = (work: Work[]): Map<number | null, Work[]> => groupedBy(work, ({ process }) => process);

/** One result for each group. Together the groups are all that ran on their threads. */
export function threadTimes(groups: Work[][]): ThreadTime[] {
  const busyIn = new Map(Array.from(byProcess(groups.flat()), ([process, own]) => [process, busyTimeOf(own)]));
  return groups.map((group) => {
    const inEachProcess = Array.from(byProcess(group), ([process, own]) => {
      const runningUs = sumOf(own, ({ busyUs }) => busyUs);
      const threadBusyUs = Math.max(runningUs, sumOf(merged(own), busyIn.get(process) ?? (() => 0)));
      return { runningUs, waitingUs: Math.max(0, coveredUs(own) - threadBusyUs) };
    });
    const longest = largest(inEachProcess, ({ runningUs, waitingUs }) => runningUs + waitingUs);
    return { open: merged(group), runningUs: 0, waitingUs: 0, ...longest };
  });
}

/** After all rounds one weight is at most some hundred times another, which sums of doubles can still tell apart. */
const ROUNDS = 16;
const GROWTH = 1.5;
const NEARLY_ENOUGH = 0.98;

/**
 * Gives each the time that it needs. Where those that are open at once need more than there is, they divide it by their
 * weights. One that falls short weighs more in the next round, so another that can get its time elsewhere gives way.
 */
export function dividedTime(requests: { open: TimeRange[]; neededUs: number }[]): number[] {
  const needs = requests.map(({ open, neededUs }) => Math.min(neededUs, coveredUs(open)));
  let weights = requests.map(({ open }, index) => needs[index] / (coveredUs(open) || 1));
  for (let round = 1; ; round++) {
    const loads = requests.flatMap(({ open }, index) =>
      open.map((range): Load => ({ ...range, rate: weights[index] })),
    );
    const available = integralOf(loads, (weight) => 1 / Math.max(1, weight));
    const given = requests.map(({ open }, index) => weights[index] * sumOf(open, available));
    if (round === ROUNDS || given.every((us, index) => us >= needs[index] - 1)) {
      return given.map((us, index) => Math.min(us, needs[index]));
    }
    weights = weights.map((weight, index) => {
      const shareOfNeed = given[index] / (needs[index] || 1);
      return shareOfNeed < NEARLY_ENOUGH ? weight * GROWTH : weight / shareOfNeed;
    });
  }
}
