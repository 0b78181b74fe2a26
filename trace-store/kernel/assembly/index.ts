// The kernel: the loops that run once a row, in AssemblyScript. The build writes ../interface.ts from these exports.
import { BLOCK_INPUT } from './blocks';
import { INTERVALS } from './intervals';
import { allocate, newGrowable } from './memory';
import { BLOCK_SUMMARY } from './sweep';

export { activityAddress, excludeFromCpu, takeLowestChanged } from './activity';
export { addInterval, newLane, sealLane, setLongestPause } from './blocks';
export { checksum } from './checksum';
export * from './column-passes';
export { seedHashes } from './hash-table';
export { readIntervals } from './intervals';
export * from './key-passes';
export { searchLabels } from './label-search';
export { extendLabel, labelCount, labelDirectory } from './labels';
export { usedBytes } from './memory';
export { compress, compressionRoom } from './snappy';
export {
  addArgument,
  endSpan,
  relabelledAddress,
  reserveSpan,
  spanCount,
  spanDirectory,
  startSpan,
  watchSpans,
} from './spans';
export { nextPossibleUrl, searchStrings } from './string-search';
export { internString, replaceString, stringAddress, stringCount } from './strings';
export { beginSweep, sweepBlock } from './sweep';
export { finishSweep, periodsAddress, serialSummaryAddress } from './sweep-edges';
export { columnAddress, finishRows, rowCount, writeField } from './sweep-rows';
export { copyArguments, copyStrings, textCopiesAddress } from './text-copies';
export { releaseAllHeld, setHeapLane } from './threads';
export {
  defineTracePhase,
  readTraceEvents,
  traceEventArguments,
  traceEventBatch,
  traceEventOwners,
  traceEventRows,
} from './trace-events';
export { beginNesting, finishNesting, looseIntervals, nestEvents, setNestingClock } from './trace-events-nesting';
export * from './tree-passes';
export { configureTurbopack, decodeRows, decodeTrimmedRow, forgetCurrentThread, stopAddress } from './turbopack';
export { differencesRoom, readDifferences, writeDifferences } from './turbopack-differences';
export { beginTurbopackRun, turbopackClock } from './turbopack-state';
export { rewriteBlock } from './withdrawal';

const scratch = newGrowable();
const input = newGrowable();

/** Temporary memory, valid until this is called again. */
export function scratchAddress(bytes: u32): usize {
  return scratch.reserve(<u64>bytes + 64, 0);
}

/** Room for the rows being decoded; the first `kept` bytes move with it. */
export function inputAddress(bytes: u32, kept: u32): usize {
  return input.reserve(bytes, kept);
}

/** Allocates zeroed memory that is never freed. */
export function reserveBytes(bytes: f64): usize {
  return allocate(<u64>bytes);
}

export function blockInputAddress(): usize {
  return BLOCK_INPUT;
}

export function blockSummaryAddress(): usize {
  return BLOCK_SUMMARY;
}

export function intervalsAddress(): usize {
  return INTERVALS;
}
