// Runs the kernel's sweep (kernel/assembly/sweep.ts) over the blocks of one stretch, on whichever thread.
import { BLOCK_INPUT_BYTES } from '../../kernel/assembly/layout.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import { type BlockBytes, chunkOf } from './block-bytes.ts';
import { FACT, FACTS_PER_BLOCK } from './blocks.ts';
import { fieldBytes, ROW_LAYOUT, type SerialSummary, type SweptRows } from './stretch.ts';

/** Corrected time is kept in whole units, so that its sums are exact and the same in any order. */
export const CORRECTED_UNITS_PER_US = 6400;

/** A thread pauses between two tasks; a longer pause than this ends a serial period. */
export const LONGEST_SERIAL_PAUSE_US = 1000;

export interface SweepJob {
  /** [from, to) in ticks. */
  from: number;
  to: number;
  /** From `Blocks.facts`. */
  facts: Float64Array;
  ticksPerUs: number;
}

export interface Swept {
  rows: SweptRows;
  blockSummaries: Float64Array;
}

/** Blocks up to this far apart are read in one call, since reading the gap costs no more than a second call. */
const WIDEST_GAP = 16 << 10;

/** Where the blocks end that are worth reading together with the one whose facts are at `first`. */
function endOfRun(facts: Float64Array, first: number): number {
  const start = facts[first + FACT.place];
  let end = start;
  for (let at = first; at < facts.length; at += FACTS_PER_BLOCK) {
    const place = facts[at + FACT.place];
    const next = place + facts[at + FACT.length];
    if (place - end > WIDEST_GAP || next - start > BLOCK_INPUT_BYTES || chunkOf(place) !== chunkOf(start)) break;
    end = next;
  }
  return end;
}

/** Sweeps the part of the job's time that has blocks, and leaves the result in the kernel. */
export function sweepBlocks(kernel: Kernel, bytes: BlockBytes, job: SweepJob) {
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
  kernel.call.beginSweep(origin, Math.max(origin, Math.min(job.to, last + 1)), entries);
  const summaryAt = kernel.call.blockSummaryAddress() >>> 3;
  const blockSummaries = new Float64Array((facts.length / FACTS_PER_BLOCK) * 3);
  for (let at = 0, written = 0, loadedFrom = 0, loadedTo = 0; at < facts.length; at += FACTS_PER_BLOCK) {
    const place = facts[at + FACT.place];
    if (place >= loadedTo) {
      loadedFrom = place;
      loadedTo = endOfRun(facts, at);
      bytes.load(kernel, place, loadedTo - place);
    }
    const hasIntervals = facts[at + FACT.hasIntervals] === 1;
    kernel.call.sweepBlock(place - loadedFrom, facts[at + FACT.length], facts[at + FACT.from], hasIntervals);
    for (let figure = 0; figure < 3; figure++) blockSummaries[written++] = kernel.doubles[summaryAt + figure];
  }
  kernel.call.finishSweep(LONGEST_SERIAL_PAUSE_US * job.ticksPerUs);
  return { origin, blockSummaries };
}

/** The start and the end of each serial period that the last sweep found, in ticks. */
export function serialPeriodsIn({ call, doubles }: Kernel): Float64Array {
  const first = call.periodsAddress() >>> 3;
  return doubles.subarray(first, first + doubles[call.serialSummaryAddress() >>> 3] * 2);
}

function serialSummaryIn(kernel: Kernel): SerialSummary {
  const periods = serialPeriodsIn(kernel);
  const [, longestInner, beginsAlone, endsAlone] = kernel.doubles.subarray(kernel.call.serialSummaryAddress() >>> 3);
  const outer = [...periods.subarray(0, 2), ...periods.subarray(Math.max(2, periods.length - 2))];
  return { outer, longestInner, beginsAlone: beginsAlone === 1, endsAlone: endsAlone === 1 };
}

/** With `toDisk`, the rows go to cold storage if it takes them. */
export function sweepToRows(kernel: Kernel, bytes: BlockBytes, job: SweepJob, toDisk: boolean): Swept {
  const { origin, blockSummaries } = sweepBlocks(kernel, bytes, job);
  const rowCount = kernel.call.rowCount();
  const at = kernel.call.columnAddress() >>> 0;
  const unstarted = kernel.words.slice(
    at / 4,
    at / 4 + kernel.call.finishRows(CORRECTED_UNITS_PER_US / job.ticksPerUs),
  );
  let end = at;
  const widths = ROW_LAYOUT.map((_, field) => {
    const width = kernel.call.writeField(field, end);
    end += fieldBytes(rowCount, width);
    return width;
  });
  const written = kernel.bytes.subarray(at, end);
  const data = (toDisk ? bytes.cold.put(written) : null) ?? new Uint8Array(written);
  return { rows: { origin, rowCount, widths, data, unstarted, serial: serialSummaryIn(kernel) }, blockSummaries };
}
