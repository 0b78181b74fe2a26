// Decodes Turbopack rows into spans and lanes. docs/formats.md has the bytes; ../../formats/turbopack.ts drives this.
import { takeEvent, takeSample } from './host';
import { newIdMap } from './id-map';
import { extendLabel } from './labels';
import { addArgument, endSpan, reserveSpan, STARTED, spanAt, startSpan } from './spans';
import { forget, forgetAll, holdAt, holdHeap, pop, push, runUntil, Thread, threadOf } from './threads';
import {
  BLOCKING,
  beginRow,
  cursor,
  ROW_WHOLE,
  readByte,
  readFlag,
  readNumber,
  readSmallNumber,
  readString,
  readValues,
  refuseRow,
  rowFault,
  THREAD,
  TRUE,
  VALUES,
} from './turbopack-fields';
import { unzigzag, varintEnds, varintValue } from './varint';

const NEEDS_SAMPLE_LAYOUT = 3;

/** Tags as in v0; v1 numbers its last two rows otherwise. */
const START: u32 = 0;
const END: u32 = 1;
const ENTER: u32 = 2;
const EXIT: u32 = 3;
const EVENT: u32 = 4;
const RECORD: u32 = 5;
const ALLOCATION: u32 = 6;
const COUNTERS: u32 = 7;
const SAMPLE: u32 = 8;
const TIME_BASE: u32 = 9;

/** Bits of the sample layout: the fields that follow `memory`. */
const HAS_PRESSURE = 1;
const HAS_FOOTPRINT = 2;
const HAS_WORKERS = 4;

/** 285 years; any later time is damage. */
const TIME_BITS: u64 = 53;

let spanIds = newIdMap();
let isV1 = false;
let sampleLayout = -1;
/** Added to every time in the file. */
let origin: i64 = 0;
let clock: i64 = 0;
let thread: Thread = changetype<Thread>(0);
let threadId: u64 = u64.MAX_VALUE;
let stoppedAt: usize = 0;

export function configureTurbopack(version: u32, layout: i32): void {
  isV1 = version === 1;
  sampleLayout = layout;
}

/** What follows is another process's trace, with ids of its own and a clock that starts at `time`. */
export function beginTurbopackRun(time: f64): void {
  if (spanIds.added) spanIds = newIdMap();
  forgetAll();
  origin = <i64>time;
  clock = origin;
}

/** The first row that `decodeRows` did not apply. */
export function stopAddress(): usize {
  return stoppedAt;
}

export function turbopackClock(): f64 {
  return <f64>(clock - origin);
}

export function forgetCurrentThread(): void {
  if (changetype<usize>(thread)) forget(thread);
}

function spanOf(id: u64): u32 {
  const place = spanIds.place(id);
  if (!load<u32>(place)) store<u32>(place, reserveSpan());
  return load<u32>(place);
}

function switchThread(id: u64): void {
  thread = threadOf(id);
  threadId = id;
}

function readTime(): i64 {
  const field = readNumber();
  const time = isV1 ? clock + unzigzag(field) : origin + <i64>field;
  if (<u64>time >> TIME_BITS) refuseRow();
  return time;
}

/** No real span has the id 0, but the zeros that a crash leaves do. */
function readId(): u64 {
  const id = readNumber();
  if (!id) refuseRow();
  return id;
}

function applyStart(time: i64): void {
  const id = readId();
  const parentId = readFlag() ? readId() : 0;
  const name = readString();
  const category = readString();
  const count = readValues();
  if (rowFault()) return;
  let label = extendLabel(0, category, name);
  let waits = name === THREAD || name === BLOCKING;
  for (let at: u32 = 0; at < count << 3; at += 8) {
    const key = load<u32>(at, VALUES);
    const value = load<u32>(at, VALUES + 4);
    if (key === BLOCKING && value === TRUE) waits = true;
    label = extendLabel(label, key, value);
  }
  const parent = parentId ? spanOf(parentId) : 0;
  const place = spanIds.place(id);
  let span = load<u32>(place);
  // An id that has started before is being used again.
  if (!span || spanAt(span).state & STARTED) span = reserveSpan();
  store<u32>(place, span);
  startSpan(span, parent, <f64>time, label, waits);
}

function applyRecord(): void {
  const id = readId();
  const count = readValues();
  if (rowFault()) return;
  const span = spanOf(id);
  for (let at: u32 = 0; at < count << 3; at += 8) addArgument(span, load<u32>(at, VALUES), load<u32>(at, VALUES + 4));
}

function applySample(time: i64): void {
  const memory = <f64>readNumber();
  const pressure = sampleLayout & HAS_PRESSURE ? <f64>readByte() : NaN;
  const footprint = sampleLayout & HAS_FOOTPRINT ? <f64>readNumber() : NaN;
  const workers = sampleLayout & HAS_WORKERS ? <f64>readNumber() : NaN;
  if (!rowFault()) takeSample(<f64>time, memory, pressure, footprint, workers);
}

function growth(counter: u64, before: u64, hasBefore: bool): u64 {
  return select<u64>(counter - before, 0, i32(counter > before) & i32(hasBefore));
}

