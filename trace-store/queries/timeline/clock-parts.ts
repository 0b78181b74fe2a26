// What the charts over the wall clock share: a range in equal parts, and the blocks in it.
import type { TimeRange } from '../../protocol/index.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';

/** In ticks. */
export class Parts {
  // Never whole numbers at first: the engine would throw its optimised code away at the first that is not.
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

/** Visits the blocks that may overlap the range, each once, in lists that follow the order of their starts. */
export function forBlocksIn(
  { stretches, store: { blocks } }: Snapshot,
  parts: Parts,
  visit: (list: Int32Array) => void,
): void {
  let isFirst = true;
  for (const stretch of stretches) {
    if (stretch.from >= parts.to || stretch.to <= parts.from) continue;
    // A block that began earlier has been seen in an earlier stretch, unless this is the first.
    let carried = 0;
    while (!isFirst && carried < stretch.blocks.length && blocks.from[stretch.blocks[carried]] < stretch.from)
      carried++;
    visit(stretch.blocks.subarray(carried));
    isFirst = false;
  }
}
