// Between a span's children, the hosted viewer leaves a gap wherever the span itself ran. These are those gaps.

import { firstAtLeast } from '../../../base/arrays.ts';
import { sumOf } from '../../../base/lists.ts';
import type { Snapshot } from '../../../store/snapshot/snapshot.ts';
import { remembered } from '../../remembered.ts';

/** With more switches than this, the intervals are not listed, since each takes about 40 bytes. */
export const MOST_SWITCHES = 1_000_000;

/** Every interval of self time, by position: a span has those from `first[position]` to `first[position + 1]`. */
export interface SelfPieces {
  first: Int32Array;
  startTick: Float64Array;
  /** In microseconds. */
  cpu: Float64Array;
  duration: Float64Array;
}

/** Null for a large trace. */
export const selfPiecesOf = remembered((snapshot: Snapshot): SelfPieces | null => {
  const switches = sumOf(snapshot.store.blocks.entries.subarray(0, snapshot.blockCount), (entries) => entries);
  return switches > MOST_SWITCHES ? null : listPieces(snapshot);
});

function listPieces(snapshot: Snapshot): SelfPieces {
  const { blockCount, tree, ticksPerUs } = snapshot;
  const { blocks } = snapshot.store;
  const starts: number[] = [];
  const ends: number[] = [];
  const owners: number[] = [];
  const first = new Int32Array(tree.size + 2);
  for (let block = 0; block < blockCount; block++) {
    const intervals = snapshot.hasRunningTime(block) ? blocks.intervals(block) : [];
    for (let at = 0; at < intervals.length; at += 3) {
      const position = tree.position[intervals[at + 2]];
      if (!(position < tree.size)) continue;
      starts.push(intervals[at]);
      ends.push(intervals[at + 1]);
      owners.push(position);
      first[position + 2]++;
    }
  }
  for (let at = 2; at < first.length; at++) first[at] += first[at - 1];

  const shareUntil = sharedClock(starts, ends);
  const column = () => new Float64Array(owners.length);
  const pieces = { first, startTick: column(), cpu: column(), duration: column() };
  owners.forEach((position, index) => {
    const to = first[position + 1]++;
    pieces.startTick[to] = starts[index];
    pieces.cpu[to] = (ends[index] - starts[index]) / ticksPerUs;
    pieces.duration[to] = (shareUntil(ends[index]) - shareUntil(starts[index])) / ticksPerUs;
  });
  return pieces;
}

/** A clock that runs at 1/n while n intervals do, to be read at any interval's start or end. */
function sharedClock(starts: number[], ends: number[]): (tick: number) => number {
  // The lowest bit marks a start.
  const edges = new Float64Array(starts.length * 2);
  starts.forEach((start, index) => {
    edges[index * 2] = start * 2 + 1;
    edges[index * 2 + 1] = ends[index] * 2;
  });
  edges.sort();
  const readings = new Float64Array(edges.length);
  for (let at = 1, running = 0; at < edges.length; at++) {
    running += edges[at - 1] % 2 === 1 ? 1 : -1;
    const ticks = Math.floor(edges[at] / 2) - Math.floor(edges[at - 1] / 2);
    readings[at] = readings[at - 1] + (running > 0 ? ticks / running : 0);
  }
  return (tick) => readings[firstAtLeast(edges, tick * 2)];
}
