// Reduces each thread's intervals to pieces that fit the screen. An interval at least a pixel wide keeps its exact
// ends. Narrower ones that start in one pixel are merged, and shown as the span at the pixel's middle. (Showing the
// longest would exaggerate the garbage collector, which has few but long intervals.) Narrow blocks are drawn from their
// summary or sketch, without decoding.

import { withRoom } from '../../base/arrays.ts';
import { checkpoint } from '../../base/checkpoint.ts';
import type { BlockIndex, LaneIndex, SpanIndex } from '../../store/indexes.ts';
import type { Blocks } from '../../store/self-time/blocks.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { blocksIn, type Parts } from './clock-parts.ts';
import { type Sketches, SLICES, sketchesOf } from './sketches.ts';

/** The most pixels that one summary, or one slice of a sketch, may stand for. */
export const WIDEST_BLUR = 3;
/** In pixels. A narrower box has no room for a label, so it does not matter exactly which span it is. */
export const NARROWEST_NAMED = 9;
/** With more pixels than this over all lanes, a block without a sketch is not decoded just to find one span. */
const MOST_LOOK_UPS = 3000;

/** A piece is these numbers, in ticks. What starts before `openUntil` may join it. */
export const PIECE = { start: 0, end: 1, busy: 2, span: 3, merged: 4, openUntil: 5 } as const;
export const PIECE_FIELDS = 6;

/** One thread's pieces, from its intervals in time order. */
class PieceList {
  /** The first piece is a dummy, so that there always is a last one. */
  pieces: Float64Array;
  last = 0;

  /** At most two pieces start in a pixel. Reserving that many means that the loops never have to grow the array. */
  constructor(
    private readonly pixels: Parts,
    used: Float64Array = new Float64Array(0),
  ) {
    const usual = 2 * Math.ceil((pixels.to - pixels.from) / pixels.width || 0) + 4 * SLICES;
    this.pieces = withRoom(used, usual * PIECE_FIELDS).fill(Number.NEGATIVE_INFINITY, 0, PIECE_FIELDS);
  }

  /** As `Blocks.intervals` gives them. The narrow ones of each pixel are summed here, and added as one. */
  addIntervals(intervals: Float64Array): void {
    const { from, to, width } = this.pixels;
    for (let at = 0; at < intervals.length && intervals[at] < to; ) {
      const start = intervals[at];
      let end = intervals[at + 1];
      let span = intervals[at + 2];
      at += 3;
      if (end <= from) continue;
      const second = at;
      let busy = end - start;
      const pixelEnd = busy < width ? this.pixels.endAt(start) : start;
      const middle = pixelEnd - width / 2;
      for (; at < intervals.length && intervals[at] < pixelEnd; at += 3) {
        const length = intervals[at + 1] - intervals[at];
        if (length >= width) break;
        end = intervals[at + 1];
        busy += length;
        if (intervals[at] <= middle) span = intervals[at + 2];
      }
      if (at === second) this.addInterval(start, end, span);
      else this.addMerged(start, end, busy, span);
    }
  }

  /** Adds pieces from a block's sketch, joining slices until they are a pixel wide. */
  addSketch(sketches: Sketches, block: BlockIndex, from: number, to: number): void {
    const sliceTicks = (to - from) / SLICES;
    let step = 1;
    while (step < SLICES && step * sliceTicks < this.pixels.width) step *= 2;
    for (let slice = 0, before = 0; slice < SLICES; slice += step) {
      const after = sketches.ranIn(block, slice + step);
      const [start, end] = [from + slice * sliceTicks, from + (slice + step) * sliceTicks];
      if (after > before) this.addMerged(start, end, after - before, sketches.spanIn(block, slice + (step >> 1)));
      before = after;
    }
  }

  addMerged(start: number, end: number, busy: number, span: SpanIndex): void {
    if (start >= this.pieces[this.last + PIECE.openUntil]) this.begin(start, span);
    const { pieces, last } = this;
    pieces[last + PIECE.end] = end;
    pieces[last + PIECE.busy] += busy;
    pieces[last + PIECE.merged] = 1;
    if (start <= pieces[last + PIECE.openUntil] - this.pixels.width / 2) pieces[last + PIECE.span] = span;
  }

