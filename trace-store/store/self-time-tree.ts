// The self-time tree has two levels. Its leaves are blocks (blocks.ts), each a few hundred switches on one lane. Above
// them, time is cut into stretches, and a stretch has one row for each span that was active in it.
//
// Invariants: the stretches tile all time; each lists every block that overlaps it; a stretch never changes. So any
// measure in any range is the rows of the stretches inside it plus a sweep of the two that its ends cut, and a block
// that arrives late costs a sweep of only the stretches that it overlaps.
import type { Kernel } from '../kernel/kernel.ts';
import type { Blocks } from './blocks.ts';
import { firstAbove } from './growing.ts';
import { HEAP_LANE } from './lanes.ts';
import { type SpanRecords, STARTED } from './spans.ts';

/** Corrected time is kept in whole units, so that its sums are exact and the same in any order. */
export const CORRECTED_UNITS_PER_US = 6400;

/** A stretch's edges then fit the processor's cache, and sweeping one for a range's end takes under a millisecond. */
const STRETCH_ENTRIES = 32_768;
/** A block that crosses into a stretch is decoded for it too; this bounds that waste with many lanes. */
const NEW_ENTRIES_PER_CARRIED = 6;
/** The kernel's sort keys have room for no more. */
const LONGEST_STRETCH = 2 ** 37;

/** The kernel's rows, field by field. */
const FIELDS = { span: 0, ticks: 1, bytes: 2, count: 3, freed: 4, endPlusOne: 5, corrected: 6 };
export type RowField = Exclude<keyof typeof FIELDS, 'span'>;

/** [from, to) in ticks. */
interface Cut {
  from: number;
  to: number;
  blocks: number[];
}

export interface Stretch extends Cut {
  /** The tick from which `endPlusOne` counts. */
  origin: number;
  spans: Uint32Array;
  /** Null where every row has 0. */
  columns: Record<RowField, Uint32Array | Float64Array | null>;
  /** Spans that had not started: their time counts only once they have. */
  unstarted: Uint32Array;
}

export class SelfTimeTree {
  ticksPerUs = 1;
  private stretches: readonly Stretch[];
  private sweptBlocks = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly blocks: Blocks,
    private readonly spans: SpanRecords,
  ) {
    this.stretches = [this.summarise({ from: 0, to: Number.POSITIVE_INFINITY, blocks: [] })];
  }

  /** Takes in the blocks sealed since the last call. */
  update(): readonly Stretch[] {
    const { blocks, stretches } = this;
    const starts = stretches.map(({ from }) => from);
    const arrivals: number[][] = stretches.map(() => []);
    for (let block = this.sweptBlocks; block < blocks.count; block++) {
      for (let at = firstAbove(starts, blocks.from[block]) - 1; starts[at] <= blocks.to[block]; at++) {
        arrivals[at].push(block);
      }
    }
    this.stretches = stretches.flatMap((stretch, at) => {
      if (arrivals[at].length === 0 && !stretch.unstarted.some((span) => this.spans.has(span, STARTED))) return stretch;
      return this.cut(stretch.from, stretch.to, stretch.blocks.concat(arrivals[at])).map((cut) => this.summarise(cut));
    });
    this.sweptBlocks = blocks.count;
    return this.stretches;
  }

  /** Stretches that tile [from, to): those inside it as they are, and the parts of those that its ends cut. */
  within(stretches: readonly Stretch[], from: number, to: number): Stretch[] {
    return stretches
      .filter((stretch) => stretch.from < to && stretch.to > from && from < to)
      .map((stretch) => {
        if (stretch.from >= from && stretch.to <= to) return stretch;
        const part = { from: Math.max(from, stretch.from), to: Math.min(to, stretch.to) };
        const overlaps = (block: number) => this.blocks.from[block] < part.to && this.blocks.to[block] >= part.from;
        return this.summarise({ ...part, blocks: stretch.blocks.filter(overlaps) });
      });
  }

  /** Calls `take` for each run of ticks in which one span ran at a time, with no pause above `longestPause`. */
  serialRuns(stretches: readonly Stretch[], longestPause: number, take: (from: number, to: number) => void): void {
    stretches.forEach((stretch, index) => {
      this.sweep(stretch);
      const count = this.kernel.call.writeSerialRuns(longestPause, index === 0, index === stretches.length - 1);
      const runs = this.kernel.doubles.subarray(this.kernel.call.columnAddress() >>> 3);
      for (let run = 0; run < count; run++) take(runs[run * 2], runs[run * 2 + 1]);
    });
  }

  private cut(from: number, to: number, unsorted: number[]): Cut[] {
    const { from: blockFrom, to: blockTo, entries } = this.blocks;
    const waiting = unsorted.sort((a, b) => blockFrom[a] - blockFrom[b] || a - b);
    const cuts: Cut[] = [];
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
      cuts.push({ from: start, to: end, blocks: taken });
      carried = taken.filter((block) => blockTo[block] >= end);
      start = end;
    }
    return cuts;
  }

  /** Runs the kernel over the part of the cut that has blocks, and returns where that begins. */
  private sweep(cut: Cut): number {
    const { blocks, kernel } = this;
    let first = Number.POSITIVE_INFINITY;
    let last = 0;
    let entries = 0;
    for (const block of cut.blocks) {
      first = Math.min(first, blocks.from[block]);
      last = Math.max(last, blocks.to[block]);
      entries += blocks.entries[block];
    }
    const origin = cut.blocks.length > 0 ? Math.max(cut.from, first) : cut.from;
    kernel.call.beginSweep(origin, Math.max(origin, Math.min(cut.to, last + 1)), entries);
    const summary = kernel.call.blockSummaryAddress() >>> 3;
    for (const block of cut.blocks) {
      kernel.call.sweepBlock(blocks.load(block), blocks.from[block], blocks.lane[block] !== HEAP_LANE);
      const { doubles } = kernel;
      blocks.busy[block] = doubles[summary];
      blocks.longest[block] = doubles[summary + 1];
      blocks.longestSpan[block] = doubles[summary + 2];
    }
    return origin;
  }

  private summarise(cut: Cut): Stretch {
    const { kernel } = this;
    const origin = this.sweep(cut);
    const rows = kernel.call.finishSweep();
    const at = kernel.call.columnAddress() >>> 0;
    const words = (count: number) => kernel.words.slice(at / 4, at / 4 + count);
    const column = (field: number) => {
      const width = kernel.call.writeColumn(field, CORRECTED_UNITS_PER_US / this.ticksPerUs);
      return width === 0 ? null : width === 4 ? words(rows) : kernel.doubles.slice(at / 8, at / 8 + rows);
    };
    kernel.call.writeColumn(FIELDS.span, 0);
    return {
      ...cut,
      origin,
      spans: words(rows),
      unstarted: words(kernel.call.writeUnstarted()),
      columns: {
        ticks: column(FIELDS.ticks),
        bytes: column(FIELDS.bytes),
        count: column(FIELDS.count),
        freed: column(FIELDS.freed),
        endPlusOne: column(FIELDS.endPlusOne),
        corrected: column(FIELDS.corrected),
      },
    };
  }
}
