// When only one thread was busy: the periods that more cores would not shorten.

import { release } from '../../base/release.ts';
import { Largest } from '../../base/sort.ts';
import type { AnswerOf, TimeRange } from '../../protocol/index.ts';
import type { Measures } from '../../store/measures/measures.ts';
import type { Stretch } from '../../store/self-time/self-time-tree.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import type { Forest } from '../trees/forest.ts';

/** A thread pauses between two tasks; a longer pause than this ends a period. */
const LONGEST_PAUSE_US = 1000;
const MOST_PERIODS = 100;

/** In ticks, longest first, with how many were looked for. */
const found = new WeakMap<Measures, { periods: TimeRange[]; most: number }>();

/** A time to look for serial periods in, with the stretches that cover it. None there is longer than `bound`. */
interface Gap extends TimeRange {
  stretches: Stretch[];
  bound: number;
}

/**
 * A stretch knows when two spans first and last ran at once in it, and the longest pause between such overlaps. That
 * gives one gap inside each stretch, and one from its last overlap to the next stretch's first. Every period lies in one.
 */
function gapsOf(stretches: Stretch[]): Gap[] {
  const gaps: Gap[] = [];
  let first = 0;
  let from = 0;
  const close = (last: number, to: number) =>
    gaps.push({ stretches: stretches.slice(first, last + 1), from, to, bound: to - from });
  stretches.forEach((stretch, index) => {
    const { overlaps } = stretch;
    if (!overlaps) return;
    close(index, overlaps.from);
    gaps.push({ stretches: [stretch], from: overlaps.from, to: overlaps.to, bound: overlaps.longestGap });
    first = index;
    from = overlaps.to;
  });
  close(stretches.length - 1, Number.POSITIVE_INFINITY);
  return gaps;
}

/** Finding periods takes a sweep, so the widest gaps go first, until none is left that could hold a longer period. */
function longestPeriods(snapshot: Snapshot, measures: Measures, most: number): TimeRange[] {
  const known = found.get(measures);
  if (known && known.most >= most) return known.periods;
  const { selfTime } = snapshot.store;
  const pause = LONGEST_PAUSE_US * snapshot.ticksPerUs;
  const gaps = gapsOf(selfTime.within(snapshot.stretches, measures.fromTick, measures.toTick));
  const longest = new Largest<number>(most);
  for (const gap of gaps.sort((a, b) => b.bound - a.bound)) {
    if (gap.bound === 0 || gap.bound < longest.floor) break;
    selfTime.serialPeriods(gap.stretches, pause, (from, to) => {
      if (from >= gap.from && to <= gap.to) longest.offer(from, to - from, from);
    });
  }
  const periods = longest.entries.map(({ item, value }) => ({ from: item, to: item + value }));
  found.set(measures, { periods, most });
  return periods;
}

export function serialPeriods(
  forest: Forest,
  limit: number,
  range: TimeRange | null = null,
): AnswerOf<'serialPeriods'> {
  const { store, stretches, ticksPerUs, tree } = forest.snapshot;
  const ticksAt = new Float64Array(tree.size + 1);
  const periods = longestPeriods(forest.snapshot, forest.snapshot.measures(range), Math.min(limit, MOST_PERIODS))
    .slice(0, limit)
    .map(({ from, to }) => {
      const inside = store.selfTime.within(stretches, from, to);
      const busiest = new Largest<number>(1);
      for (const { spans, columns } of inside) {
        columns.ticks?.forEach((ticks, row) => {
          const at = tree.position[spans[row]];
          ticksAt[at] += ticks;
          if (at < tree.size) busiest.offer(at, ticksAt[at]);
        });
      }
      for (const { spans } of inside) for (const span of spans) ticksAt[tree.position[span]] = 0;
      return { from: from / ticksPerUs, to: to / ticksPerUs, ...forest.linkToSpan(busiest.entries[0]?.item ?? 0) };
    });
  release(ticksAt);
  return periods;
}
