// Sums the blocks that overlap a stretch of time into one row a span: the inner level of the self-time tree.
//
// Corrected time needs the threads in one order. Each moment at which a lane changes its span is an edge; the edges are
// radix-sorted, so the cost is the same for 2 threads or 64. A clock that runs at 1/(spans running) is then read at
// each edge, and a span's corrected time is the sum of its readings at leaving less those at entering.

import { cpuMask, hasStarted, runMask } from './activity';
import { BLOCK_INPUT, decodeBlock, ENTRIES, Entry } from './blocks';
import { outOfMemory } from './host';
import { newGrowable } from './memory';

// An edge's sort key:   63 … 26                          25 … 0
//                     [ ticks from the stretch's start | the edge's index ]      so a stretch is under 2^38 ticks
const INDEX_BITS: u64 = 26;
const INDEX_MASK: u32 = (1 << 26) - 1;
const MAX_DIGIT_BITS: u32 = 11;

/** Its first seven 64-bit fields are those of `ROW_LAYOUT` (../../store/self-time/stretch.ts). */
@unmanaged
class Row {
  span: u32;
  /** All ones if the span's intervals are self time, else 0. */
  runMask: i32;
  ticks: i64;
  bytes: u64;
  count: u64;
  freed: u64;
  /** One more than the end of its last interval, from the stretch's start; 0 without one. */
  endPlusOne: i64;
  corrected: f64;
  /** The address of the place that leads to it. */
  place: usize;
  /** All ones if its self time is CPU time, else 0. */
  cpuMask: i32;
}

/**
 * A hash table from a span to its row's offset. A place is taken only if that row leads back to it, so nothing is ever
 * cleared. A span's first place is its own number, since the spans of a stretch are mostly neighbours.
 */
const places = newGrowable();
const FEWEST_PLACES: u32 = 1 << 17;
/** Odd, and far from those neighbours. */
const NEXT_PLACE: u32 = 0x9e3779b1;
let placeMask: u32 = 0;
const BUCKETS = memory.data(4 << MAX_DIGIT_BITS, 16);
const rows = newGrowable();
const keys = newGrowable();
const sortedKeys = newGrowable();
/** For each edge, the offsets of the row that stops and of the row that starts; 0 for none. */
const edges = newGrowable();
const column = newGrowable();
const periods = newGrowable();
const SERIAL_SUMMARY = memory.data(32, 8);

let stretchStart: i64 = 0;
let stretchEnd: i64 = 0;
let rowBytes: u32 = 0;
let edgeCount: u32 = 0;

/** Three doubles about the whole of the last block swept: its running ticks, its longest interval, and that span. */
export const BLOCK_SUMMARY = memory.data(24, 8);

export function beginSweep(from: f64, to: f64, entries: f64): void {
  if (entries >= <f64>(1 << 25)) outOfMemory();
  stretchStart = <i64>from;
  stretchEnd = <i64>to;
  placeMask = u32.MAX_VALUE >> clz(max(FEWEST_PLACES - 1, <u32>entries * 2));
  places.reserve((<u64>placeMask + 1) << 2, 0);
  // Each block adds an edge at its end, and has at least one entry.
  const edgeBytes = (<u64>entries * 2 + 1) * 8;
  keys.reserve(edgeBytes, 0);
  sortedKeys.reserve(edgeBytes, 0);
  edges.reserve(edgeBytes, 0);
  rowBytes = 0;
  edgeCount = 0;
  // Row 0 is that of span 0: time in which nothing ran.
  rows.reserve(offsetof<Row>(), 0);
  findOrAddRow(0);
}

function placeOf(probe: u32): usize {
  return places.at + ((probe & placeMask) << 2);
}

/** Returns its offset. There must be room for another row. */
function findOrAddRow(span: u32): u32 {
  let place = placeOf(span);
  for (let probe = span; load<u32>(place) < rowBytes; place = placeOf(probe)) {
    const row = changetype<Row>(rows.at + load<u32>(place));
    if (row.place !== place) break;
    if (row.span === span) return load<u32>(place);
    probe += NEXT_PLACE;
  }
  const at = rows.at + rowBytes;
  for (let part: usize = 0; part < offsetof<Row>(); part += 16) v128.store(at + part, i64x2.splat(0));
  changetype<Row>(at).span = span;
  changetype<Row>(at).place = place;
  changetype<Row>(at).runMask = runMask(span);
  changetype<Row>(at).cpuMask = cpuMask(span);
  store<u32>(place, rowBytes);
  rowBytes += offsetof<Row>();
  return load<u32>(place);
}

function summariseBlock(entriesEnd: usize, blockStart: i64): void {
  let busy: i64 = 0;
  let longest: i64 = 0;
  let longestSpan: u32 = 0;
  for (let at = ENTRIES, start = blockStart; at < entriesEnd; at += offsetof<Entry>()) {
    const entry = changetype<Entry>(at);
    const ranFor = (entry.end - start) & <i64>runMask(<u32>entry.span);
    busy += ranFor;
    if (ranFor > longest) {
      longest = ranFor;
      longestSpan = <u32>entry.span;
    }
    start = entry.end;
  }
  store<f64>(BLOCK_SUMMARY, <f64>busy);
  store<f64>(BLOCK_SUMMARY, <f64>longest, 8);
  store<f64>(BLOCK_SUMMARY, <f64>longestSpan, 16);
}

