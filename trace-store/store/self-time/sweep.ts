// Runs the kernel's sweep (kernel/assembly/sweep.ts) over the blocks of one stretch, on whichever thread.
import {
  BYTES_FIELD,
  CORRECTED_FIELD,
  COUNT_FIELD,
  END_FIELD,
  FREED_FIELD,
  SPAN_FIELD,
  TICKS_FIELD,
} from '../../kernel/assembly/layout.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import { FACT, FACTS_PER_BLOCK, loadBlock } from './blocks.ts';

/** Corrected time is kept in whole units, so that its sums are exact and the same in any order. */
export const CORRECTED_UNITS_PER_US = 6400;

export type RowField = 'ticks' | 'bytes' | 'count' | 'freed' | 'endPlusOne' | 'corrected';

export interface SweepJob {
  /** [from, to) in ticks. */
  from: number;
  to: number;
  /** From `Blocks.facts`. */
  facts: Float64Array;
  spanCount: number;
  ticksPerUs: number;
}

/** When more than one span ran at once, in ticks. */
export interface Overlaps {
  from: number;
  to: number;
  /** No time between two of them is longer. */
  longestGap: number;
}

/** One row for each span that was active. */
export interface Rows {
  /** The tick from which `endPlusOne` counts. */
  origin: number;
  spans: Uint32Array;
  /** Null where every row has 0. */
  columns: Record<RowField, Uint32Array | Float64Array | null>;
  /** Spans that had not started: their time counts only once they have. */
  unstarted: Uint32Array;
  overlaps: Overlaps | null;
}

export interface Swept {
  rows: Rows;
  blockSummaries: Float64Array;
}

/** Sweeps the part of the job's time that has blocks, and leaves the result in the kernel. */
export function sweepBlocks(kernel: Kernel, chunks: readonly Uint8Array[], job: SweepJob) {
  const { facts } = job;
  let first = facts.length > 0 ? Number.POSITIVE_INFINITY : job.from;
  let last = 0;
  let entries = 0;
  for (let at = 0; at < facts.length; at += FACTS_PER_BLOCK) {
    first = Math.min(first, facts[at + FACT.from]);
    last = Math.max(last, facts[at + FACT.to]);
    entries += facts[at + FACT.entries];
  }
  const origin = Math.max(job.from, first);
  kernel.call.beginSweep(origin, Math.max(origin, Math.min(job.to, last + 1)), entries, job.spanCount);
  const summaryAt = kernel.call.blockSummaryAddress() >>> 3;
  const blockSummaries = new Float64Array((facts.length / FACTS_PER_BLOCK) * 3);
  for (let at = 0, written = 0; at < facts.length; at += FACTS_PER_BLOCK) {
    loadBlock(kernel, chunks, facts[at + FACT.place], facts[at + FACT.length]);
    kernel.call.sweepBlock(facts[at + FACT.length], facts[at + FACT.from], facts[at + FACT.hasIntervals] === 1);
    for (let figure = 0; figure < 3; figure++) blockSummaries[written++] = kernel.doubles[summaryAt + figure];
  }
  return { origin, blockSummaries };
}

export function sweepToRows(kernel: Kernel, chunks: readonly Uint8Array[], job: SweepJob): Swept {
  const { origin, blockSummaries } = sweepBlocks(kernel, chunks, job);
  const count = kernel.call.finishSweep();
  const [from, to, longestGap] = kernel.doubles.subarray(kernel.call.overlapsAddress() >>> 3);
  const overlaps = to > 0 ? { from: origin + from, to: origin + to, longestGap } : null;
  const at = kernel.call.columnAddress() >>> 0;
  const words = (length: number) => kernel.words.slice(at / 4, at / 4 + length);
  const column = (field: number) => {
    const width = kernel.call.writeColumn(field, CORRECTED_UNITS_PER_US / job.ticksPerUs);
    return width === 0 ? null : width === 4 ? words(count) : kernel.doubles.slice(at / 8, at / 8 + count);
  };
  kernel.call.writeColumn(SPAN_FIELD, 0);
  const spans = words(count);
  const unstarted = words(kernel.call.writeUnstarted());
  const columns = {
    ticks: column(TICKS_FIELD),
    bytes: column(BYTES_FIELD),
    count: column(COUNT_FIELD),
    freed: column(FREED_FIELD),
    endPlusOne: column(END_FIELD),
    corrected: column(CORRECTED_FIELD),
  };
  return { rows: { origin, spans, columns, unstarted, overlaps }, blockSummaries };
}
