// One value a span, held as running sums by position: that gives self values and totals alike in 8 bytes a span.
// The values are whole numbers of some unit, so every difference is exact.

import { roomy } from '../../base/arrays.ts';
import type { SnapshotChange } from '../growth/change.ts';
import type { Position } from '../indexes.ts';
import { ColumnValues, type Refill } from '../memory/column-memory.ts';
import type { SpanTree } from '../snapshot/span-tree.ts';

let lastCarryId = 0;

/** In place. */
export function runningSums(values: Float64Array): Float64Array {
  for (let at = 0, sum = 0, { length } = values; at < length; at++) {
    const value = values[at];
    values[at] = sum;
    sum += value;
  }
  return values;
}

export class Column {
  /** `unitsPerValue` turns its units into microseconds, bytes or counts. */
  constructor(
    readonly held: ColumnValues,
    readonly unitsPerValue: number,
    private readonly after: Int32Array,
    /** Stays the same when the column is carried over to a grown snapshot. */
    readonly carryId = ++lastCarryId,
  ) {}

  /** `sums[p]` is the sum over the positions before p. The array is good until the query ends. */
  get sums(): Float64Array {
    return this.held.values;
  }

  /** Never written, so it takes no memory. */
  static zeros(tree: SpanTree): Column {
    return new Column(new ColumnValues(roomy(Float64Array, tree.size + 1)), 1, tree.after);
  }

  /** By index into `change.touched`, the units that this column, which is from before the change, has for it. */
  unitsBefore({ touchedFrom }: SnapshotChange): Float64Array {
    const units = new Float64Array(touchedFrom.length);
    for (let index = 0; index < units.length; index++)
      if (touchedFrom[index] >= 0) units[index] = this.selfUnits(touchedFrom[index]);
    return units;
  }

  /**
   * Returns the column for the grown tree, where the touched spans have these `units`. It takes over this one's array.
   */
  carry(
    { growth: { tree, positionMap }, touched }: SnapshotChange,
    units: Float64Array,
    refill: Refill | null,
  ): Column {
    const bases = positionMap.runs.map(({ from }) => this.sums[from]);
    const sums = positionMap.apply(this.held.spend() as Float64Array, 1);
    let index = 0;
    const layUntil = (end: number) => {
      for (; index < touched.length && touched[index] < end; index++)
        sums[touched[index] + 1] = sums[touched[index]] + units[index];
    };
    positionMap.runs.forEach(({ to, length }, run) => {
      layUntil(to);
      // The amount to add to the running sums in this run.
      let gain = sums[to] - bases[run];
      for (let at = to, end = to + length; ; at++) {
        const next = index < touched.length ? Math.min(end, touched[index]) : end;
        if (gain !== 0) for (let sum = at + 1; sum <= next; sum++) sums[sum] += gain;
        if (next === end) break;
        at = next;
        gain = sums[at] + units[index++] - sums[at + 1];
        sums[at + 1] += gain;
      }
    });
    layUntil(tree.size);
    return new Column(new ColumnValues(sums, refill), this.unitsPerValue, tree.after, this.carryId);
  }

  selfUnits(position: Position): number {
    const { sums } = this;
    return sums[position + 1] - sums[position];
  }

  totalUnits(position: Position): number {
    const { sums } = this;
    return sums[this.after[position]] - sums[position];
  }

  self(position: Position): number {
    return this.selfUnits(position) / this.unitsPerValue;
  }

  total(position: Position): number {
    return this.totalUnits(position) / this.unitsPerValue;
  }
}