/** The rows that name a thread: Enter, Exit, Allocation and AllocationCounters. */
function applyToThread(tag: u32, time: i64, id: u64, onThread: u64, bytes: u64, count: u64, freed: u64): void {
  if (onThread !== threadId || !changetype<usize>(thread)) switchThread(onThread);
  const current = thread;
  holdAt(current, time);
  if (tag === COUNTERS) {
    const known = current.hasCounters;
    const newBytes = growth(bytes, current.bytesCounter, known);
    holdHeap(current, newBytes, growth(count, current.countCounter, known), growth(freed, current.freedCounter, known));
    current.bytesCounter = bytes;
    current.countCounter = count;
    current.freedCounter = freed;
    current.hasCounters = true;
    return;
  }
  holdHeap(current, bytes, count, freed);
  if (tag === ALLOCATION) return;
  runUntil(current, time);
  if (tag === ENTER) push(current, id, spanOf(id));
  else pop(current, id);
}

function applyThreadRow(tag: u32, time: i64): void {
  const switches = tag === ENTER || tag === EXIT;
  const id = switches ? readId() : 0;
  const onThread = readSmallNumber();
  const hasHeap = !switches || (isV1 && readFlag());
  const bytes = hasHeap ? readNumber() : 0;
  const count = hasHeap ? readNumber() : 0;
  const freed = hasHeap ? readNumber() : 0;
  if (hasHeap) readNumber();
  if (!rowFault()) applyToThread(tag, time, id, onThread, bytes, count, freed);
}

/** Reads any row field by field, and applies it if it is whole. */
function applyRow(at: usize, end: usize): i32 {
  beginRow(at, end);
  let tag = readByte();
  if (tag > (isV1 ? COUNTERS : SAMPLE)) refuseRow();
  if (isV1 && tag > RECORD) tag += 2;
  if (rowFault()) return rowFault();
  if (tag === SAMPLE && sampleLayout < 0) return NEEDS_SAMPLE_LAYOUT;
  if (tag === RECORD) {
    applyRecord();
    return rowFault();
  }
  const time = tag === TIME_BASE ? origin + <i64>readNumber() : readTime();
  if (tag === START) {
    applyStart(time);
  } else if (tag === END) {
    const id = readId();
    if (!rowFault()) endSpan(spanOf(id));
  } else if (tag === EVENT) {
    const parentId = readFlag() ? readId() : 0;
    const count = readValues();
    if (!rowFault()) takeEvent(parentId ? spanOf(parentId) : 0, <f64>time, VALUES, count);
  } else if (tag === SAMPLE) {
    applySample(time);
  } else if (tag === TIME_BASE) {
    if (<u64>time >> TIME_BITS) refuseRow();
  } else {
    applyThreadRow(tag, time);
  }
  if (!rowFault()) clock = time;
  return rowFault();
}

/**
 * Applies the rows in [from, end), which 128 zero bytes must follow. Returns why it stopped; `stopAddress` says where.
 *
 * Long and plain on purpose. Nine rows in ten are a run of short varints, so the ends of all of them are found at once
 * and no field waits for the one before it. A row that is unusual in any way falls through to `applyRow`.
 */
export function decodeRows(from: usize, end: usize): i32 {
  const v1 = isV1;
  let at = from;
  while (at < end) {
    const tag = <u32>load<u8>(at);
    const switches = (tag & ~1) === ENTER;
    if (switches || (!v1 && (tag & ~1) === ALLOCATION)) {
      const fields = at + 1;
      let ends = varintEnds(fields);
      // Eight bytes in a row that end nothing are a number too long for `varintValue`.
      let tooLong = ~ends & (~ends >> 1);
      tooLong &= tooLong >> 2;
      tooLong &= tooLong >> 4;

      const timeField = varintValue(load<u64>(fields));
      const time = v1 ? clock + unzigzag(timeField) : origin + <i64>timeField;
      let next = fields + <usize>ctz(ends) + 1;
      let id: u64 = 1;
      if (switches) {
        id = varintValue(load<u64>(next));
        ends &= ends - 1;
        next = fields + <usize>ctz(ends) + 1;
      }
      let onThread = <u64>load<u8>(next);
      if (onThread > 127) onThread = varintValue(load<u64>(next));
      ends &= ends - 1;
      next = fields + <usize>ctz(ends) + 1;
      let hasHeap = <u32>!switches;
      if (v1) {
        hasHeap = load<u8>(next++);
        ends &= ends - 1;
      }
      let bytes: u64 = 0;
      let count: u64 = 0;
      let freed: u64 = 0;
      if (hasHeap) {
        bytes = varintValue(load<u64>(next));
        ends &= ends - 1;
        count = varintValue(load<u64>(fields + <usize>ctz(ends), 1));
        ends &= ends - 1;
        freed = varintValue(load<u64>(fields + <usize>ctz(ends), 1));
        ends &= ends - 1;
        ends &= ends - 1;
        next = fields + <usize>ctz(ends) + 1;
      }
      const unusual = i32(<usize>ctz(tooLong) < next - fields) | i32(next - fields > 40) | i32(next > end);
      if (!(unusual | i32(hasHeap > 1) | i32(id === 0) | i32(<u64>time >> TIME_BITS !== 0))) {
        inline.always(applyToThread(tag, time, id, onThread, bytes, count, freed));
        clock = time;
        at = next;
        continue;
      }
    }
    const fault = applyRow(at, end);
    if (fault) {
      stoppedAt = at;
      return fault;
    }
    at = cursor;
  }
  stoppedAt = at;
  return ROW_WHOLE;
}
