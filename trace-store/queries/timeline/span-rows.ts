// Lays out spans that may overlap, each from its start to its end. A span and all below it take a rectangle, which goes
// in the first rows under its parent that are free. So a span's children are never parted from it by others:
//
//   |a                    |      b and c overlap, and b has a child, so c starts two rows down.
//    |b        |   |e |
//      |d  |
//         |c     |
import { firstAbove, firstAtLeast } from '../../base/arrays.ts';
import { checkpoint } from '../../base/checkpoint.ts';
import { orderOf } from '../../base/sort.ts';
import { TimelineFlag, type TimeRange } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import type { BoxList } from './box-list.ts';
import type { Parts } from './clock-parts.ts';

/** Bounds the search for free rows. Spans that would stand lower are left out, and counted. */
export const MOST_ROWS = 4096;

/** Packs rectangles that come in order of start. */
class Skyline {
  height = 0;
  private readonly takenUntil = new Float64Array(MOST_ROWS);

  /** Returns the rectangle's first row; `MOST_ROWS` if there is none. */
  place(from: number, to: number, rows: number): number {
    let top = 0;
    for (let row = 0; row < Math.min(top + rows, this.height); row++) if (this.takenUntil[row] > from) top = row + 1;
    const bottom = Math.min(top + rows, MOST_ROWS);
    this.takenUntil.fill(to, top, bottom);
    this.height = Math.max(this.height, bottom);
    return top;
  }
}

/** The row of each of some rising positions, and their order in time. */
function layOut(snapshot: Snapshot, positions: Int32Array): { rows: Int32Array; order: Int32Array } {
  const { after } = snapshot.tree;
  const { endTicks } = snapshot;
  // Entry `top`, behind those of the spans, is the parent of the outermost ones.
  const top = positions.length;
  const parents = new Int32Array(top);
  for (let span = 0; span < top; span++) {
    let parent = span > 0 ? span - 1 : top;
    while (parent !== top && after[positions[parent]] <= positions[span]) parent = parents[parent];
    parents[span] = parent;
  }
  const from = Float64Array.from(positions, (position) => snapshot.startTick(position));
  for (let span = top - 1; span >= 0; span--) {
    if (parents[span] !== top) from[parents[span]] = Math.min(from[parents[span]], from[span]);
  }
  const order = orderOf(from);
  const firstChild = new Int32Array(top + 1).fill(-1);
  const nextSibling = new Int32Array(top);
  for (let at = top - 1; at >= 0; at--) {
    nextSibling[order[at]] = firstChild[parents[order[at]]];
    firstChild[parents[order[at]]] = order[at];
  }

  const rows = new Int32Array(top);
  const heights = new Int32Array(top);
  const skyline = new Skyline();
  const placeChildren = (parent: number) => {
    skyline.height = 0;
    for (let child = firstChild[parent]; child >= 0; child = nextSibling[child]) {
      if (child % 4096 === 0) checkpoint();
      rows[child] = skyline.place(from[child], endTicks[positions[child]], heights[child]);
    }
    return skyline.height;
  };
  for (let span = top - 1; span >= 0; span--) heights[span] = 1 + placeChildren(span);
  placeChildren(top);
  for (let span = 0; span < top; span++) {
    if (parents[span] !== top) rows[span] = Math.min(MOST_ROWS, rows[span] + rows[parents[span]] + 1);
  }
  return { rows, order };
}

/** The spans of one row, in time order. */
interface SpanRow {
  positions: Position[];
  starts: number[];
  ends: number[];
}

/** All times are ticks. */
export class SpanRows {
  readonly rows: SpanRow[] = [];
  crowdedOut = 0;
  private readonly rowOfSpan: Int32Array;
  /** The times in which any of the spans was open. */
  private readonly covered: TimeRange[] = [];

  /** The positions rise. */
  constructor(
    snapshot: Snapshot,
    private readonly positions: Int32Array,
  ) {
    const { rows, order } = layOut(snapshot, positions);
    this.rowOfSpan = rows;
    for (const span of order) {
      const position = positions[span];
      const [from, to] = [snapshot.startTick(position), snapshot.endTicks[position]];
      const last = this.covered.at(-1);
      if (last && from <= last.to) last.to = Math.max(last.to, to);
      else this.covered.push({ from, to });
      if (rows[span] === MOST_ROWS) {
        this.crowdedOut++;
        continue;
      }
      while (this.rows.length <= rows[span]) this.rows.push({ positions: [], starts: [], ends: [] });
      const row = this.rows[rows[span]];
      row.positions.push(position);
      row.starts.push(from);
      row.ends.push(to);
    }
  }

  /** Null if the span is not drawn here. */
  rowOf(position: Position): number | null {
    const span = firstAtLeast(this.positions, position);
    return this.positions[span] === position && this.rowOfSpan[span] < MOST_ROWS ? this.rowOfSpan[span] : null;
  }

  coveredIn({ from, to }: TimeRange): number {
    return this.covered.reduce((sum, one) => sum + Math.max(0, Math.min(to, one.to) - Math.max(from, one.from)), 0);
  }

  /** Narrow spans that start in one pixel make one box, found by binary search, so the cost follows the screen. */
  addTo(boxes: BoxList, pixels: Parts): void {
    for (let row = boxes.firstRow; row <= boxes.lastRow && row < this.rows.length; row++) {
      const { positions, starts, ends } = this.rows[row];
      const isWide = (span: number) => ends[span] - starts[span] >= pixels.width;
      for (let first = firstAtLeast(ends, pixels.from); first < starts.length && starts[first] <= pixels.to; ) {
        let last = isWide(first) ? first : firstAbove(starts, pixels.endAt(starts[first]), first + 1) - 1;
        if (last > first && isWide(last)) last--;
        const flags = last > first ? TimelineFlag.merged | TimelineFlag.rough : 0;
        boxes.addSpans(row, starts[first], ends[last], positions[first], flags);
        first = last + 1;
      }
    }
  }
}
