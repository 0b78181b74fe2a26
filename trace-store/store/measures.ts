// Every measure of every span within one range of time, each computed from the self-time tree when first asked for.
import { isRate, type Measure, type MeasureValues, perSecond, RATES, SUMS, type Sum } from '../protocol/measures.ts';
import type { Change } from './change.ts';
import { checkpoint } from './checkpoint.ts';
import { Column } from './column.ts';
import { roomy } from './growing.ts';
import type { Stretch } from './self-time-tree.ts';
import type { Snapshot } from './snapshot.ts';
import { ROOT } from './span-tree.ts';
import { CORRECTED_UNITS_PER_US, type RowField } from './sweep.ts';

/** What Turbopack's tracing itself allocates for each span. */
const TRACING_BYTES = 32;
const TRACING_ALLOCATIONS = 4;
/** 0.01 µs: keeps a span that took no time visible. */
const LEAST_LEAF_DURATION = CORRECTED_UNITS_PER_US / 100;

const ROW_FIELDS = {
  cpu: 'ticks',
  duration: 'corrected',
  allocations: 'bytes',
  allocationCount: 'count',
  deallocations: 'freed',
} as const;
const ALSO_ZERO: ColumnName[] = ['allocations', 'allocationCount', 'persistent'];

/** `alive` counts the spans that overlap the range; `count`, so that ranges add up, those that start in it. */
export type ColumnName = Sum | 'alive';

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
  /** For the whole trace, by position: how much more a span's rows have than its value, where the two can differ. */
  private readonly withheld = new Map<ColumnName, Int8Array>();
  /** For each column that was carried over: what the touched spans had in it before. */
  readonly unitsBefore = new Map<ColumnName, Float64Array>();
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
    if (!this.snapshot.store.traits.hasHeap && ALSO_ZERO.includes(name))
      return this.snapshot.whole.column('deallocations');
    let column = this.columns.get(name);
    if (!column) {
      checkpoint();
      const units = name === 'duration' ? CORRECTED_UNITS_PER_US : name === 'cpu' ? this.snapshot.ticksPerUs : 1;
      column = Column.of(this.snapshot.tree, this.selfValues(name), units);
      this.columns.set(name, column);
    }
    return column;
  }

  /** The columns that have been computed. A column comes after those that it is made from. */
  get computed(): ReadonlyMap<ColumnName, Column> {
    return this.columns;
  }

  /** Takes over the columns of the whole trace before a change. */
  carry(old: Measures, change: Change): void {
    for (const [name, column] of old.columns) {
      const before = column.unitsBefore(change);
      this.unitsBefore.set(name, before);
      this.columns.set(name, column.carry(change, this.unitsAfter(name, before, old.withheld.get(name), change)));
    }
  }

  private unitsAfter(name: ColumnName, before: Float64Array, oldWithheld: Int8Array | undefined, change: Change) {
    const { touched, touchedFrom } = change;
    const { tree, orphanage } = this.snapshot;
    if (name === 'count' || name === 'alive')
      return Float64Array.from(touched, (at) => Number(at !== ROOT && at !== orphanage));
    if (name === 'persistent') {
      const [allocations, deallocations] = [this.column('allocations'), this.column('deallocations')];
      return before.map((_, index) =>
        notBelowZero(allocations.selfUnits(touched[index]) - deallocations.selfUnits(touched[index])),
      );
    }
    const units = change.gain(ROW_FIELDS[name]);
    for (let index = 0; index < units.length; index++) {
      units[index] += before[index] + (oldWithheld && touchedFrom[index] >= 0 ? oldWithheld[touchedFrom[index]] : 0);
    }
    if (!oldWithheld) return units;
    const withheld = change.growth.shift.apply(oldWithheld);
    this.withheld.set(name, withheld);
    const overhead = name === 'allocations' ? TRACING_BYTES : name === 'allocationCount' ? TRACING_ALLOCATIONS : 0;
    for (let index = 0; index < units.length; index++) {
      const at = touched[index];
      const least = name === 'duration' && at !== ROOT && tree.after[at] === at + 1 ? LEAST_LEAF_DURATION : 0;
      const value = Math.max(least, units[index] - overhead);
      withheld[at] = units[index] - value;
      units[index] = value;
    }
    return units;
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
        return this.lessOverhead(name, TRACING_BYTES);
      case 'allocationCount':
        return this.lessOverhead(name, TRACING_ALLOCATIONS);
      case 'persistent':
        return this.persistent();
      case 'count':
      case 'alive':
        return this.counts(name === 'alive');
    }
  }

  private gather(field: RowField): Float64Array {
    const { tree, store, stretches } = this.snapshot;
    const { position } = tree;
    const values = Column.blank(tree);
    this.inside ??= store.selfTime.within(stretches, this.fromTick, this.toTick);
    for (const { spans, columns } of this.inside) {
      const column = columns[field];
      if (column) addRows(values, position, spans, column);
    }
    return values;
  }

  /** The overhead comes off a span's first allocations, whichever range they fall in, so that ranges add up. */
  private lessOverhead(name: 'allocations' | 'allocationCount', overhead: number): Float64Array {
    const { tree, store, stretches } = this.snapshot;
    const field = ROW_FIELDS[name];
    const values = this.gather(field);
    if (!store.traits.tracingOverhead) return values;
    if (this.isWhole) {
      takeOff(values, overhead, this.newWithheld(name));
      return values;
    }
    const { position } = tree;
    const paidEarlier = new Uint8ClampedArray(values.length);
    this.earlier ??= store.selfTime.within(stretches, 0, this.fromTick);
    for (const { spans, columns } of this.earlier) {
      const column = columns[field];
      for (let row = 0; column && row < spans.length; row++) paidEarlier[position[spans[row]]] += column[row];
    }
    for (let at = 0; at < tree.size; at++) {
      values[at] = notBelowZero(values[at] - notBelowZero(overhead - paidEarlier[at]));
    }
    return values;
  }

  private persistent(): Float64Array {
    const { tree } = this.snapshot;
    const allocations = this.column('allocations');
    const deallocations = this.column('deallocations');
    const values = Column.blank(tree);
    for (let at = 0; at < tree.size; at++)
      values[at] = notBelowZero(allocations.selfUnits(at) - deallocations.selfUnits(at));
    return values;
  }

  private durations(): Float64Array {
    const { tree, store } = this.snapshot;
    const values = this.gather('corrected');
    if (!store.traits.hasTime) return values;
    if (this.isWhole) {
      raiseLeaves(values, tree.after, this.newWithheld('duration'));
      return values;
    }
    const whole = this.snapshot.whole.column('duration');
    for (let at = ROOT + 1; at < tree.size; at++) {
      if (values[at] > LEAST_LEAF_DURATION || tree.after[at] !== at + 1) continue;
      if (whole.selfUnits(at) === LEAST_LEAF_DURATION) values[at] = this.startsInside(at) ? LEAST_LEAF_DURATION : 0;
    }
    return values;
  }

  private startsInside(position: number): boolean {
    const start = this.snapshot.startTicks[position];
    return start >= this.fromTick && start < this.toTick;
  }

  private counts(alive: boolean): Float64Array {
    const { snapshot, fromTick, toTick } = this;
    const values = Column.blank(snapshot.tree);
    if (this.isWhole) {
      values.fill(1, ROOT + 1);
    } else {
      const { startTicks } = snapshot;
      const untilTicks = alive ? snapshot.endTicks : startTicks;
      for (let at = ROOT + 1; at < snapshot.tree.size; at++) {
        if (untilTicks[at] >= fromTick && startTicks[at] < toTick) values[at] = 1;
      }
    }
    values[snapshot.orphanage] = 0;
    return values;
  }
}

/** Without a branch, which would be mispredicted for every other span. */
const notBelowZero = (value: number): number => (value + Math.abs(value)) / 2;

function takeOff(values: Float64Array, overhead: number, withheld: Int8Array): void {
  for (let at = 0; at < withheld.length; at++) {
    const value = notBelowZero(values[at] - overhead);
    withheld[at] = values[at] - value;
    values[at] = value;
  }
}

function raiseLeaves(values: Float64Array, after: Int32Array, withheld: Int8Array): void {
  for (let at = ROOT + 1; at < withheld.length; at++) {
    if (values[at] >= LEAST_LEAF_DURATION || after[at] !== at + 1) continue;
    withheld[at] = values[at] - LEAST_LEAF_DURATION;
    values[at] = LEAST_LEAF_DURATION;
  }
}

function addRows(values: Float64Array, position: Int32Array, spans: Uint32Array, column: ArrayLike<number>): void {
  for (let row = 0; row < spans.length; row++) values[position[spans[row]]] += column[row];
}
