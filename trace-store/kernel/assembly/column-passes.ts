// The loops that work out a column in a workspace. ../../store/measures/ drives them, a piece at a time.
// `values` has eight bytes for each position, and `marks` a signed byte. Rows are added up as 64-bit integers, and a
// last pass, named `sumUp…`, puts running sums in their place as doubles. It takes the sum so far, and returns it.
import { double, int, long, setDouble, setInt, setLong } from './arrays';

/** Copies of some of a stretch's rows: their spans, and one field. */
let rowCount: u32 = 0;
let rowSpans: usize = 0;
let rowField: usize = 0;
let hasDoubles = false;
let positions: usize = 0;

export function useRows(count: u32, spans: usize, field: usize, isOfDoubles: bool, positionsOfSpans: usize): void {
  rowCount = count;
  rowSpans = spans;
  rowField = field;
  hasDoubles = isOfDoubles;
  positions = positionsOfSpans;
}

function positionOf(row: u32): u32 {
  return int(positions, int(rowSpans, row));
}

function fieldOf(row: u32): i64 {
  return hasDoubles ? <i64>double(rowField, row) : <i64>load<u32>(rowField + (row << 2));
}

/** This and `larger` avoid a branch, which the processor would mispredict for every other span. */
function notBelowZero(value: i64): i64 {
  return value & ~(value >> 63);
}

function larger(one: f64, other: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(one), f64x2.splat(other)), 0);
}

/** `sign` is 1 or -1. */
export function addRows(values: usize, sign: i32): void {
  if (hasDoubles) {
    for (let row: u32 = 0; row < rowCount; row++)
      setLong(values, positionOf(row), long(values, positionOf(row)) + fieldOf(row) * sign);
    return;
  }
  // The usual case, with all that it needs in registers.
  const positionOfSpan = positions;
  for (let span = rowSpans, end = span + (rowCount << 2), field = rowField; span < end; span += 4, field += 4) {
    const value = values + (int(positionOfSpan, load<u32>(span)) << 3);
    store<i64>(value, load<i64>(value) + <i64>load<u32>(field) * sign);
  }
}

/** As `addRows`, but a sum stops at `most`. */
export function addRowsUpTo(marks: usize, most: i32): void {
  for (let row: u32 = 0; row < rowCount; row++) {
    const mark = marks + positionOf(row);
    store<i8>(mark, <i64>most - notBelowZero(<i64>most - <i64>load<i8>(mark) - fieldOf(row)));
  }
}

/** The field is `endPlusOne`, and the values are doubles. */
export function raiseEnds(values: usize, origin: f64): void {
  for (let row: u32 = 0; row < rowCount; row++) {
    const at = positionOf(row);
    const endPlusOne = fieldOf(row);
    if (endPlusOne > 0) setDouble(values, at, larger(double(values, at), origin + <f64>(endPlusOne - 1)));
  }
}

/** Extends each parent's end to those of its children, going backwards. `from` must be above the root's position. */
export function raiseParents(from: u32, to: u32, values: usize, parents: usize): void {
  for (let at = to - 1; at >= from; at--) {
    const parent = int(parents, at);
    setDouble(values, parent, larger(double(values, parent), double(values, at)));
  }
}

/** No value falls below 0. */
export function sumUpRows(from: u32, to: u32, before: f64, values: usize): f64 {
  let sum = before;
  for (let at = values + (from << 3), end = values + (to << 3); at < end; at += 8) {
    const value = notBelowZero(load<i64>(at));
    store<f64>(at, sum);
    sum += <f64>value;
  }
  return sum;
}

/** Subtracts `overhead` from each value, less the part that its mark says was subtracted earlier. Updates the marks. */
export function sumUpLess(from: u32, to: u32, before: f64, values: usize, marks: usize, overhead: i32): f64 {
  let sum = before;
  for (let at = from; at < to; at++) {
    const withPaid = long(values, at) + <i64>load<i8>(marks + at);
    const value = notBelowZero(withPaid - overhead);
    store<i8>(marks + at, withPaid - value);
    setDouble(values, at, sum);
    sum += <f64>value;
  }
  return sum;
}

function leafMask(after: usize, at: u32): i64 {
  return -(<i64>(int(after, at) === at + 1));
}

/** Raises each leaf to `least`. Its mark gets what was added, as a negative number. */
export function sumUpRaised(
  from: u32,
  to: u32,
  before: f64,
  values: usize,
  marks: usize,
  after: usize,
  least: i32,
): f64 {
  let sum = before;
  for (let at = from; at < to; at++) {
    const old = long(values, at);
    const gain = notBelowZero((leafMask(after, at) & least) - old);
    store<i8>(marks + at, -gain);
    setDouble(values, at, sum);
    sum += <f64>(old + gain);
  }
  return sum;
}

