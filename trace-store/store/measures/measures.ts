// Every measure of every span within one range of time, each computed from the self-time tree when first asked for.

import { roomy } from '../../base/arrays.ts';
import { checkpoint } from '../../base/checkpoint.ts';
import { isRate, type Measure, type MeasureValues, perSecond, RATES, SUMS, type Sum } from '../../protocol/measures.ts';
import type { Change } from '../growth/change.ts';
import { carriedUnits } from '../growth/column-growth.ts';
import type { Stretch } from '../self-time/self-time-tree.ts';
import { CORRECTED_UNITS_PER_US, type RowField } from '../self-time/sweep.ts';
import type { Snapshot } from '../snapshot/snapshot.ts';
import { ROOT } from '../snapshot/span-tree.ts';
import { Column } from './column.ts';
import {
  addRows,
  addRowsUpTo,
  markOverlapping,
  raiseLeaves,
  raiseLeavesIn,
  takeOff,
  writeSurplus,
} from './measure-passes.ts';
import { type ColumnName, LEAST_LEAF_DURATION, ROW_FIELDS, TRACING_OVERHEAD } from './measure-rules.ts';

export type { ColumnName };

const HEAP_COLUMNS: ColumnName[] = ['allocations', 'deallocations', 'allocationCount', 'persistent'];

export interface ColumnSource {
  column(name: ColumnName): Column;
}

/** One measure of something, from a way to read its sums. */
export function measureOf(measure: Measure, read: (sum: Sum) => number): number {
  return isRate(measure) ? perSecond(read(RATES[measure]), read('duration')) : read(measure);
}

export function allMeasuresOf(read: (sum: Sum) => number): MeasureValues {
  const values = {} as MeasureValues;
  for (const sum of SUMS) values[sum] = read(sum);
  for (const rate of Object.keys(RATES) as Measure[]) values[rate] = measureOf(rate, (sum) => values[sum]);
  return values;
}

export class Measures implements ColumnSource {
  private readonly columns = new Map<ColumnName, Column>();
  /** By position: how much more a span's rows have than its value, where that has to be known to carry a column over. */
  private readonly withheld = new Map<ColumnName, Int8Array>();
  private inside: readonly Stretch[] | null = null;
  private earlier: readonly Stretch[] | null = null;

  constructor(
    private readonly snapshot: Snapshot,
    readonly fromTick: number,
    readonly toTick: number,
  ) {}

  get isWhole(): boolean {
    return this === this.snapshot.whole;
  }

  column(name: ColumnName): Column {
    if (name === 'alive' && this.isWhole) return this.column('count');
    // Without heap figures all four are zeros, and one column serves for them.
    const isZero = !this.snapshot.store.traits.hasHeap && HEAP_COLUMNS.includes(name);
    if (isZero && !(this.isWhole && name === 'deallocations')) return this.snapshot.whole.column('deallocations');
    let column = this.columns.get(name);
    if (!column) {
      checkpoint();
      const units = name === 'duration' ? CORRECTED_UNITS_PER_US : name === 'cpu' ? this.snapshot.ticksPerUs : 1;
      column = isZero ? Column.zeros(this.snapshot.tree) : Column.of(this.snapshot.tree, this.selfValues(name), units);
      this.columns.set(name, column);
    }
    return column;
  }

  /** How many of these columns have yet to be given memory. */
  roomsFor(names: readonly ColumnName[]): number {
    const { hasHeap } = this.snapshot.store.traits;
    return names.filter((name) => !this.columns.has(name) && (hasHeap || !HEAP_COLUMNS.includes(name))).length;
  }

  get computed(): Column[] {
    return [...this.columns.values()];
  }

  /** Takes over the columns from before a change. Each comes after those that it is made from. */
  carry(old: Measures, change: Change): void {
    for (const [name, column] of old.columns) {
      const before = column.unitsBefore(change);
      const { units, withheld } = carriedUnits(this.snapshot, this, name, before, old.withheld.get(name));
      if (withheld) this.withheld.set(name, withheld);
      this.columns.set(name, column.carry(change, units));
      change.carried.push({ column: this.column(name), before });
    }
  }

  /** Gives up its columns' memory. Asked again, it computes them again. */
  surrender(): Float64Array[] {
    const arrays = Array.from(this.columns.values(), ({ sums }) => sums);
    this.columns.clear();
    return arrays;
  }

  /** As `Column.blank`, with arbitrary values. */
  private room(): Float64Array {
    return this.snapshot.store.spareColumns.take(this.snapshot.tree.size + 1);
  }

  private newWithheld(name: ColumnName): Int8Array {
    const withheld = roomy(Int8Array, this.snapshot.tree.size);
    this.withheld.set(name, withheld);
    return withheld;
  }

  private selfValues(name: ColumnName): Float64Array {
    switch (name) {
      case 'cpu':
      case 'deallocations':
        return this.gather(ROW_FIELDS[name]);
      case 'duration':
        return this.durations();
      case 'allocations':
      case 'allocationCount':
        return this.lessOverhead(name, TRACING_OVERHEAD[name]);
      case 'persistent':
        return this.persistent();
      case 'count':
      case 'alive':
        return this.counts(name === 'alive');
    }
  }

  private gather(field: RowField): Float64Array {
    const { tree, store, stretches } = this.snapshot;
    const values = this.room().fill(0);
    this.inside ??= store.selfTime.within(stretches, this.fromTick, this.toTick);
    for (const stretch of this.inside) addRows(values, tree.position, stretch, field);
    return values;
  }

  /** The overhead comes off a span's first allocations, whichever range they fall in, so that ranges add up. */
  private lessOverhead(name: 'allocations' | 'allocationCount', overhead: number): Float64Array {
    const { tree, store, stretches } = this.snapshot;
    const values = this.gather(ROW_FIELDS[name]);
    if (!store.traits.tracingOverhead) return values;
    const paid = this.isWhole ? this.newWithheld(name) : new Int8Array(tree.size);
    this.earlier ??= store.selfTime.within(stretches, 0, this.fromTick);
    for (const stretch of this.earlier) addRowsUpTo(overhead, paid, tree.position, stretch, ROW_FIELDS[name]);
    takeOff(values, overhead, paid);
    return values;
  }

  private persistent(): Float64Array {
    const [allocations, deallocations] = [this.column('allocations'), this.column('deallocations')];
    const values = this.room();
    writeSurplus(values, allocations.sums, deallocations.sums);
    return values;
  }

  private durations(): Float64Array {
    const { snapshot, fromTick, toTick } = this;
    const { after } = snapshot.tree;
    const values = this.gather('corrected');
    if (!snapshot.store.traits.hasTime) return values;
    if (this.isWhole) raiseLeaves(values, LEAST_LEAF_DURATION, after, this.newWithheld('duration'));
    else {
      const { sums } = snapshot.whole.column('duration');
      raiseLeavesIn(
        values,
        LEAST_LEAF_DURATION,
        after,
        this.newWithheld('duration'),
        sums,
        snapshot.startTicks,
        fromTick,
        toTick,
      );
    }
    return values;
  }

  private counts(alive: boolean): Float64Array {
    const { snapshot, fromTick, toTick } = this;
    const values = this.room();
    if (this.isWhole) values.fill(1, ROOT + 1);
    else
      markOverlapping(values, snapshot.startTicks, alive ? snapshot.endTicks : snapshot.startTicks, fromTick, toTick);
    values[ROOT] = values[snapshot.orphanage] = 0;
    return values;
  }
}