/** Cuts the entry in which the stretch ends, whose heap figures come later. Returns where those that are left end. */
function cutEntries(first: usize, entriesEnd: usize): usize {
  let at = entriesEnd;
  while (at > first && changetype<Entry>(at - offsetof<Entry>()).end >= stretchEnd) at -= offsetof<Entry>();
  if (at === entriesEnd) return at;
  const entry = changetype<Entry>(at);
  entry.end = stretchEnd;
  entry.bytes = 0;
  entry.count = 0;
  entry.freed = 0;
  return at + offsetof<Entry>();
}

/** The block is at `inputOffset` in `BLOCK_INPUT`. */
export function sweepBlock(inputOffset: u32, length: u32, blockStart: f64, hasIntervals: bool): void {
  const entriesEnd = decodeBlock(BLOCK_INPUT + inputOffset, length, <i64>blockStart);
  summariseBlock(entriesEnd, <i64>blockStart);
  if (<i64>blockStart >= stretchEnd) return;
  let first = ENTRIES;
  while (first < entriesEnd && changetype<Entry>(first).end < stretchStart) first += offsetof<Entry>();
  rows.reserve(rowBytes + <u64>length * offsetof<Row>(), rowBytes);
  addEntries(first, cutEntries(first, entriesEnd), max(<i64>blockStart - stretchStart, 0), -(<i64>hasIntervals));
}

/** They lie within the stretch, from `firstStart` ticks after its start on. */
function addEntries(first: usize, entriesEnd: usize, firstStart: i64, endMask: i64): void {
  const firstRow = rows.at;
  const firstKey = keys.at;
  const firstEdge = edges.at;
  let edge = edgeCount;
  let running: u32 = 0;
  let start = firstStart;
  for (let at = first; at < entriesEnd; at += offsetof<Entry>()) {
    const entry = changetype<Entry>(at);
    const offset = findOrAddRow(<u32>entry.span);
    const row = changetype<Row>(firstRow + offset);
    const end = entry.end - stretchStart;
    row.bytes += entry.bytes;
    row.count += entry.count;
    row.freed += entry.freed;
    row.ticks += end - start;
    row.endPlusOne = max(row.endPlusOne, (end + 1) & endMask);

    const next = offset & row.runMask;
    const changes = i32(next !== running) & i32(end > start);
    store<u64>(firstKey + (edge << 3), ((<u64>start) << INDEX_BITS) | edge);
    store<u64>(firstEdge + (edge << 3), ((<u64>next) << 32) | running);
    edge += changes;
    running = select<u32>(next, running, changes);
    start = end;
  }
  if (running) {
    store<u64>(firstKey + (edge << 3), ((<u64>start) << INDEX_BITS) | edge);
    store<u64>(firstEdge + (edge++ << 3), running);
  }
  edgeCount = edge;
}

/** Returns the address of the sorted keys. */
function sortEdges(): usize {
  const bits = <u32>(64 - clz(stretchEnd - stretchStart));
  const passes = (bits + MAX_DIGIT_BITS - 1) / MAX_DIGIT_BITS;
  const bytes = edgeCount << 3;
  let source = keys.at;
  let target = sortedKeys.at;
  for (let pass: u32 = 0; pass < passes && bytes; pass++) {
    const digitBits = (bits + passes - 1) / passes;
    const shift = INDEX_BITS + pass * digitBits - 2;
    const mask: u32 = (4 << digitBits) - 4;
    memory.fill(BUCKETS, 0, mask + 4);
    for (let at = source; at < source + bytes; at += 8) {
      const bucket = <u32>(load<u64>(at) >> shift) & mask;
      store<u32>(bucket, load<u32>(bucket, BUCKETS) + 8, BUCKETS);
    }
    for (let bucket: u32 = 0, next = target; bucket <= mask; bucket += 4) {
      const size = load<u32>(bucket, BUCKETS);
      store<u32>(bucket, next, BUCKETS);
      next += size;
    }
    for (let at = source; at < source + bytes; at += 8) {
      const key = load<u64>(at);
      const bucket = <u32>(key >> shift) & mask;
      const to = load<u32>(bucket, BUCKETS);
      store<u64>(to, key);
      store<u32>(bucket, to + 8, BUCKETS);
    }
    const sorted = target;
    target = source;
    source = sorted;
  }
  return source;
}

/** In place of the end of the open serial period: none has begun, or two spans have run at once since the last. */
const NONE_YET: i64 = -((<i64>1) << 50);
const OVERLAPPED: i64 = NONE_YET - 1;

/** Whether one span ran alone before any two ran at once. */
function beginsAlone(sorted: usize): bool {
  for (let at = sorted, running = 0; at < sorted + (edgeCount << 3); at += 8) {
    if (running > 0 && load<u64>(at) >> INDEX_BITS > load<u64>(at - 8) >> INDEX_BITS) return running === 1;
    const edge = edges.at + ((load<u32>(at) & INDEX_MASK) << 3);
    running += i32(load<u32>(edge, 4) !== 0) - i32(load<u32>(edge) !== 0);
  }
  return true;
}

