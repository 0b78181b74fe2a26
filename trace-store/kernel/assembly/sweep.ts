// Sums the blocks that overlap a stretch of time into one row a span: the inner level of the self-time tree.
//
// Corrected time needs the threads in one order. Each moment at which a lane changes its span is an edge; the edges are
// radix-sorted, so the cost is the same for 2 threads or 64. A clock that runs at 1/(spans running) is then read at
// each edge, and a span's corrected time is the sum of its readings at leaving less those at entering.

import { cpuMask, hasStarted, runMask } from './activity';
import { BLOCK_INPUT, decodeBlock, ENTRIES, Entry } from './blocks';
import { outOfMemory } from './host';
import { CORRECTED_FIELD, PAGE_BITS, SPAN_FIELD } from './layout';
import { newGrowable } from './memory';
import { DIRECTORY_BYTES, newRecordAt, recordAt } from './paged';

// An edge's sort key:   63 … 26                          25 … 0
//                     [ ticks from the stretch's start | the edge's index ]      so a stretch is under 2^38 ticks
const INDEX_BITS: u64 = 26;
const INDEX_MASK: u32 = (1 << 26) - 1;
const MAX_DIGIT_BITS: u32 = 11;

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
  /** All ones if its self time is CPU time, else 0. */
  cpuMask: i64;
}

/** Each span's row in the current stretch, valid only if that row names the span: so nothing is ever cleared. */
const ROW_OF_SPAN = memory.data(DIRECTORY_BYTES, 16);
const BUCKETS = memory.data(4 << MAX_DIGIT_BITS, 16);
const rows = newGrowable();
const keys = newGrowable();
const sortedKeys = newGrowable();
/** For each edge, the offsets of the row that stops and of the row that starts; 0 for none. */
const edges = newGrowable();
const column = newGrowable();

let spansWithPlace: u32 = 0;
let stretchStart: i64 = 0;
let stretchEnd: i64 = 0;
let rowBytes: u32 = 0;
let edgeCount: u32 = 0;

/** Three doubles about the whole of the last block swept: its running ticks, its longest interval, and that span. */
export const BLOCK_SUMMARY = memory.data(24, 8);

export function beginSweep(from: f64, to: f64, entries: f64, spanCount: u32): void {
  if (entries >= <f64>(1 << 25)) outOfMemory();
  stretchStart = <i64>from;
  stretchEnd = <i64>to;
  for (; spansWithPlace < spanCount; spansWithPlace += 1 << PAGE_BITS) newRecordAt(ROW_OF_SPAN, spansWithPlace, 4);
  // Each block adds an edge at its end, and has at least one entry.
  const edgeBytes = (<u64>entries * 2 + 1) * 8;
  keys.reserve(edgeBytes, 0);
  sortedKeys.reserve(edgeBytes, 0);
  edges.reserve(edgeBytes, 0);
  // Row 0 is that of span 0: time in which nothing ran.
  rowBytes = offsetof<Row>();
  memory.fill(rows.reserve(rowBytes, 0), 0, rowBytes);
  edgeCount = 0;
}

