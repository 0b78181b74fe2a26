// The loops that work out a column in a workspace. ../../store/measures/ drives them, a piece at a time.
// `values` has a double for each position, and `marks` a signed byte.
import { double, int, setDouble } from './arrays';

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

function fieldOf(row: u32): f64 {
  return hasDoubles ? double(rowField, row) : <f64>(<u32>int(rowField, row));
}

/** These two have no branch, which would be mispredicted for every other span. */
function notBelowZero(value: f64): f64 {
  return (value + abs(value)) * 0.5;
}

function larger(one: f64, other: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(one), f64x2.splat(other)), 0);
}

export function addRows(values: usize): void {
  for (let row: u32 = 0; row < rowCount; row++) {
    const at = positionOf(row);
    setDouble(values, at, double(values, at) + fieldOf(row));
  }
}

/** The opposite of `addRows`, but a value stops at 0. */
export function takeRows(values: usize): void {
  for (let row: u32 = 0; row < rowCount; row++) {
    const at = positionOf(row);
    setDouble(values, at, notBelowZero(double(values, at) - fieldOf(row)));
  }
}

/** As `addRows`, but a sum stops at `most`. */
export function addRowsUpTo(marks: usize, most: f64): void {
  for (let row: u32 = 0; row < rowCount; row++) {
    const mark = marks + positionOf(row);
    store<i8>(mark, <i32>(most - notBelowZero(most - <f64>load<i8>(mark) - fieldOf(row))));
  }
}

/** The field is `endPlusOne`. */
export function raiseEnds(values: usize, origin: f64): void {
  for (let row: u32 = 0; row < rowCount; row++) {
    const at = positionOf(row);
    if (fieldOf(row) > 0) setDouble(values, at, larger(double(values, at), origin + fieldOf(row) - 1));
  }
}

/** Backwards, so `from` is not the root. */
export function raiseParents(from: u32, to: u32, values: usize, parents: usize): void {
  for (let at = to - 1; at >= from; at--) {
    const parent = int(parents, at);
    setDouble(values, parent, larger(double(values, parent), double(values, at)));
  }
}

/** Takes from each value what is left of `overhead` after what its mark has paid, and adds what it took to that. */
export function takeOff(from: u32, to: u32, values: usize, marks: usize, overhead: f64): void {
  for (let at = from; at < to; at++) {
    const paid = <f64>load<i8>(marks + at);
    const value = notBelowZero(double(values, at) - overhead + paid);
    store<i8>(marks + at, <i32>(paid + (double(values, at) - value)));
    setDouble(values, at, value);
  }
}

/** Raises each leaf to `least`. Its mark gets what was added, as a negative number. */
export function raiseLeaves(from: u32, to: u32, values: usize, marks: usize, after: usize, least: i32): void {
  for (let at = from; at < to; at++) {
    const value = larger(double(values, at), <f64>(least & -i32(int(after, at) === at + 1)));
    store<i8>(marks + at, <i32>(double(values, at) - value));
    setDouble(values, at, value);
  }
}

// What follows reads copies of other columns, each from the position `from` on.

/** 1 for a span that overlaps the ticks, else 0. */
export function markOverlapping(
  from: u32,
  to: u32,
  values: usize,
  starts: usize,
  ends: usize,
  fromTick: f64,
  toTick: f64,
): void {
  for (let at = from; at < to; at++) {
    setDouble(values, at, <f64>(i32(double(ends, at - from) >= fromTick) & i32(double(starts, at - from) < toTick)));
  }
}

/** Of one place in running sums. */
function selfAt(sums: usize, index: u32): f64 {
  return double(sums, index + 1) - double(sums, index);
}

/** A leaf that has just `least` in the whole trace has that in the range where it starts, and none in others. */
export function raiseLeavesIn(
  from: u32,
  to: u32,
  values: usize,
  marks: usize,
  after: usize,
  least: f64,
  wholeSums: usize,
  starts: usize,
  fromTick: f64,
  toTick: f64,
): void {
  for (let at = from; at < to; at++) {
    const old = double(values, at);
    const whole = selfAt(wholeSums, at - from);
    const start = double(starts, at - from);
    const isLeast = i32(whole === least) & i32(int(after, at) === at + 1) & i32(old <= least);
    const gain = (least * <f64>(i32(start >= fromTick) & i32(start < toTick)) - old) * <f64>isLeast;
    store<i8>(marks + at, <i32>-gain);
    setDouble(values, at, old + gain);
  }
}

export function writeSurplus(from: u32, to: u32, values: usize, gained: usize, lost: usize): void {
  for (let at = from; at < to; at++) {
    setDouble(values, at, notBelowZero(selfAt(gained, at - from) - selfAt(lost, at - from)));
  }
}

/** `byKey` has the sums of `keyCount` keys from `firstKey` on, and one more for all others. */
export function addByKey(count: u32, keys: usize, sums: usize, byKey: usize, firstKey: u32, keyCount: u32): void {
  for (let index: u32 = 0; index < count; index++) {
    const key = min(<u32>int(keys, index) - firstKey, keyCount);
    setDouble(byKey, key, double(byKey, key) + selfAt(sums, index));
  }
}
