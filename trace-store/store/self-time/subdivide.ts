// Decides where time is cut into stretches.
import type { Blocks } from './blocks.ts';

/** A stretch's edges then fit the processor's cache, and sweeping one for a range's end takes about a millisecond. */
const STRETCH_ENTRIES = 32_768;
/** A block that overlaps two stretches is decoded twice. With many lanes, this makes stretches longer to limit that. */
const NEW_ENTRIES_PER_CARRIED = 6;
/** The kernel's sort keys have room for no more ticks. */
const LONGEST_STRETCH = 2 ** 37;

/** The extent of a stretch: [from, to) in ticks, with every block that overlaps it, in the order of their starts. */
export interface Tile {
  from: number;
  to: number;
  blocks: Int32Array;
}

/** Tiles that cover [from, to). Sorts the blocks. */
export function subdivide(
  { from: blockFrom, to: blockTo, entries }: Blocks,
  from: number,
  to: number,
  blocks: number[],
): Tile[] {
  const waiting = blocks.sort((a, b) => blockFrom[a] - blockFrom[b] || a - b);
  const tiles: Tile[] = [];
  let carried: number[] = [];
  let next = 0;
  for (let start = from; start < to; ) {
    const taken = carried;
    const latestEnd = (taken.length > 0 ? start : Math.max(start, blockFrom[waiting[next]])) + LONGEST_STRETCH;
    let wanted = Math.max(STRETCH_ENTRIES, NEW_ENTRIES_PER_CARRIED * taken.reduce((sum, b) => sum + entries[b], 0));
    let lastStart = start;
    for (; next < waiting.length; next++) {
      const block = waiting[next];
      if (blockFrom[block] >= latestEnd || (wanted <= 0 && blockFrom[block] > lastStart)) break;
      taken.push(block);
      wanted -= entries[block];
      lastStart = Math.max(start, blockFrom[block]);
    }
    let end = next < waiting.length ? blockFrom[waiting[next]] : to;
    if (end > latestEnd && taken.some((block) => blockTo[block] >= latestEnd)) end = latestEnd;
    tiles.push({ from: start, to: end, blocks: Int32Array.from(taken) });
    carried = taken.filter((block) => blockTo[block] >= end);
    start = end;
  }
  return tiles;
}
