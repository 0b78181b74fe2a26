// One byte for each span, which says whether its intervals count as self time and as CPU time. That is all that a sweep
// needs, so only this table is copied to the sweeping thread.
import { DIRECTORY_BYTES, newRecordAt, recordAt } from './paged';

const ONLY_WAITS: i8 = 1;
const RUNS: i8 = -1;
/** Has self time, which is not CPU time: an async span, say. */
const LASTS: i8 = -2;

const ACTIVITY = memory.data(DIRECTORY_BYTES, 16);
let lowestChanged: u32 = 0;

/** Makes room for the span; until it starts, its byte is 0. */
export function activityAddress(span: u32): usize {
  return newRecordAt(ACTIVITY, span, 1);
}

export function setActivity(span: u32, waits: bool): void {
  store<i8>(recordAt(ACTIVITY, span, 1), waits ? ONLY_WAITS : RUNS);
  if (span < lowestChanged) lowestChanged = span;
}

export function excludeFromCpu(span: u32): void {
  if (runMask(span)) store<i8>(recordAt(ACTIVITY, span, 1), LASTS);
}

/** The lowest span that has started since the last call, or `spanCount` as it was then. */
export function takeLowestChanged(spanCount: u32): u32 {
  const lowest = lowestChanged;
  lowestChanged = spanCount;
  return lowest;
}

export function hasStarted(span: u32): bool {
  return load<i8>(recordAt(ACTIVITY, span, 1)) !== 0;
}

/** All ones if the span's intervals are self time, else 0. */
export function runMask(span: u32): i32 {
  return <i32>load<i8>(recordAt(ACTIVITY, span, 1)) >> 1;
}

/** All ones if the span's self time is CPU time, else 0. */
export function cpuMask(span: u32): i32 {
  return -i32(load<i8>(recordAt(ACTIVITY, span, 1)) === RUNS);
}