/**
 * Works out corrected time, and returns the number of rows. On its way it finds the serial periods, in which one span
 * ran at a time with no pause above `longestPause`. There is no branch in it, since none could be predicted.
 */
export function finishSweep(longestPause: f64): u32 {
  const sorted = sortEdges();
  const firstRow = rows.at;
  const firstEdge = edges.at;
  const pause = <i64>longestPause;
  let period = periods.reserve((<u64>edgeCount + 1) * 16, 0);
  let periodStart: i64 = 0;
  let periodEnd = NONE_YET;
  let clock: f64 = 0;
  let time: i64 = 0;
  let running = 0;
  for (let at = sorted, end = sorted + (edgeCount << 3); at < end; at += 8) {
    const key = load<u64>(at);
    const now = <i64>(key >> INDEX_BITS);
    const ran = running & -i32(now > time);
    clock += <f64>((now - time) & -(<i64>(running > 0))) / <f64>max(running, 1);
    const begins = i32(ran === 1) & i32(time - periodEnd > pause);
    store<i64>(period, periodStart);
    store<i64>(period, periodEnd, 8);
    period += ((begins | i32(ran > 1)) & i32(periodEnd > 0)) << 4;
    periodStart = select<i64>(time, periodStart, begins !== 0);
    periodEnd = select<i64>(OVERLAPPED, select<i64>(now, periodEnd, ran === 1), ran > 1);
    time = now;
    const edge = firstEdge + ((<u32>key & INDEX_MASK) << 3);
    const stops = load<u32>(edge);
    const starts = load<u32>(edge, 4);
    changetype<Row>(firstRow + stops).corrected += clock;
    changetype<Row>(firstRow + starts).corrected -= clock;
    running += i32(starts !== 0) - i32(stops !== 0);
  }
  store<i64>(period, periodStart);
  store<i64>(period, periodEnd, 8);
  finishPeriods(period + (i32(periodEnd > 0) << 4));
  store<f64>(SERIAL_SUMMARY, <f64>beginsAlone(sorted), 16);
  store<f64>(SERIAL_SUMMARY, <f64>(periodEnd !== OVERLAPPED), 24);
  const rowCount = rowBytes / offsetof<Row>() - 1;
  column.reserve(<u64>(rowCount + 1) * offsetof<Row>(), 0);
  return rowCount;
}

function finishPeriods(end: usize): void {
  let longestInner: i64 = 0;
  for (let at = periods.at; at < end; at += 16) {
    const from = load<i64>(at);
    const to = load<i64>(at, 8);
    if (at > periods.at && at + 16 < end) longestInner = max(longestInner, to - from);
    store<f64>(at, <f64>(stretchStart + from));
    store<f64>(at, <f64>(stretchStart + to), 8);
  }
  store<f64>(SERIAL_SUMMARY, <f64>((end - periods.at) >> 4));
  store<f64>(SERIAL_SUMMARY, <f64>longestInner, 8);
}

/** After `finishSweep`: the start and the end of each serial period, as doubles. */
export function periodsAddress(): usize {
  return periods.at;
}

/** Likewise, four doubles: the number of periods, and the rest of `SerialSummary` (../../store/self-time/stretch.ts). */
export function serialSummaryAddress(): usize {
  return SERIAL_SUMMARY;
}

export function columnAddress(): usize {
  return column.at;
}

/**
 * Makes each field of a row a whole number, for `writeField`. It writes the spans that have not started, from
 * `columnAddress` on, and returns how many they are.
 */
export function finishRows(correctedScale: f64): u32 {
  let unstarted: u32 = 0;
  for (let at = rows.at + offsetof<Row>(), end = rows.at + rowBytes; at < end; at += offsetof<Row>()) {
    const row = changetype<Row>(at);
    if (!row.runMask) if (!hasStarted(row.span)) store<u32>(column.at + (unstarted++ << 2), row.span);
    row.runMask = 0;
    row.ticks &= <i64>row.cpuMask;
    const corrected = <i64>(row.corrected * correctedScale + 0.5);
    store<i64>(at, corrected & ~(corrected >> 63), offsetof<Row>('corrected'));
  }
  return unstarted;
}

/** Writes one field of every row, at a place from `columnAddress` on. Returns the bytes a value takes: 4, 8 (doubles), or 0 if all are 0. */
export function writeField(field: u32, to: usize): u32 {
  const first = rows.at + offsetof<Row>() + (field << 3);
  const end = rows.at + rowBytes;
  let all: u64 = 0;
  for (let at = first, out = to; at < end; at += offsetof<Row>(), out += 4) {
    store<u32>(out, load<u32>(at));
    all |= load<u64>(at);
  }
  if (all >> 32 === 0) return all ? 4 : 0;
  for (let at = first, out = to; at < end; at += offsetof<Row>(), out += 8) store<f64>(out, <f64>load<u64>(at));
  return 8;
}
