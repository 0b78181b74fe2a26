// When only one thread was busy: the periods that more cores would not shorten.

import { checkpoint } from '../../base/checkpoint.ts';
import { Largest } from '../../base/sort.ts';
import type { AnswerOf, TimeRange } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import type { Measures } from '../../store/measures/measures.ts';
import type { Stretch } from '../../store/self-time/self-time-tree.ts';
import { LONGEST_SERIAL_PAUSE_US } from '../../store/self-time/sweep.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import type { Forest } from '../trees/forest.ts';

const MOST_PERIODS = 100;

/** The periods found for each range, in ticks and longest first, and the limit that they were searched with. */
const found = new WeakMap<Measures, { periods: TimeRange[]; most: number }>();

/** The first and the last period of each stretch, joined where one goes on in another. */
function outerPeriods(stretches: Stretch[], longestPause: number): TimeRange[] {
  const periods: TimeRange[] = [];
  let open: TimeRange | undefined;
  for (const { outer, beginsAlone, endsAlone } of stretches.map(({ serial }) => serial)) {
    const [first, last] = [0, 2].map((at) => (at < outer.length ? { from: outer[at], to: outer[at + 1] } : null));
    if (first && open && beginsAlone && first.from - open.to <= longestPause) open.to = first.to;
    else if (first) periods.push(first);
    if (last) periods.push(last);
    if (!endsAlone) open = undefined;
    else if (first) open = periods.at(-1);
  }
  return periods;
}

/** Listing a stretch's inner periods needs a sweep, so only stretches that could have one of the longest are swept. */
function longestPeriods(snapshot: Snapshot, measures: Measures, most: number): TimeRange[] {
  const known = found.get(measures);
  if (known && known.most >= most) return known.periods;
  const { selfTime } = snapshot.store;
  const stretches = selfTime.within(snapshot.stretches, measures.fromTick, measures.toTick);
  const longest = new Largest<number>(most);
  const offer = (from: number, to: number) => longest.offer(from, to - from, from);
  for (const { from, to } of outerPeriods(stretches, LONGEST_SERIAL_PAUSE_US * snapshot.ticksPerUs)) offer(from, to);
  for (const stretch of stretches.sort((a, b) => b.serial.longestInner - a.serial.longestInner)) {
    const { longestInner } = stretch.serial;
    if (longestInner === 0 || !longest.wouldTake(longestInner, stretch.from)) break;
    checkpoint();
    const periods = selfTime.serialPeriods(stretch);
    for (let at = 2; at < periods.length - 2; at += 2) offer(periods[at], periods[at + 1]);
  }
  const periods = longest.entries.map(({ item, value }) => ({ from: item, to: item + value }));
  found.set(measures, { periods, most });
  return periods;
}

function clearTicks(ticksAt: Float64Array, position: Int32Array, { spans }: Stretch): void {
  for (let row = 0; row < spans.length; row++) ticksAt[position[spans[row]]] = 0;
}

/** The span that ran longest in a period; among equals, the first to get there. */
function busiestIn({ store, stretches, tree }: Snapshot, { from, to }: TimeRange): Position {
  const { position, size } = tree;
  const inside = store.selfTime.within(stretches, from, to);
  const ticksAt = store.columnMemory.scratch(tree);
  let [busiest, most] = [ROOT, -1];
  const add = ({ spans, columns: { ticks } }: Stretch) => {
    for (let row = 0; ticks && row < spans.length; row++) {
      const at = position[spans[row]];
      ticksAt[at] += ticks[row];
      if (at === size || ticksAt[at] <= most) continue;
      busiest = at;
      most = ticksAt[at];
    }
  };
  for (const stretch of inside) clearTicks(ticksAt, position, stretch);
  inside.forEach(add);
  return busiest;
}

export function serialPeriods(
  forest: Forest,
  limit: number,
  range: TimeRange | null = null,
): AnswerOf<'serialPeriods'> {
  const { snapshot } = forest;
  return longestPeriods(snapshot, snapshot.measures(range), Math.min(limit, MOST_PERIODS))
    .slice(0, limit)
    .map((period) => ({
      from: period.from / snapshot.ticksPerUs,
      to: period.to / snapshot.ticksPerUs,
      ...forest.linkToSpan(busiestIn(snapshot, period)),
    }));
}
