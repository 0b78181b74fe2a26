// What the charts over the wall clock share: a range in equal parts, and the blocks in it.
import type { TimeRange } from '../../protocol/index.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';

/** A range cut into equal parts, such as the pixels of a chart. All in ticks. */
export class Parts {
  // They start as NaN so that V8 stores them as doubles from the start, and keeps the loops that read them optimised.
  readonly from: number = Number.NaN;
  readonly to: number = Number.NaN;
  readonly width: number = Number.NaN;

  constructor(snapshot: Snapshot, range: TimeRange, count: number) {
    this.from = range.from * snapshot.ticksPerUs;
    this.to = range.to * snapshot.ticksPerUs;
    this.width = (this.to - this.from) / count;
  }

  /** The end of the part that the tick is in. */
  endAt(tick: number): number {
    return this.from + (Math.floor((tick - this.from) / this.width) + 1) * this.width;
  }
}

export const ALL_TICKS: TimeRange = { from: 0, to: Number.POSITIVE_INFINITY };

/** The blocks that may overlap a range of ticks, each once and in the order of their starts: a list for each stretch. */
export function* blocksIn({ stretches, store: { blocks } }: Snapshot, ticks: TimeRange): Generator<Int32Array> {
  let isFirst = true;
  for (const stretch of stretches) {
    if (stretch.from >= ticks.to || stretch.to <= ticks.from) continue;
    // A block that began earlier has been seen in an earlier stretch, unless this is the first.
    let seen = 0;
    while (!isFirst && seen < stretch.blocks.length && blocks.from[stretch.blocks[seen]] < stretch.from) seen++;
    yield stretch.blocks.subarray(seen);
    isFirst = false;
  }
}
