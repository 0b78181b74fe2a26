// Every measure of every span within one range of time, each computed from the self-time tree when first asked for.

import { roomy } from '../../base/arrays.ts';
import { checkpoint } from '../../base/checkpoint.ts';
import { isRate, type Measure, type MeasureValues, perSecond, RATES, SUMS, type Sum } from '../../protocol/measures.ts';
import type { SnapshotChange } from '../growth/change.ts';
import { unitsAfterGrowth } from '../growth/column-growth.ts';
import { ColumnValues, type Refill } from '../memory/column-memory.ts';
import type { Stretch } from '../self-time/self-time-tree.ts';
import { CORRECTED_UNITS_PER_US } from '../self-time/sweep.ts';
import type { Snapshot } from '../snapshot/snapshot.ts';
import { Column, runningSums } from './column.ts';
import { type Overhead, sumRows, sumUpLess, sumUpRaised, sumUpSpans, takeRows } from './measure-passes.ts';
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
  /**
   * By position: the sum of a span's rows minus its value. They differ by the tracing overhead, or a leaf's minimum
   * duration. When the trace grows, this restores the raw sum, to which the new rows are added.
   */
  private readonly adjustments = new Map<ColumnName, Int8Array>();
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
    const column = this.find(name);
    column.held.load();
    return column;
  }

  /** The total over all spans. It does not load a column that is on disk. */
  total(name: ColumnName): number {
    const { held, unitsPerValue } = this.find(name);
    const { size } = this.snapshot.tree;
    return held.pieces()(size, size + 1)[0] / unitsPerValue;
  }

  /** The column that serves for a name, whether or not it is in memory. */
  find(name: ColumnName): Column {
    if (name === 'alive' && this.isWhole) return this.find('count');
    const zeros = this.snapshot.store.traits.hasHeap ? 'liveHeap' : 'deallocations';
    if (this.isZero(name) && !(this.isWhole && name === zeros)) return this.snapshot.whole.find(zeros);
    return this.columns.get(name) ?? this.addColumn(name);
  }

  /** Loads these columns. Others may be evicted for them, so no caller may hold a column's array across this call. */
  together(...names: ColumnName[]): Column[] {
    const columns: Column[] = [];
    for (const name of names) {
      if (!this.find(name).held.isInMemory) {
        this.snapshot.store.columnMemory.makeRoomInQuery(columns.map(({ held }) => held));
      }
      columns.push(this.column(name));
    }
    return columns;
  }

  /** As `together`, for a pass over its pieces. A column that is on disk stays there. */
  forPass(name: ColumnName): Column {
    const column = this.find(name);
    return column.held.place === null ? this.together(name)[0] : column;
  }

  /** The columns that were asked for, whether or not they are in memory now. */
  get computed(): Map<ColumnName, Column> {
    return this.columns;
  }

  /** Its values are worked out when they are first read, unless they are given a place on disk. */
  addColumn(name: ColumnName): Column {
    const { tree, ticksPerUs } = this.snapshot;
    const units = name === 'duration' ? CORRECTED_UNITS_PER_US : name === 'cpu' ? ticksPerUs : 1;
    const column = this.isZero(name)
      ? Column.zeros(tree)
      : new Column(new ColumnValues(null, this.refill(name)), units, tree.after);
    this.columns.set(name, column);
    return column;
  }

  /** Takes over the columns that are in memory from before a change. */
  carry(old: Measures, change: SnapshotChange): void {
    // Each comes after those that it is made from.
    for (const name of [...SUMS, 'alive'] as const) {
      const column = old.columns.get(name);
      if (!column?.held.isInMemory || (this.isAdjusted(name) && !old.adjustments.has(name))) continue;
      // A new reading changes spans that the growth did not touch.
      if (name === 'liveHeap' && !this.isZero(name)) continue;
      const before = column.unitsBefore(change);
      const { units, adjustments } = unitsAfterGrowth(this.snapshot, this, name, before, old.adjustments.get(name));
      if (adjustments) this.adjustments.set(name, adjustments);
      const carried = column.carry(change, units, this.isZero(name) ? null : this.refill(name));
      this.columns.set(name, carried);
      change.carried.push({ column: carried, before });
    }
  }

  private isAdjusted(name: ColumnName): boolean {
    const { hasTime, tracingOverhead = false } = this.snapshot.store.traits;
    return name === 'duration' ? hasTime : name in TRACING_OVERHEAD && tracingOverhead && this.isWhole;
  }

  /** One column serves for all the measures that the trace does not record. */
  private isZero(name: ColumnName): boolean {
    const { traits, build } = this.snapshot.store;
    return name === 'liveHeap' ? build.heaps.length === 0 : !traits.hasHeap && HEAP_COLUMNS.includes(name);
  }

  private refill(name: ColumnName): Refill {
    return this.snapshot.refill(this.isWhole, () => {
      checkpoint();
      return this.sumsOf(name);
    });
  }

  private workOut(write: (values: Float64Array) => void): Float64Array {
    return this.snapshot.store.columnMemory.workOut(this.snapshot.tree, write);
  }

  /** Saves the adjustments that the last pass left in the marks. Without them, growth recomputes the column. */
  private keepAdjustments(name: ColumnName): void {
    const { tree, store } = this.snapshot;
    if (!store.columnMemory.hasPlenty) return;
    const { size, workspace } = tree;
    const adjustments = this.adjustments.get(name) ?? roomy(Int8Array, size);
    adjustments.set(workspace.marks.subarray(0, size));
    this.adjustments.set(name, adjustments);
  }

  private sumsOf(name: ColumnName): Float64Array {
    if (name === 'duration') return this.durations();
    if (name === 'count' || name === 'alive') return this.counts(name === 'alive');
    if (name === 'liveHeap') return this.liveBytes();
    const { tree } = this.snapshot;
    const gained = name === 'persistent' ? 'allocations' : name;
    return this.workOut((values) => {
      sumRows(values, tree, this.stretches, ROW_FIELDS[gained]);
      if (name === 'persistent') takeRows(values, tree, this.stretches, ROW_FIELDS.deallocations);
      sumUpLess(values, tree, this.overheadOf(gained));
      if (this.isAdjusted(name)) this.keepAdjustments(name);
    });
  }

  private get stretches(): readonly Stretch[] {
    const { store, stretches } = this.snapshot;
    this.inside ??= store.selfTime.within(stretches, this.fromTick, this.toTick);
    return this.inside;
  }

  /** The overhead comes off a span's first allocations, whichever range they fall in, so that ranges add up. */
  private overheadOf(name: keyof typeof ROW_FIELDS): Overhead | null {
    const { store, stretches } = this.snapshot;
    if (!store.traits.tracingOverhead || (name !== 'allocations' && name !== 'allocationCount')) return null;
    this.earlier ??= store.selfTime.within(stretches, 0, this.fromTick);
    return { amount: TRACING_OVERHEAD[name], earlier: this.earlier, field: ROW_FIELDS[name] };
  }

  private durations(): Float64Array {
    const { snapshot, fromTick, toTick } = this;
    const { hasTime } = snapshot.store.traits;
    const range =
      hasTime && !this.isWhole
        ? {
            wholeSums: snapshot.whole.find('duration').held.pieces(),
            starts: snapshot.extents.starts.pieces(),
            fromTick,
            toTick,
          }
        : null;
    return this.workOut((values) => {
      sumRows(values, snapshot.tree, this.stretches, 'corrected');
      sumUpRaised(values, snapshot.tree, hasTime ? LEAST_LEAF_DURATION : 0, range);
      if (hasTime) this.keepAdjustments('duration');
    });
  }

  private liveBytes(): Float64Array {
    const { store, tree, ticksPerUs } = this.snapshot;
    const readings = store.build.fullestReadings({ from: this.fromTick / ticksPerUs, to: this.toTick / ticksPerUs });
    return this.workOut((values) => {
      values.fill(0);
      for (const [span, bytes] of readings.flatMap((reading) => reading.bytes))
        if (tree.position[span] < tree.size) values[tree.position[span]] += bytes;
      runningSums(values);
    });
  }

  private counts(alive: boolean): Float64Array {
    const { snapshot, fromTick, toTick } = this;
    const { starts, ends } = snapshot.extents;
    const range = this.isWhole
      ? null
      : { starts: starts.pieces(), ends: (alive ? ends : starts).pieces(), fromTick, toTick };
    return this.workOut((values) => sumUpSpans(values, snapshot.tree, range));
  }
}
