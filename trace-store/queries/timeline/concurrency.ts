// How many threads ran, on average, in each part of a range. A block that lies within one part answers from its
// summary; only the others are decoded, so the cost follows the screen and not the zoom.
import type { ConcurrencyRequest } from '../../protocol/index.ts';
import type { BlockIndex } from '../../store/indexes.ts';
import type { Blocks } from '../../store/self-time/blocks.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { blocksIn, Parts } from './clock-parts.ts';
import { type Sketches, SLICES, sketchesOf } from './sketches.ts';

/** A sketch is used only if its slices are at most this many parts wide, since time is spread evenly over each. */
const WIDEST_SLICE = 2;

export function concurrency(snapshot: Snapshot, { parts: count, rough, ...range }: ConcurrencyRequest): Float64Array {
  const parts = new Parts(snapshot, range, count);
  const ticks = new Float64Array(count);
  if (!(parts.width > 0)) return ticks;
  const sketches = rough ? sketchesOf(snapshot) : null;
  for (const list of blocksIn(snapshot, parts)) addBlocks(snapshot.store.blocks, sketches, list, parts, ticks);
  for (let part = 0; part < count; part++) ticks[part] /= parts.width;
  return ticks;
}

function addBlocks(blocks: Blocks, sketches: Sketches | null, list: Int32Array, parts: Parts, ticks: Float64Array) {
  const { from, to, busy } = blocks;
  const { from: first, to: last, width } = parts;
  // The part in which the first block starts, or the one before it, whatever the rounding.
  let part =
    list.length > 0 ? Math.max(0, Math.min(ticks.length, Math.floor((from[list[0]] - first) / width)) - 1) | 0 : 0;
  for (let at = 0; at < list.length; at++) {
    const block = list[at];
    if (busy[block] === 0 || from[block] >= last || to[block] <= first) continue;
    while (part < ticks.length - 1 && from[block] >= first + (part + 1) * width) part++;
    if (from[block] >= first && to[block] <= first + (part + 1) * width) ticks[part] += busy[block];
    else if (sketches?.has(block) && to[block] - from[block] <= SLICES * WIDEST_SLICE * width) {
      const slicesPerTick = SLICES / (to[block] - from[block]);
      const slicesBefore = (first + part * width - from[block]) * slicesPerTick;
      shareOutSketch(sketches, block, slicesBefore, width * slicesPerTick, part, ticks);
    } else shareOut(blocks, block, parts, part, ticks);
  }
}

/** `slice` is where `part` begins, counted in the block's slices. */
function shareOutSketch(
  sketches: Sketches,
  block: BlockIndex,
  slice: number,
  slicesPerPart: number,
  part: number,
  ticks: Float64Array,
): void {
  for (let before = sketches.ranIn(block, slice); slice < SLICES && part < ticks.length; part++) {
    slice += slicesPerPart;
    const after = sketches.ranIn(block, slice);
    ticks[part] += after - before;
    before = after;
  }
}

/** Spreads a block's running time over the parts. The last part gets the remainder, so it needs no decoding. */
function shareOut(blocks: Blocks, block: BlockIndex, { from, width }: Parts, firstPart: number, ticks: Float64Array) {
  let lastPart = firstPart;
  while (lastPart < ticks.length && blocks.to[block] > from + (lastPart + 1) * width) lastPart++;
  const intervals = blocks.intervals(block, from + lastPart * width);
  let [at, ended, shared] = [0, 0, 0];
  for (let part = firstPart; part <= lastPart; part++) {
    const partStart = from + part * width;
    for (; at < intervals.length && intervals[at + 1] <= partStart; at += 3) ended += intervals[at + 1] - intervals[at];
    const before = ended + (at < intervals.length ? Math.max(0, partStart - intervals[at]) : 0);
    if (part > firstPart) ticks[part - 1] += before - shared;
    shared = before;
  }
  // A span that has started since the sweep is in the intervals, and not yet in the summary.
  if (lastPart < ticks.length) ticks[lastPart] += Math.max(0, blocks.busy[block] - shared);
}
