// webpack has hundreds of spans open at once on one thread, and its trace does not say which of them runs. So each
// moment is shared equally among them. The shares are laid one after another within short rounds, so that a time range
// counts every span that was open in it. The order within a round is made up, and must not be drawn.
import { firstAbove } from '../../base/arrays.ts';
import type { TimeRange } from '../../protocol/measures.ts';

export interface Claim extends TimeRange {
  span: number;
}

const SHORTEST_ROUND_US = 10_000;
/** Rounds grow longer where short ones would cut the claims into more pieces than this. */
const MOST_PIECES = 100_000;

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

/** For each claim, the integral over its range of 1 / (the number of claims open). */
function equalShares(claims: Claim[]): number[] {
  const starts = Float64Array.from(claims, ({ from }) => from).sort();
  const ends = Float64Array.from(claims, ({ to }) => to).sort();
  const sumUpTo = new Map<number, number>();
  for (let [started, ended, sum, time] = [0, 0, 0, 0]; ended < ends.length; ) {
    const open = started - ended;
    const next = starts[started] < ends[ended] ? starts[started++] : ends[ended++];
    if (open > 0) sum += (next - time) / open;
    time = next;
    sumUpTo.set(time, sum);
  }
  return claims.map(({ from, to }) => (sumUpTo.get(to) as number) - (sumUpTo.get(from) as number));
}

/** Cuts each claim wherever a round ends. */
function inRounds(claims: Claim[]): Claim[] {
  const claimed = claims.reduce((sum, { from, to }) => sum + to - from, 0);
  const round = Math.max(SHORTEST_ROUND_US, Math.ceil(claimed / MOST_PIECES));
  const pieces: Claim[] = [];
  for (const { span, from, to } of claims) {
    for (let start = from; start < to; ) {
      const end = Math.min(to, (Math.floor(start / round) + 1) * round);
      pieces.push({ span, from: start, to: end });
      start = end;
    }
  }
  return pieces;
}

/** Hands out the thread's time in order, first to the span that ends first, so that each gets its share in time. */
export function shareThread(all: readonly Claim[], taken: readonly TimeRange[], give: (claim: Claim) => void): void {
  const free = new FreeTime(taken);
  const claims = inRounds(all.map(({ span, from, to }) => ({ span, from: free.at(from), to: free.at(to) })));
  claims.sort((a, b) => a.from - b.from);
  const due = equalShares(claims);
  /** Indexes of the open claims, sorted so that the one that ends first can be popped. */
  const open: number[] = [];
  for (let [next, time] = [0, 0]; next < claims.length || open.length > 0; ) {
    if (open.length === 0) time = Math.max(time, claims[next].from);
    for (; next < claims.length && claims[next].from <= time; next++) {
      const { to } = claims[next];
      open.splice(open.findLastIndex((other) => claims[other].to >= to) + 1, 0, next);
    }
    const claim = open[open.length - 1];
    const interruption = claims[next]?.from ?? Number.POSITIVE_INFINITY;
    const until = Math.min(time + due[claim], interruption);
    for (const range of free.ranges(Math.round(time), Math.round(until))) give({ span: claims[claim].span, ...range });
    if (time + due[claim] <= interruption) open.pop();
    else due[claim] -= until - time;
    time = until;
  }
}
