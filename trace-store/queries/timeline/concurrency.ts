// How many threads ran, on average, in each part of a range. A block that lies within one part answers from its
// summary; only the others are decoded, so the cost follows the screen and not the zoom.
import type { ParamsOf } from '../../protocol/index.ts';
import type { Blocks } from '../../store/self-time/blocks.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { forBlocksIn, Parts } from './clock-parts.ts';

export function concurrency(snapshot: Snapshot, { parts: count, ...range }: ParamsOf<'concurrency'>): Float64Array {
  const parts = new Parts(snapshot, range, count);
  const ticks = new Float64Array(count);
  if (!(parts.width > 0)) return ticks;
  forBlocksIn(snapshot, parts, (list) => addBlocks(snapshot.store.blocks, list, parts, ticks));
  for (let part = 0; part < count; part++) ticks[part] /= parts.width;
  return ticks;
}

function addBlocks(blocks: Blocks, list: Int32Array, parts: Parts, ticks: Float64Array): void {
  const { from, to, busy } = blocks;
  const { from: first, to: last, width } = parts;
  // One too low at most, whatever the rounding.
  let part =
    list.length > 0 ? Math.max(0, Math.min(ticks.length, Math.floor((from[list[0]] - first) / width)) - 1) | 0 : 0;
  for (let at = 0; at < list.length; at++) {
    const block = list[at];
    if (busy[block] === 0 || from[block] >= last || to[block] <= first) continue;
    while (part < ticks.length - 1 && from[block] >= first + (part + 1) * width) part++;
    if (from[block] >= first && to[block] <= first + (part + 1) * width) ticks[part] += busy[block];
    else shareOut(blocks, block, parts, part, ticks);
  }
}

/** What the block has in the part where it ends is what the others leave, so it is decoded only up to there. */
function shareOut(blocks: Blocks, block: number, { from, width }: Parts, firstPart: number, ticks: Float64Array): void {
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
