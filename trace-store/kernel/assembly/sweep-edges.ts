// The edges of the stretch that is being swept (sweep.ts), and what their order gives: corrected time and serial periods.
//
// Corrected time needs the threads in one order. Each moment at which a lane changes its span is an edge; the edges are
// radix-sorted, so the cost is the same for 2 threads or 64. A clock that runs at 1/(spans running) is then read at
// each edge, and a span's corrected time is the sum of its readings at leaving less those at entering.

import { newGrowable } from './memory';
import { Row, reserveRows } from './sweep-rows';

// An edge's sort key:   63 … 26                          25 … 0
//                     [ ticks from the stretch's start | the edge's index ]      so a stretch is under 2^38 ticks
const INDEX_BITS: u64 = 26;
const INDEX_MASK: u32 = (1 << 26) - 1;
const MAX_DIGIT_BITS: u32 = 11;

const BUCKETS = memory.data(4 << MAX_DIGIT_BITS, 16);
export const keys = newGrowable();
const sortedKeys = newGrowable();
/** For each edge, the offsets of the row that stops and of the row that starts; 0 for none. */
export const edges = newGrowable();
export let edgeCount: u32 = 0;
const periods = newGrowable();
const SERIAL_SUMMARY = memory.data(32, 8);

export let stretchStart: i64 = 0;
export let stretchEnd: i64 = 0;

export function beginEdges(from: i64, to: i64, most: u32): void {
  stretchStart = from;
  stretchEnd = to;
  keys.reserve(<u64>most * 8, 0);
  sortedKeys.reserve(<u64>most * 8, 0);
  edges.reserve(<u64>most * 8, 0);
  edgeCount = 0;
}

/** `firstKey` and `firstEdge` are those of `keys` and `edges`, which a loop keeps at hand. It counts once `setEdgeCount` says so. */
export function writeEdge(firstKey: usize, firstEdge: usize, edge: u32, tick: i64, stops: u32, starts: u32): void {
  store<u64>(firstKey + (edge << 3), ((<u64>tick) << INDEX_BITS) | edge);
  store<u64>(firstEdge + (edge << 3), ((<u64>starts) << 32) | stops);
}

export function setEdgeCount(count: u32): void {
  edgeCount = count;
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

/** Special values of a serial period's end: no period has begun yet, or two spans have run at once since the last. */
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
 * Works out corrected time. On its way it finds the serial periods, in which one span
 * ran at a time with no pause above `longestPause`. There is no branch in it, since none could be predicted.
 */
export function finishSweep(longestPause: f64): void {
  const sorted = sortEdges();
  const firstRow = reserveRows(0);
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