/** The block is at `inputOffset` in `BLOCK_INPUT`. */
export function sweepBlock(inputOffset: u32, length: u32, blockStart: f64, hasIntervals: bool): void {
  const entriesEnd = decodeBlock(BLOCK_INPUT + inputOffset, length, <i64>blockStart);
  const firstRow = rows.reserve(rowBytes + <u64>length * offsetof<Row>(), rowBytes);
  const firstKey = keys.at;
  const firstEdge = edges.at;
  const from = stretchStart;
  const width = stretchEnd - from;
  const endMask = -(<i64>hasIntervals);
  let edge = edgeCount;
  let usedRows = rowBytes;
  let running: u32 = 0;
  let start = <i64>blockStart - from;
  let busy: i64 = 0;
  let longest: i64 = 0;
  let longestSpan: u32 = 0;

  for (let at = ENTRIES; at < entriesEnd; at += offsetof<Entry>()) {
    const entry = changetype<Entry>(at);
    const span = <u32>entry.span;
    const end = entry.end - from;
    let ranFor: i64;
    if (i32(end < 0) | i32(start >= width)) {
      ranFor = (end - start) & <i64>runMask(span);
    } else {
      const place = recordAt(ROW_OF_SPAN, span, 4);
      let offset = load<u32>(place);
      if (offset >= usedRows || changetype<Row>(firstRow + offset).span !== span) {
        offset = usedRows;
        usedRows += offsetof<Row>();
        store<u32>(place, offset);
        for (let part: usize = 0; part < 64; part += 16) v128.store(firstRow + offset + part, i64x2.splat(0));
        changetype<Row>(firstRow + offset).span = span;
        changetype<Row>(firstRow + offset).runMask = runMask(span);
        changetype<Row>(firstRow + offset).cpuMask = cpuMask(span);
      }
      const row = changetype<Row>(firstRow + offset);
      const clippedStart = max<i64>(start, 0);
      const clippedEnd = min(end, width);
      if (end < width) {
        row.bytes += entry.bytes;
        row.count += entry.count;
        row.freed += entry.freed;
      }
      row.ticks += (clippedEnd - clippedStart) & row.cpuMask;
      row.endPlusOne = max(row.endPlusOne, (clippedEnd + 1) & endMask);
      ranFor = (end - start) & row.runMask;

      const next = offset & row.runMask;
      const changes = i32(next !== running) & i32(clippedEnd > clippedStart);
      store<u64>(firstKey + (edge << 3), ((<u64>clippedStart) << INDEX_BITS) | edge);
      store<u64>(firstEdge + (edge << 3), ((<u64>next) << 32) | running);
      edge += changes;
      running = select<u32>(next, running, changes);
    }
    busy += ranFor;
    if (ranFor > longest) {
      longest = ranFor;
      longestSpan = span;
    }
    start = end;
  }
  if (running) {
    store<u64>(firstKey + (edge << 3), ((<u64>min(start, width)) << INDEX_BITS) | edge);
    store<u64>(firstEdge + (edge++ << 3), running);
  }
  edgeCount = edge;
  rowBytes = usedRows;
  store<f64>(BLOCK_SUMMARY, <f64>busy);
  store<f64>(BLOCK_SUMMARY, <f64>longest, 8);
  store<f64>(BLOCK_SUMMARY, <f64>longestSpan, 16);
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

const OVERLAPS = memory.data(24, 8);

/** After `finishSweep`, three doubles: the fields of `Overlaps` (../../store/self-time/stretch.ts), counted from the sweep's start. */
export function overlapsAddress(): usize {
  return OVERLAPS;
}

/** Returns the number of rows. */
export function finishSweep(): u32 {
  const sorted = sortEdges();
  const firstRow = rows.at;
  const firstEdge = edges.at;
  let clock: f64 = 0;
  let time: i64 = 0;
  let running = 0;
  let firstOverlap = i64.MAX_VALUE;
  let lastOverlap: i64 = 0;
  let longestGap: i64 = 0;
  for (let at = sorted, end = sorted + (edgeCount << 3); at < end; at += 8) {
    const key = load<u64>(at);
    const now = <i64>(key >> INDEX_BITS);
    clock += <f64>((now - time) & -(<i64>(running > 0))) / <f64>max(running, 1);
    const overlaps = <bool>(i32(running > 1) & i32(now > time));
    firstOverlap = min(firstOverlap, select(time, firstOverlap, overlaps));
    lastOverlap = select(now, lastOverlap, overlaps);
    longestGap = max(longestGap, now - lastOverlap);
    time = now;
    const edge = firstEdge + ((<u32>key & INDEX_MASK) << 3);
    const stops = load<u32>(edge);
    const starts = load<u32>(edge, 4);
    changetype<Row>(firstRow + stops).corrected += clock;
    changetype<Row>(firstRow + starts).corrected -= clock;
    running += i32(starts !== 0) - i32(stops !== 0);
  }
  store<f64>(OVERLAPS, <f64>firstOverlap);
  store<f64>(OVERLAPS, <f64>lastOverlap, 8);
  store<f64>(OVERLAPS, <f64>longestGap, 16);
  const rowCount = rowBytes / offsetof<Row>() - 1;
  column.reserve(<u64>(rowCount + 1) * offsetof<Row>(), 0);
  return rowCount;
}

/** The serial period that is still open, which may go on in the next stretch; `serialEnd` is -1 if there is none. */
let serialStart: i64 = 0;
let serialEnd: i64 = -1;

/**
 * In place of `finishSweep`: writes the start and end (doubles) of each period in which one span ran at a time, with no
 * pause above `longestPause`. Returns how many ended in this stretch; `isLast` ends the open one too.
 */
export function writeSerialPeriods(longestPause: f64, isFirst: bool, isLast: bool): u32 {
  if (isFirst) serialEnd = -1;
  const sorted = sortEdges();
  let out = column.reserve((<u64>edgeCount + 2) * 16, 0);
  let time = stretchStart;
  let running = 0;
  for (let index: u32 = 0; index <= edgeCount; index++) {
    const key = load<u64>(sorted + (index << 3));
    const past = index === edgeCount;
    const now = past ? time : stretchStart + <i64>(key >> INDEX_BITS);
    const ran = now > time && running > 0;
    if (serialEnd >= 0 && (past ? isLast : ran && (running > 1 || time - serialEnd > <i64>longestPause))) {
      store<f64>(out, <f64>serialStart);
      store<f64>(out, <f64>serialEnd, 8);
      out += 16;
      serialEnd = -1;
    }
    if (past) break;
    if (ran && running === 1) {
      if (serialEnd < 0) serialStart = time;
      serialEnd = now;
    }
    const edge = edges.at + ((<u32>key & INDEX_MASK) << 3);
    running += i32(load<u32>(edge, 4) !== 0) - i32(load<u32>(edge) !== 0);
    time = now;
  }
  return <u32>(out - column.at) >> 4;
}

export function columnAddress(): usize {
  return column.at;
}

function fieldOf(row: usize, field: u32, correctedScale: f64): u64 {
  if (field === SPAN_FIELD) return changetype<Row>(row).span;
  if (field === CORRECTED_FIELD) return <u64>(<i64>(max(changetype<Row>(row).corrected, 0) * correctedScale + 0.5));
  return load<u64>(row + (field << 3));
}

/** Writes one field of every row, at a place from `columnAddress` on. Returns the bytes a value takes: 4, 8 (doubles), or 0 if all are 0. */
export function writeField(field: u32, correctedScale: f64, to: usize): u32 {
  const first = rows.at + offsetof<Row>();
  const end = rows.at + rowBytes;
  let all: u64 = 0;
  for (let row = first, out = to; row < end; row += offsetof<Row>(), out += 4) {
    const value = fieldOf(row, field, correctedScale);
    store<u32>(out, <u32>value);
    all |= value;
  }
  if (all >> 32 === 0) return all ? 4 : 0;
  for (let row = first, out = to; row < end; row += offsetof<Row>(), out += 8) {
    store<f64>(out, <f64>fieldOf(row, field, correctedScale));
  }
  return 8;
}

/** Writes the spans of the rows that have not started, and returns how many they are. */
export function writeUnstarted(): u32 {
  let count: u32 = 0;
  for (let at = rows.at + offsetof<Row>(); at < rows.at + rowBytes; at += offsetof<Row>()) {
    const row = changetype<Row>(at);
    if (!hasStarted(row.span)) store<u32>(column.at + (count++ << 2), row.span);
  }
  return count;
}