  private addInterval(start: number, end: number, span: SpanIndex): void {
    const { width } = this.pixels;
    // The end of a block cuts an interval in two.
    const continues =
      this.pieces[this.last + PIECE.end] === start &&
      this.pieces[this.last + PIECE.span] === span &&
      !this.pieces[this.last + PIECE.merged];
    if (!continues && end - start < width && start < this.pieces[this.last + PIECE.openUntil]) {
      this.addMerged(start, end, end - start, span);
      return;
    }
    if (!continues) this.begin(start, span);
    const { pieces, last } = this;
    pieces[last + PIECE.end] = end;
    pieces[last + PIECE.busy] += end - start;
    if (pieces[last + PIECE.busy] >= width) pieces[last + PIECE.openUntil] = end;
  }

  private begin(start: number, span: SpanIndex): void {
    this.last += PIECE_FIELDS;
    if (this.last + PIECE_FIELDS > this.pieces.length) this.pieces = withRoom(this.pieces, this.last + PIECE_FIELDS);
    this.pieces[this.last + PIECE.start] = start;
    this.pieces[this.last + PIECE.busy] = 0;
    this.pieces[this.last + PIECE.span] = span;
    this.pieces[this.last + PIECE.merged] = 0;
    this.pieces[this.last + PIECE.openUntil] = this.pixels.endAt(start);
  }
}

/** The span that ran at a tick, or last before it. */
function spanAt(blocks: Blocks, block: BlockIndex, tick: number): SpanIndex {
  const intervals = blocks.intervals(block, tick);
  return intervals.length > 0 ? intervals[intervals.length - 1] : blocks.longestSpan[block];
}

interface Drawing {
  blocks: Blocks;
  sketches: Sketches;
  ofLane: (PieceList | null)[];
  pixels: Parts;
  looksUp: boolean;
}

function addBlocks({ blocks, sketches, ofLane, pixels, looksUp }: Drawing, list: Int32Array): void {
  const { lane, from, to, busy, longest, longestSpan } = blocks;
  const { from: left, to: right, width } = pixels;
  for (let at = 0; at < list.length; at++) {
    const block = list[at];
    const pieces = ofLane[lane[block]];
    if (!pieces || busy[block] === 0 || from[block] >= right || to[block] <= left) continue;
    const length = to[block] - from[block];
    const nextMiddle = pixels.endAt(from[block] - width / 2) + width / 2;
    if (nextMiddle >= to[block]) {
      pieces.addMerged(from[block], to[block], busy[block], longestSpan[block]);
    } else if (
      length <= SLICES * WIDEST_BLUR * width &&
      longest[block] < NARROWEST_NAMED * width &&
      sketches.has(block)
    ) {
      pieces.addSketch(sketches, block, from[block], to[block]);
    } else if (length <= WIDEST_BLUR * width && longest[block] < width) {
      const span = looksUp ? spanAt(blocks, block, nextMiddle) : longestSpan[block];
      pieces.addMerged(from[block], to[block], busy[block], span);
    } else pieces.addIntervals(blocks.intervals(block));
  }
}

/** The last call's lists, for reuse: allocating new ones would take a quarter of a frame. */
let spare: PieceList[] = [];

/** For each of the lanes, `PIECE_FIELDS` numbers a piece. Good until the next call. */
export function piecesOf(snapshot: Snapshot, lanes: LaneIndex[], pixels: Parts): Map<LaneIndex, Float64Array> {
  const { blocks, lanes: all } = snapshot.store;
  const ofLane: (PieceList | null)[] = all.names.map(() => null);
  for (const lane of lanes) ofLane[lane] = new PieceList(pixels, spare.pop()?.pieces);
  const looksUp = (lanes.length * (pixels.to - pixels.from)) / pixels.width <= MOST_LOOK_UPS;
  const drawing = { blocks, sketches: sketchesOf(snapshot), ofLane, pixels, looksUp };
  for (const list of blocksIn(snapshot, pixels)) {
    checkpoint();
    addBlocks(drawing, list);
  }
  spare = ofLane.filter((list) => list !== null);
  return new Map(
    lanes.map((lane) => {
      const { pieces, last } = ofLane[lane] as PieceList;
      return [lane, pieces.subarray(PIECE_FIELDS, last + PIECE_FIELDS)];
    }),
  );
}
