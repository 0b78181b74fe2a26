// Finds the spans that no thread's track shows: those that only waited, or ran without a thread.
import { checkpoint } from '../../base/checkpoint.ts';
import type { Position } from '../../store/indexes.ts';
import { ORPHANAGE_SPAN, WAITS } from '../../store/records/spans.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { ALL_TICKS, blocksIn } from './clock-parts.ts';

/** The positions of the spans that only wait, in ascending order. */
export function waitingSpans({ store: { spans }, tree }: Snapshot): Int32Array {
  const found: Position[] = [];
  for (let span = ORPHANAGE_SPAN + 1, { length } = tree.position; span < length; span++) {
    if (spans.has(span, WAITS) && tree.position[span] < tree.size) found.push(tree.position[span]);
  }
  return Int32Array.from(found).sort();
}

/** In ascending order. Includes their ancestors that have no time of their own, which no other track would show. */
export function asyncSpans(snapshot: Snapshot): Int32Array {
  const { store, tree } = snapshot;
  const { blocks, lanes, spans } = store;
  const extraLanes = new Set(snapshot.runningLanes.filter((lane) => lanes.isExtra(lane)));
  if (extraLanes.size === 0) return new Int32Array(0);
  const cpu = snapshot.whole.column('cpu');
  const isFound = new Uint8Array(tree.size);
  const found: Position[] = [];
  const onlyHolds = (at: Position) => at !== ROOT && cpu.self(at) === 0 && !spans.has(tree.span[at], WAITS);
  const take = (position: Position) => {
    for (let at = position; isFound[at] === 0 && (at === position || onlyHolds(at)); at = tree.parent[at]) {
      isFound[at] = 1;
      found.push(at);
    }
  };
  for (const list of blocksIn(snapshot, ALL_TICKS)) {
    checkpoint();
    for (const block of list) {
      if (!extraLanes.has(blocks.lane[block])) continue;
      const intervals = blocks.intervals(block);
      for (let at = 0; at < intervals.length; at += 3) take(tree.position[intervals[at + 2]]);
    }
  }
  return Int32Array.from(found).sort();
}
