// The loops behind measures.ts that run once a span or a row. Each is a function of its own, over plain arrays and with
// its length read once, which is what the engine optimises soonest and best.
import type { Stretch } from '../self-time/self-time-tree.ts';
import type { RowField } from '../self-time/stretch.ts';
import { ROOT } from '../snapshot/span-tree.ts';

/** Without a branch, which would be mispredicted for every other span. */
export const notBelowZero = (value: number): number => (value + Math.abs(value)) / 2;

export function addRows(
  values: Float64Array,
  position: Int32Array,
  { spans, columns }: Stretch,
  field: RowField,
): void {
  const column = columns[field];
  if (!column) return;
  for (let row = 0, { length } = spans; row < length; row++) values[position[spans[row]]] += column[row];
}

/** The opposite of `addRows`, but a value stops at 0. */
export function takeRows(
  values: Float64Array,
  position: Int32Array,
  { spans, columns }: Stretch,
  field: RowField,
): void {
  const column = columns[field];
  if (!column) return;
  for (let row = 0, { length } = spans; row < length; row++) {
    const at = position[spans[row]];
    values[at] = notBelowZero(values[at] - column[row]);
  }
}

/** As `addRows`, but a sum stops at `most`. */
export function addRowsUpTo(
  most: number,
  sums: Int8Array,
  position: Int32Array,
  { spans, columns }: Stretch,
  field: RowField,
): void {
  const column = columns[field];
  if (!column) return;
  for (let row = 0, { length } = spans; row < length; row++) {
    const at = position[spans[row]];
    sums[at] = most - notBelowZero(most - sums[at] - column[row]);
  }
}

/** Takes from each value what is left of `overhead` after what was `paid`, and adds what it took to that. */
export function takeOff(values: Float64Array, overhead: number, paid: Int8Array): void {
  for (let at = 0, { length } = paid; at < length; at++) {
    const value = notBelowZero(values[at] - overhead + paid[at]);
    paid[at] += values[at] - value;
    values[at] = value;
  }
}

/** `withheld` gets what was added, as a negative number. */
export function raiseLeaves(values: Float64Array, least: number, after: Int32Array, withheld: Int8Array): void {
  for (let at = ROOT + 1, { length } = withheld; at < length; at++) {
    if (values[at] >= least || after[at] !== at + 1) continue;
    withheld[at] = values[at] - least;
    values[at] = least;
  }
}

/** A leaf that has no more than the least in the whole trace has that in the range where it starts, and none in others. */
export function raiseLeavesIn(
  values: Float64Array,
  least: number,
  after: Int32Array,
  withheld: Int8Array,
  wholeSums: Float64Array,
  starts: Float64Array,
  from: number,
  to: number,
): void {
  for (let at = ROOT + 1, { length } = after; at < length; at++) {
    if (wholeSums[at + 1] - wholeSums[at] !== least || after[at] !== at + 1 || values[at] > least) continue;
    const value = starts[at] >= from && starts[at] < to ? least : 0;
    withheld[at] = values[at] - value;
    values[at] = value;
  }
}

/** From two columns' running sums. */
export function writeSurplus(values: Float64Array, gained: Float64Array, lost: Float64Array): Float64Array {
  for (let at = 0, last = values.length - 1; at < last; at++) {
    values[at] = notBelowZero(gained[at + 1] - gained[at] - (lost[at + 1] - lost[at]));
  }
  return values;
}

export function markOverlapping(
  values: Float64Array,
  starts: Float64Array,
  ends: Float64Array,
  from: number,
  to: number,
): void {
  for (let at = ROOT + 1, last = values.length - 1; at < last; at++)
    values[at] = Number(ends[at] >= from) & Number(starts[at] < to);
}
