// What the general decoder and its quick paths share: the tags, the clock, and the spans behind the file's ids.

import { newIdMap } from './id-map';
import { cellOf } from './labels';
import { BLOCKING_STRING, STARTED, THREAD_STRING, TRUE_STRING } from './layout';
import { addSpan, reserveSpan, spanAt, startSpan } from './spans';
import { forgetAll } from './threads';

/** Tags as in v0; v1 numbers its last two rows otherwise. */
export const START: u32 = 0;
export const END: u32 = 1;
export const ENTER: u32 = 2;
export const EXIT: u32 = 3;
export const EVENT: u32 = 4;
export const RECORD: u32 = 5;
export const ALLOCATION: u32 = 6;
export const COUNTERS: u32 = 7;
export const SAMPLE: u32 = 8;
export const TIME_BASE: u32 = 9;

/** 285 years; any later time is damage. */
export const TIME_BITS: u64 = 53;

export let spanIds = newIdMap();

/** Added to every time in the file. */
export let origin: i64 = 0;
/** The time of the last row that had one. */
export let clock: i64 = 0;

export function setClock(time: i64): void {
  clock = time;
}

export function turbopackClock(): f64 {
  return <f64>(clock - origin);
}

/** What follows is another process's trace, with ids of its own and a clock that starts at `time`. */
export function beginTurbopackRun(time: f64): void {
  if (spanIds.added) spanIds = newIdMap();
  forgetAll();
  origin = <i64>time;
  clock = origin;
}

export function spanOf(id: u64): u32 {
  const place = spanIds.place(id);
  if (!load<u32>(place)) store<u32>(place, reserveSpan());
  return load<u32>(place);
}

export function onlyWaits(label: u32): bool {
  let cell = cellOf(label);
  for (; cell.previous; cell = cellOf(cell.previous))
    if (cell.key === BLOCKING_STRING && cell.value === TRUE_STRING) return true;
  return cell.value === THREAD_STRING || cell.value === BLOCKING_STRING;
}

/** `parentId` is 0 at the top level. */
export function startSpanWithId(id: u64, parentId: u64, time: i64, label: u32, waits: bool): void {
  const parent = parentId ? spanOf(parentId) : 0;
  const place = spanIds.place(id);
  let span = load<u32>(place);
  // An id that has started before is being used again.
  if (!span || spanAt(span).state & STARTED) span = reserveSpan();
  store<u32>(place, span);
  startSpan(span, parent, <f64>time, label, waits);
}

/** As `startSpanWithId`, with a shortcut for the usual case: a new span whose parent is known. */
export function startSpanWithShortId(id: u32, parentId: u32, time: i64, label: u32, waits: bool): void {
  const parent = spanIds.peek(parentId);
  if (parent) {
    const place = spanIds.place(id);
    if (!load<u32>(place)) {
      store<u32>(place, addSpan(parent, <f64>time, label, waits));
      return;
    }
  }
  startSpanWithId(id, parentId, time, label, waits);
}
