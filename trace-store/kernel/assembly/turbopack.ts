// Decodes Turbopack rows into spans and lanes. docs/internals/readers.md has the bytes; formats/turbopack/ drives this.
// `applyRow` reads any row. The quick paths do the same for the usual ones, and leave all others untouched.

import { expectSmallEntries } from './blocks';
import { takeEvent, takeSample } from './host';
import { extendLabel } from './labels';
import { HAS_FOOTPRINT, HAS_PRESSURE, HAS_WORKERS, NEEDS_SAMPLE_LAYOUT, ROW_WHOLE } from './layout';
import { addArgument, endSpan } from './spans';
import { forget, holdAt, holdHeap, pop, push, runUntil, Thread, threadOf } from './threads';
import {
  beginRow,
  cursor,
  readByte,
  readFlag,
  readNumber,
  readSmallNumber,
  readString,
  readValues,
  refuseRow,
  rowFault,
  setTrimsRow,
  VALUES,
} from './turbopack-fields';
import { quickEnd, quickRecord, quickStart } from './turbopack-quick-spans';
import { switchesV0, switchesV1 } from './turbopack-quick-switches';
import {
  ALLOCATION,
  COUNTERS,
  clock,
  END,
  ENTER,
  EVENT,
  EXIT,
  onlyWaits,
  origin,
  RECORD,
  SAMPLE,
  START,
  setClock,
  spanOf,
  startSpanWithId,
  TIME_BASE,
  TIME_BITS,
} from './turbopack-state';
import { unzigzag } from './varint';

/** The quick paths do not check for the end of the input at every field, so `applyRow` reads the last bytes. */
const QUICK_MARGIN: usize = 64;

let isV1 = false;
let sampleLayout = -1;
let thread: Thread = changetype<Thread>(0);
let threadId: u64 = u64.MAX_VALUE;
let stoppedAt: usize = 0;

export function configureTurbopack(version: u32, layout: i32): void {
  isV1 = version === 1;
  expectSmallEntries(!isV1);
  sampleLayout = layout;
}

/** The first row that `decodeRows` did not apply. */
export function stopAddress(): usize {
  return stoppedAt;
}

export function forgetCurrentThread(): void {
  if (changetype<usize>(thread)) forget(thread);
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
  for (let at: u32 = 0; at < count << 3; at += 8) {
    label = extendLabel(label, load<u32>(at, VALUES), load<u32>(at, VALUES + 4));
  }
  startSpanWithId(id, parentId, time, label, onlyWaits(label));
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
  if (!rowFault()) setClock(time);
  return rowFault();
}

/** Applies the one row at `from`, which is whole but over a limit, with as much of it as the limits allow. */
export function decodeTrimmedRow(from: usize, end: usize): i32 {
  setTrimsRow(true);
  const stop = decodeRows(from, end);
  setTrimsRow(false);
  return stop;
}

/** Applies rows for as long as a quick path takes them, and returns where they end. */
function quickRows(from: usize, limit: usize): usize {
  let at = from;
  while (at < limit) {
    const row = at;
    const tag = <u32>load<u8>(row);
    if ((tag & ~1) === ENTER) {
      if (isV1) at = switchesV1(row, limit, thread);
    } else if (tag === START) at = quickStart(row, limit, isV1);
    else if (tag === END) at = quickEnd(row, isV1);
    else if (tag === RECORD) at = quickRecord(row, limit);
    else if (tag === COUNTERS) if (!isV1) at = switchesV0(row, limit, thread);
    if (at === row) break;
  }
  return at;
}

/** Applies the rows in [from, end), which `INPUT_PADDING` zeros follow. Returns why it stopped; `stopAddress` says where. */
export function decodeRows(from: usize, end: usize): i32 {
  for (stoppedAt = from; stoppedAt < end; stoppedAt = cursor) {
    if (changetype<usize>(thread)) stoppedAt = quickRows(stoppedAt, end - QUICK_MARGIN);
    const fault = applyRow(stoppedAt, end);
    if (fault) return fault;
  }
  return ROW_WHOLE;
}
