// When only one thread was busy: the stretches that more cores would not shorten.
import type { AnswerOf, TimeRange } from '../protocol.ts';
import type { Measures } from '../store/measures.ts';
import type { Snapshot } from '../store/snapshot.ts';
import { Largest } from '../store/sort.ts';
import type { Forest } from './forest.ts';

/** A thread pauses between two tasks; a longer pause than this ends a stretch. */
const LONGEST_PAUSE_US = 1000;
const MOST_STRETCHES = 100;

/** In ticks, longest first. */
const found = new WeakMap<Measures, { from: number; to: number }[]>();

function longestRuns(snapshot: Snapshot, measures: Measures) {
  let runs = found.get(measures);
  if (!runs) {
    const longest = new Largest<number>(MOST_STRETCHES);
    const pause = LONGEST_PAUSE_US * snapshot.ticksPerUs;
    const { selfTime } = snapshot.store;
    const stretches = selfTime.within(snapshot.stretches, measures.fromTick, measures.toTick);
    selfTime.serialRuns(stretches, pause, (from, to) => longest.offer(from, to - from));
    runs = longest.entries.map(({ item, value }) => ({ from: item, to: item + value }));
    found.set(measures, runs);
  }
  return runs;
}

export function serialStretches(
  forest: Forest,
  limit: number,
  range: TimeRange | null = null,
): AnswerOf<'serialStretches'> {
  const { store, stretches, ticksPerUs, tree } = forest.snapshot;
  return longestRuns(forest.snapshot, forest.snapshot.measures(range))
    .slice(0, limit)
    .map(({ from, to }) => {
      const ticksBySpan = new Map<number, number>();
      const busiest = new Largest<number>(1);
      for (const { spans, columns } of store.selfTime.within(stretches, from, to)) {
        columns.ticks?.forEach((ticks, row) => {
          const sum = (ticksBySpan.get(spans[row]) ?? 0) + ticks;
          ticksBySpan.set(spans[row], sum);
          if (tree.position[spans[row]] < tree.size) busiest.offer(tree.position[spans[row]], sum);
        });
      }
      return { from: from / ticksPerUs, to: to / ticksPerUs, ...forest.linkToSpan(busiest.entries[0]?.item ?? 0) };
    });
}
