// Merges each thread's intervals into pieces that fit the screen. A narrow block answers from its summary; only the
// others are decoded, so the cost follows the screen and not the zoom.

import { withRoom } from '../../base/arrays.ts';
import { checkpoint } from '../../base/checkpoint.ts';
import type { Blocks } from '../../store/self-time/blocks.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { blocksIn, type Parts } from './clock-parts.ts';

/** A block this narrow, with no interval a pixel wide in it, is one merged piece, and need not be decoded. */
const WIDEST_BLUR_PIXELS = 3;

/** A piece is these numbers, in ticks: `span` had its `longest` interval, and what starts before `openUntil` may join it. */
export const PIECE = { start: 0, end: 1, busy: 2, span: 3, longest: 4, merged: 5, openUntil: 6 } as const;
export const PIECE_FIELDS = 7;

/** One thread's pieces, from its intervals in time order. */
class Track {
  /** Begins with one that nothing joins, so that there always is a last. */
  pieces = new Float64Array(PIECE_FIELDS * 256).fill(Number.NEGATIVE_INFINITY, 0, PIECE_FIELDS);
  last = 0;

  constructor(private readonly pixels: Parts) {}

  /** As `Blocks.intervals` gives them. The narrow ones of each pixel are summed here, and added as one. */
  addIntervals(intervals: Float64Array): void {
    const { from, to, width } = this.pixels;
    for (let at = 0; at < intervals.length && intervals[at] < to; ) {
      const start = intervals[at];
      let end = intervals[at + 1];
      let span = intervals[at + 2];
      at += 3;
      if (end <= from) continue;
      let busy = end - start;
      let longest = busy;
      const pixelEnd = longest < width ? Math.min(to, this.pixels.endAt(start)) : start;
      for (; at < intervals.length && intervals[at] < pixelEnd; at += 3) {
        const length = intervals[at + 1] - intervals[at];
        if (length >= width) break;
        end = intervals[at + 1];
        busy += length;
        if (length > longest) {
          longest = length;
          span = intervals[at + 2];
        }
      }
      this.add(start, end, busy, span, longest);
    }
  }

  add(start: number, end: number, busy: number, span: number, longest: number): void {
    const { pixels, pieces, last } = this;
    const whole = longest === end - start;
    const continues =
      whole && pieces[last + PIECE.span] === span && !pieces[last + PIECE.merged] && pieces[last + PIECE.end] === start;
    const isWide = whole && longest >= pixels.width;
    if (!continues && (isWide || start >= pieces[last + PIECE.openUntil])) {
      this.last += PIECE_FIELDS;
      this.pieces = withRoom(pieces, this.last + PIECE_FIELDS);
      this.pieces[this.last + PIECE.start] = start;
      this.pieces[this.last + PIECE.merged] = Number(!whole);
      this.pieces[this.last + PIECE.openUntil] = isWide ? end : pixels.endAt(start);
      join(this.pieces, this.last, end, busy, span, longest);
      return;
    }
    join(pieces, last, end, busy, span, longest);
    if (!continues) pieces[last + PIECE.merged] = 1;
    else if (pieces[last + PIECE.busy] >= pixels.width) pieces[last + PIECE.openUntil] = end;
  }

  /** With the ticks that ran within the range: only the first and the last interval can reach out of it. */
  finish(): { pieces: Float64Array; busy: number } {
    const pieces = this.pieces.subarray(PIECE_FIELDS, this.last + PIECE_FIELDS);
    let busy = 0;
    for (let at = 0; at < pieces.length; at += PIECE_FIELDS) {
      const outside =
        Math.max(0, this.pixels.from - pieces[at + PIECE.start]) + Math.max(0, pieces[at + PIECE.end] - this.pixels.to);
      busy += pieces[at + PIECE.busy] - outside;
    }
    return { pieces, busy };
  }
}

function join(pieces: Float64Array, at: number, end: number, busy: number, span: number, longest: number): void {
  pieces[at + PIECE.end] = end;
  pieces[at + PIECE.busy] += busy;
  if (longest <= pieces[at + PIECE.longest]) return;
  pieces[at + PIECE.span] = span;
  pieces[at + PIECE.longest] = longest;
}

function addBlocks(blocks: Blocks, list: Int32Array, trackOfLane: (Track | null)[], pixels: Parts): void {
  const { lane, from, to, busy, longest, longestSpan } = blocks;
  const { from: left, to: right, width } = pixels;
  for (let at = 0; at < list.length; at++) {
    const block = list[at];
    const track = trackOfLane[lane[block]];
    if (!track || busy[block] === 0 || from[block] >= right || to[block] <= left) continue;
    const isBlur = to[block] - from[block] <= WIDEST_BLUR_PIXELS * width && longest[block] < width;
    const { pieces, last } = track;
    if (!isBlur || from[block] < left || to[block] > right) {
      checkpoint();
      track.addIntervals(blocks.intervals(block));
    } else if (pieces[last + PIECE.merged] === 1 && from[block] < pieces[last + PIECE.openUntil]) {
      // Nearly every block when zoomed out, so it is kept clear of `add`.
      join(pieces, last, to[block], busy[block], longestSpan[block], longest[block]);
    } else {
      track.add(from[block], to[block], busy[block], longestSpan[block], longest[block]);
    }
  }
}

export function tracksOf(snapshot: Snapshot, lanes: number[], pixels: Parts): { pieces: Float64Array; busy: number }[] {
  const trackOfLane: (Track | null)[] = snapshot.store.lanes.names.map(() => null);
  for (const lane of lanes) trackOfLane[lane] = new Track(pixels);
  for (const list of blocksIn(snapshot, pixels)) addBlocks(snapshot.store.blocks, list, trackOfLane, pixels);
  return lanes.map((lane) => (trackOfLane[lane] as Track).finish());
}
