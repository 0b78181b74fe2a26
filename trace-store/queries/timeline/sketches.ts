// A sketch is a block at low resolution: its time in 16 equal slices, each with how long the lane had run by its end,
// and the span that ran at its middle. With many threads, a screen holds tens of thousands of blocks that are a few
// pixels wide, too many to decode in a frame. Their sketches look the same, and take a twentieth of the blocks' memory.

import { withRoom } from '../../base/arrays.ts';
import type { BlockIndex, SpanIndex } from '../../store/indexes.ts';
import type { Blocks } from '../../store/self-time/blocks.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { remembered } from '../remembered.ts';
import { ALL_TICKS, blocksIn } from './clock-parts.ts';

export const SLICES = 16;
/** With fewer threads, decoding is quick enough. */
const FEWEST_THREADS = 6;
/** A shorter block is as quick to decode. */
const FEWEST_ENTRIES = 64;
/** 40 MB of sketches. Later blocks are decoded. */
const MOST_BLOCKS = 400_000;
const WHOLE_SHARE = 0xffff;

export class Sketches {
  /** By slice: the span that ran at its middle, or one close to that. */
  private spans = new Int32Array(0);
  /** By slice: the share of the block's running time that has passed at its end. */
  private shares = new Uint16Array(0);
  /** By block: its running ticks when it was sketched. They grow if a span that ran in it starts later in the file. */
  private busy = new Float64Array(0);

  constructor(private readonly blocks: Blocks) {}

  has(block: BlockIndex): boolean {
    return block < this.busy.length && this.busy[block] === this.blocks.busy[block];
  }

  /** The ticks for which the lane ran in the block's first `slices`, which need not be a whole number. */
  ranIn(block: BlockIndex, slices: number): number {
    if (slices <= 0) return 0;
    if (slices >= SLICES) return this.busy[block];
    const whole = slices | 0;
    const before = whole === 0 ? 0 : this.shares[block * SLICES + whole - 1];
    const share = before + (this.shares[block * SLICES + whole] - before) * (slices - whole);
    return (share * this.busy[block]) / WHOLE_SHARE;
  }

  spanIn(block: BlockIndex, slice: number): SpanIndex {
    return this.spans[block * SLICES + slice];
  }

  makeRoom(blockCount: number): void {
    this.busy = withRoom(this.busy, blockCount);
    this.spans = withRoom(this.spans, blockCount * SLICES);
    if (this.shares.length === this.spans.length) return;
    const shares = new Uint16Array(this.spans.length);
    shares.set(this.shares);
    this.shares = shares;
  }

  add(block: BlockIndex): void {
    const { blocks, spans, shares } = this;
    const intervals = blocks.intervals(block);
    const [from, busy] = [blocks.from[block], blocks.busy[block]];
    const sliceTicks = (blocks.to[block] - from) / SLICES;
    for (let slice = 0, at = 0, ran = 0, span = intervals[2]; slice < SLICES; slice++) {
      const start = from + slice * sliceTicks;
      const end = start + sliceTicks;
      for (const first = at; at < intervals.length && intervals[at] < end; at += 3) {
        ran += Math.min(end, intervals[at + 1]) - Math.max(start, intervals[at]);
        // Nothing may have run in the first half, and a span from an earlier slice must not stand for this one.
        if (at === first || intervals[at] <= start + sliceTicks / 2) span = intervals[at + 2];
        if (intervals[at + 1] > end) break;
      }
      spans[block * SLICES + slice] = span;
      shares[block * SLICES + slice] = Math.round(Math.min(1, ran / busy) * WHOLE_SHARE);
    }
    this.busy[block] = busy;
  }
}

const sketchesOfBlocks = remembered((blocks: Blocks) => new Sketches(blocks));

/** The sketches made so far. They stay valid as the trace grows, since a block never changes. */
export const sketchesOf = ({ store }: Snapshot): Sketches => sketchesOfBlocks(store.blocks);

/** Makes the sketches in short steps, while the worker is idle. */
export function* sketchBlocks(snapshot: Snapshot): Generator<void> {
  if (snapshot.threadCount < FEWEST_THREADS) return;
  const { blocks } = snapshot.store;
  const sketches = sketchesOf(snapshot);
  sketches.makeRoom(Math.min(snapshot.blockCount, MOST_BLOCKS));
  for (const list of blocksIn(snapshot, ALL_TICKS)) {
    for (const block of list) {
      const isWorthIt = block < MOST_BLOCKS && blocks.busy[block] > 0 && blocks.entries[block] >= FEWEST_ENTRIES;
      if (isWorthIt && !sketches.has(block)) sketches.add(block);
    }
    yield;
  }
}
