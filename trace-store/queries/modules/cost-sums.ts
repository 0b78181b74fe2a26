// Spans, time and allocations, summed by any number that each span has: its group, its module, its execution.

import { checkpoint } from '../../base/checkpoint.ts';
import { release } from '../../base/release.ts';
import { largestOf } from '../../base/sort.ts';
import type { Cost, CostFigures, CostList, NodeName, Subject } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import { sumByKey } from '../../store/measures/measure-passes.ts';
import type { Measures } from '../../store/measures/measures.ts';
import type { Keys } from '../../store/snapshot/keys.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';

const COLUMNS = ['alive', 'duration', 'cpu', 'allocations'] as const;
export type SummedMeasure = Exclude<(typeof COLUMNS)[number], 'alive'>;

export interface Naming {
  kind: Subject['kind'];
  nameOf(key: number): NodeName;
}

export const restOf = ({ kind }: Naming): NodeName => ({ category: '', title: `(other ${kind}s)` });

/** The totals of a span, including all below it. */
export const figuresOf = (measures: Measures, position: Position): CostFigures => ({
  durationUs: measures.column('duration').total(position),
  cpuUs: measures.column('cpu').total(position),
  allocations: measures.column('allocations').total(position),
});

function sumAt(byKey: Float64Array, keys: number[]): number {
  let sum = 0;
  for (let index = 0; index < keys.length; index++) sum += byKey[keys[index]];
  return sum;
}

export class CostSums {
  /** The keys with a sum above 0, in ascending order. */
  readonly used: number[] = [];

  /** `units` is indexed by column and then by key, and `unitsPerValue` by column. */
  private constructor(
    private readonly units: Float64Array[],
    private readonly unitsPerValue: number[],
  ) {
    const [counts, , ticks, bytes] = units;
    for (let key = 0; key < counts.length; key++) if (counts[key] + ticks[key] + bytes[key] > 0) this.used.push(key);
  }

  /** The self values of the span at `top` and all below it, one column at a time. `keyAt` is by position. */
  static below({ tree }: Snapshot, measures: Measures, top: Position, keyAt: Keys, keyCount: number): CostSums {
    const keys = { keys: keyAt.subarray(top, tree.after[top]), keyCount, first: top };
    const unitsPerValue: number[] = [];
    const units = COLUMNS.map((name) => {
      checkpoint();
      const column = measures.forPass(name);
      unitsPerValue.push(column.unitsPerValue);
      return sumByKey(tree, column.held.pieces(), keys);
    });
    return new CostSums(units, unitsPerValue);
  }

  /** It may not be used again. */
  release(): void {
    this.units.forEach(release);
  }

  /** The same sums under coarser keys, such as packages in place of modules. */
  regrouped(widerKey: ArrayLike<number>, keyCount: number): CostSums {
    const { used } = this;
    const units = this.units.map((narrow) => {
      const wider = new Float64Array(keyCount);
      for (let index = 0; index < used.length; index++) wider[widerKey[used[index]]] += narrow[used[index]];
      return wider;
    });
    return new CostSums(units, this.unitsPerValue);
  }

  /** In the measure's own units, which serve for comparing. */
  unitsOf(key: number, by: (typeof COLUMNS)[number]): number {
    return this.units[COLUMNS.indexOf(by)][key];
  }

  /** The sums over `keys`, without those that are `leftOut`. */
  sumOf(keys: number[], leftOut: number[] = []): CostFigures & { count: number } {
    const [count, durationUs, cpuUs, allocations] = this.units.map(
      (byKey, column) => (sumAt(byKey, keys) - sumAt(byKey, leftOut)) / this.unitsPerValue[column],
    );
    return { count, durationUs, cpuUs, allocations };
  }

  /** The largest first. */
  largest(by: SummedMeasure, limit: number, keys: number[]): number[] {
    const byKey = this.units[COLUMNS.indexOf(by)];
    const values = new Float64Array(keys.length);
    for (let index = 0; index < keys.length; index++) values[index] = byKey[keys[index]];
    const places = largestOf(values, limit);
    release(values);
    return Array.from(places, (place) => keys[place]);
  }

  rowOf(naming: Naming, id: number): Cost {
    return { ...naming.nameOf(id), ...this.sumOf([id]), subject: { kind: naming.kind, id, detail: 0 } };
  }

  /** The largest of `keys`, and one row for all the rest. */
  list(naming: Naming, by: SummedMeasure, limit: number, keys = this.used): CostList {
    const listed = this.largest(by, limit, keys);
    const rows = listed.map((id) => this.rowOf(naming, id));
    if (keys.length > limit) rows.push({ ...restOf(naming), ...this.sumOf(keys, listed), subject: null });
    return { rows, size: keys.length };
  }
}
