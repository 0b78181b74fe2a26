// Keeps the sealed blocks of every lane: their bytes, which only the kernel can read, and a column for each fact about
// them. They live outside the kernel's memory, which ends at 4 GB.

import { withRoom } from '../../base/arrays.ts';
import type { Address, Kernel } from '../../kernel/kernel.ts';
import type { BlockIndex, LaneIndex, SpanIndex } from '../indexes.ts';
import type { BlockBytes } from './block-bytes.ts';
import { HEAP_LANE, type Lanes } from './lanes.ts';

/** What it takes to read a block on any thread that has the chunks: these six numbers, block after block. */
export const FACT = { from: 0, to: 1, entries: 2, hasIntervals: 3, place: 4, length: 5 };
export const FACTS_PER_BLOCK = 6;

const byPlace = (blocks: Int32Array): Int32Array => blocks.slice().sort();

export class Blocks {
  count = 0;
  lane = new Int32Array(0);
  /** In ticks; both ends belong to the block. */
  from = new Float64Array(0);
  to = new Float64Array(0);
  entries = new Int32Array(0);
  /** Written when the block is swept: its running ticks, its longest interval and that interval's span. */
  busy = new Float64Array(0);
  longest = new Float64Array(0);
  longestSpan = new Int32Array(0);
  /** 0, or for a replaced block, how many blocks there were just after. Snapshots with fewer still use it. */
  replacedBefore = new Int32Array(0);

  /** By lane: its blocks in which anything ran. */
  readonly runningByLane: number[] = [];

  private place = new Float64Array(0);
  private length = new Int32Array(0);
  private readonly replaced: number[] = [];
  private readonly intervalsAt: number;

  constructor(
    private readonly kernel: Kernel,
    readonly bytes: BlockBytes,
  ) {
    this.intervalsAt = kernel.call.intervalsAddress() >>> 3;
  }

  add(lane: LaneIndex, from: number, to: number, bytes: Address, length: number, entries: number): void {
    const block = this.count;
    if (block === this.length.length) this.grow();
    this.place[block] = this.bytes.add(new Uint8Array(this.kernel.bytes.buffer, bytes >>> 0, length));
    this.length[block] = length;
    this.lane[block] = lane;
    this.runningByLane[lane] ??= 0;
    this.from[block] = from;
    this.to[block] = to;
    this.entries[block] = entries;
    this.count++;
  }

  private grow(): void {
    const room = this.count + 1;
    this.lane = withRoom(this.lane, room);
    this.from = withRoom(this.from, room);
    this.to = withRoom(this.to, room);
    this.entries = withRoom(this.entries, room);
    this.busy = withRoom(this.busy, room);
    this.longest = withRoom(this.longest, room);
    this.longestSpan = withRoom(this.longestSpan, room);
    this.replacedBefore = withRoom(this.replacedBefore, room);
    this.place = withRoom(this.place, room);
    this.length = withRoom(this.length, room);
  }

  /** The facts of these blocks, sorted by where their bytes are stored. */
  facts(unordered: Int32Array): Float64Array {
    const blocks = byPlace(unordered);
    const facts = new Float64Array(blocks.length * FACTS_PER_BLOCK);
    for (let index = 0, at = 0; index < blocks.length; index++, at += FACTS_PER_BLOCK) {
      const block = blocks[index];
      facts[at + FACT.from] = this.from[block];
      facts[at + FACT.to] = this.to[block];
      facts[at + FACT.entries] = this.entries[block];
      facts[at + FACT.hasIntervals] = this.lane[block] === HEAP_LANE ? 0 : 1;
      facts[at + FACT.place] = this.place[block];
      facts[at + FACT.length] = this.length[block];
    }
    return facts;
  }

  /** `summaries` has the kernel's three figures for each of `blocks`, in the order of their `facts`. */
  noteSummaries(blocks: Int32Array, summaries: Float64Array): void {
    byPlace(blocks).forEach((block, at) => {
      // Running time only grows, as spans start; less comes from a sweep that is out of date.
      if (summaries[at * 3] < this.busy[block] || this.replacedBefore[block] > 0) return;
      if (this.busy[block] === 0 && summaries[at * 3] > 0) this.runningByLane[this.lane[block]]++;
      this.busy[block] = summaries[at * 3];
      this.longest[block] = summaries[at * 3 + 1];
      this.longestSpan[block] = summaries[at * 3 + 2];
    });
  }

  /** Replaces each block in which the span has time within [from, to) by one in which it has none. */
  withdraw(span: SpanIndex, from: number, to: number, lanes: Lanes): void {
    for (let block = this.count - 1; block >= 0; block--) {
      if (this.to[block] <= from || this.from[block] >= to || this.replacedBefore[block] > 0) continue;
      this.bytes.load(this.kernel, this.place[block], this.length[block]);
      const lane = lanes.address(this.lane[block]);
      if (this.kernel.call.rewriteBlock(lane, this.length[block], this.from[block], span, from, to)) {
        this.replacedBefore[block] = this.count;
        this.replaced.push(block);
        if (this.busy[block] > 0) this.runningByLane[this.lane[block]]--;
      }
    }
  }

  /** The blocks replaced since the last call. */
  takeReplaced(): number[] {
    return this.replaced.splice(0);
  }

  /**
   * The block's intervals of self time, each as start tick, end tick and span. Good until the next call.
   * Those after the tick `until` may be left out.
   */
  intervals(block: BlockIndex, until = this.to[block]): Float64Array {
    this.bytes.load(this.kernel, this.place[block], this.length[block]);
    const count = this.kernel.call.readIntervals(this.length[block], this.from[block], Math.min(until, this.to[block]));
    return this.kernel.doubles.subarray(this.intervalsAt, this.intervalsAt + count * 3);
  }
}