// What follows reads copies of other columns, each from the position `from` on.

/** One span's own value, from running sums. */
function selfAt(sums: usize, index: u32): f64 {
  return double(sums, index + 1) - double(sums, index);
}

/**
 * As `sumUpRaised`, for a time range. A leaf that was raised to `least` gets that only in the range where it starts.
 */
export function sumUpRaisedIn(
  from: u32,
  to: u32,
  before: f64,
  values: usize,
  marks: usize,
  after: usize,
  least: i32,
  wholeSums: usize,
  starts: usize,
  fromTick: f64,
  toTick: f64,
): f64 {
  let sum = before;
  memory.fill(marks + from, 0, to - from);
  for (let at = from, whole = wholeSums; at < to; at++, whole += 8) {
    let value = long(values, at);
    if (load<f64>(whole, 8) - load<f64>(whole) === <f64>least) {
      const start = double(starts, at - from);
      const isLeast = leafMask(after, at) & -(<i64>(value <= least));
      const gain = (<i64>(least & -(i32(start >= fromTick) & i32(start < toTick))) - value) & isLeast;
      store<i8>(marks + at, -gain);
      value += gain;
    }
    setDouble(values, at, sum);
    sum += <f64>value;
  }
  return sum;
}

/** Counts the spans that overlap the ticks. */
export function sumUpOverlapping(
  from: u32,
  to: u32,
  before: f64,
  values: usize,
  starts: usize,
  ends: usize,
  fromTick: f64,
  toTick: f64,
): f64 {
  let sum = <i32>before;
  for (let at = from; at < to; at++) {
    setDouble(values, at, <f64>sum);
    sum += i32(double(ends, at - from) >= fromTick) & i32(double(starts, at - from) < toTick);
  }
  return <f64>sum;
}

/** Counts every span. */
export function sumUpOnes(from: u32, to: u32, before: f64, values: usize): f64 {
  let sum = <i32>before;
  for (let at = from; at < to; at++, sum++) setDouble(values, at, <f64>sum);
  return <f64>sum;
}

function addTo(byKey: usize, key: u32, amount: f64): void {
  setDouble(byKey, key, double(byKey, key) + amount);
}

/** Whether the eight keys from there on are one. */
function areOneKey(keys: usize): bool {
  const first = v128.load32_splat(keys);
  return !v128.any_true(v128.or(v128.xor(first, v128.load(keys)), v128.xor(first, v128.load(keys, 16))));
}

/**
 * `byKey` has a sum for every key. It goes eight spans at a time: in a range or a search most have nothing, and
 * neighbours often share their key, so that each addition would wait for the one before.
 */
export function addByKey(count: u32, keys: usize, sums: usize, byKey: usize): void {
  let key = keys;
  let sum = sums;
  for (const end = keys + ((count & ~7) << 2); key < end; key += 32, sum += 64) {
    if (load<u64>(sum) === load<u64>(sum, 64)) continue;
    if (areOneKey(key)) addTo(byKey, load<u32>(key), load<f64>(sum, 64) - load<f64>(sum));
    else {
      addTo(byKey, load<u32>(key), load<f64>(sum, 8) - load<f64>(sum));
      addTo(byKey, load<u32>(key, 4), load<f64>(sum, 16) - load<f64>(sum, 8));
      addTo(byKey, load<u32>(key, 8), load<f64>(sum, 24) - load<f64>(sum, 16));
      addTo(byKey, load<u32>(key, 12), load<f64>(sum, 32) - load<f64>(sum, 24));
      addTo(byKey, load<u32>(key, 16), load<f64>(sum, 40) - load<f64>(sum, 32));
      addTo(byKey, load<u32>(key, 20), load<f64>(sum, 48) - load<f64>(sum, 40));
      addTo(byKey, load<u32>(key, 24), load<f64>(sum, 56) - load<f64>(sum, 48));
      addTo(byKey, load<u32>(key, 28), load<f64>(sum, 64) - load<f64>(sum, 56));
    }
  }
  for (let at = count & ~7; at < count; at++) addTo(byKey, int(keys, at), selfAt(sums, at));
}

/** Counts the keys from `firstKey` on. All but the first `keyCount` become that number. */
export function narrowKeys(count: u32, keys: usize, firstKey: u32, keyCount: u32): void {
  for (let at: u32 = 0; at < count; at++) setInt(keys, at, min(<u32>int(keys, at) - firstKey, keyCount));
}
