// webpack has hundreds of spans open at once on one thread, and its trace does not say which of them runs. But only code
// that has the thread can end a span or begin its child. So each moment goes to the open span that is the next to do so.
import { firstAbove } from '../../base/arrays.ts';
import type { TimeRange } from '../../protocol/measures.ts';

export interface Claim extends TimeRange {
  span: number;
}

/** A clock that stands still during the `taken` ranges, which are in order and do not overlap. */
class FreeTime {
  private readonly starts: number[];
  /** For each taken range, the free time before it. */
  private readonly freeBefore: number[] = [];

  constructor(private readonly taken: readonly TimeRange[]) {
    this.starts = taken.map(({ from }) => from);
    let skipped = 0;
    for (const { from, to } of taken) {
      this.freeBefore.push(from - skipped);
      skipped += to - from;
    }
  }

  at(time: number): number {
    const last = firstAbove(this.starts, time) - 1;
    return last < 0 ? time : this.freeBefore[last] + Math.max(0, time - this.taken[last].to);
  }

  /** The real ranges that make up a range of free time. */
  *ranges(from: number, to: number): Iterable<TimeRange> {
    for (let start = from; start < to; ) {
      const next = firstAbove(this.freeBefore, start);
      const shift = next === 0 ? 0 : this.taken[next - 1].to - this.freeBefore[next - 1];
      const end = Math.min(to, this.freeBefore[next] ?? to);
      yield { from: start + shift, to: end + shift };
      start = end;
    }
  }
}

/** Hands out the time that is not `taken`, in order. A claim is a stretch of a span's self time. */
export function shareThread(all: readonly Claim[], taken: readonly TimeRange[], give: (claim: Claim) => void): void {
  const free = new FreeTime(taken);
  const claims = [...all].sort((a, b) => a.from - b.from);
  /** Sorted so that the one that ends first can be popped. */
  const open: Claim[] = [];
  for (let [next, time] = [0, 0]; next < claims.length || open.length > 0; ) {
    if (open.length === 0) time = Math.max(time, claims[next].from);
    for (; next < claims.length && claims[next].from <= time; next++) {
      const { to } = claims[next];
      open.splice(open.findLastIndex((other) => other.to >= to) + 1, 0, claims[next]);
    }
    const { span, to } = open[open.length - 1];
    const until = Math.min(to, claims[next]?.from ?? to);
    for (const range of free.ranges(free.at(time), free.at(until))) give({ span, ...range });
    if (until === to) open.pop();
    time = until;
  }
}
