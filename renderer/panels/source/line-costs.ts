// What the sampled call stacks say about the lines of one file.
import type { CodeOrigin, RecordedCode } from '../../../trace-store/protocol/index.ts';

/** Time and memory stand at the line on which a function begins, and a wait at the call that asked for it. */
export interface LineCost {
  /** Over all threads, with the packages that the function called. */
  runningUs: number;
  waitingUs: number;
  /** The most that was alive at once in one heap. */
  liveBytes: number;
}

export function lineCostsOf({ times, waits, heaps }: RecordedCode, file: string): Map<number, LineCost> {
  const costs = new Map<number, LineCost>();
  const sumsByLine = <Use extends CodeOrigin>(uses: Use[], amountOf: (use: Use) => number) => {
    const sums = new Map<LineCost, number>();
    for (const use of uses) {
      if (use.own?.file !== file || use.own.line === null) continue;
      const cost = costs.get(use.own.line) ?? { runningUs: 0, waitingUs: 0, liveBytes: 0 };
      costs.set(use.own.line, cost);
      sums.set(cost, (sums.get(cost) ?? 0) + amountOf(use));
    }
    return sums;
  };
  for (const [cost, us] of sumsByLine(times, (time) => time.runningUs + time.collectingUs)) cost.runningUs = us;
  for (const [cost, us] of sumsByLine(times, (time) => time.blockedUs)) cost.waitingUs = us;
  // Waits overlap, so only the longest of a line counts.
  for (const wait of waits) {
    for (const [cost, us] of sumsByLine([wait], () => wait.waitingUs)) cost.waitingUs = Math.max(cost.waitingUs, us);
  }
  for (const { origins } of heaps) {
    for (const [cost, bytes] of sumsByLine(origins, (live) => live.bytes)) {
      cost.liveBytes = Math.max(cost.liveBytes, bytes);
    }
  }
  return costs;
}
