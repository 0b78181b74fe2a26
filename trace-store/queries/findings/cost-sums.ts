// Spans, time and allocations, summed by any number that each span has: its group, its module, its execution.

import { checkpoint } from '../../base/checkpoint.ts';
import { orderOf } from '../../base/sort.ts';
import type { Cost, CostFigures, CostList, NodeName, Subject } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import type { Measures } from '../../store/measures/measures.ts';

/** A key's sums lie side by side, in this order, so that adding to them touches memory in one place. */
const COLUMNS = ['alive', 'duration', 'cpu', 'allocations'] as const;
const WIDTH = COLUMNS.length;
export type SummedMeasure = Exclude<(typeof COLUMNS)[number], 'alive'>;

export interface Naming {
  kind: Subject['kind'];
  nameOf(key: number): NodeName;
}

export const restOf = ({ kind }: Naming): NodeName => ({ category: '', title: `(other ${kind}s)` });

/** Of a span and all below it. */
export const figuresOf = (measures: Measures, position: Position): CostFigures => ({
  durationUs: measures.column('duration').total(position),
  cpuUs: measures.column('cpu').total(position),
  allocations: measures.column('allocations').total(position),
});

export class CostSums {
  /** The keys that have anything, so that a small part of a large trace costs no more than its size. */
  readonly used: number[] = [];
  private readonly units: Float64Array;
  private readonly isUsed: Uint8Array;
  /** Kept, since asking for a column may bring it back from disk. */
  private unitsPerValue = COLUMNS.map(() => 1);

  constructor(
    private readonly measures: Measures,
    keyCount: number,
  ) {
    this.units = new Float64Array(keyCount * WIDTH);
    this.isUsed = new Uint8Array(keyCount);
  }

  /** Adds the self values of the positions from `first` up to `end`. */
  addSpans(keyAt: Int32Array, first: Position = 0, end: Position = keyAt.length): this {
    checkpoint();
    const columns = this.measures.together(...COLUMNS);
    const [counts, walls, ticks, bytes] = columns.map(({ sums }) => sums);
    this.unitsPerValue = columns.map(({ unitsPerValue }) => unitsPerValue);
    // Running sums let a run of one key be added at once.
    for (let at = first, from = first; at < end; from = at) {
      const key = keyAt[at];
      do at++;
      while (at < end && keyAt[at] === key);
      this.add(
        key,
        counts[at] - counts[from],
        walls[at] - walls[from],
        ticks[at] - ticks[from],
        bytes[at] - bytes[from],
      );
    }
    return this;
  }

  private add(key: number, count: number, wall: number, ticks: number, bytes: number): void {
    if (count + ticks + bytes === 0) return;
    const { units, isUsed } = this;
    if (isUsed[key] === 0) this.used.push(key);
    isUsed[key] = 1;
    units[key * WIDTH] += count;
    units[key * WIDTH + 1] += wall;
    units[key * WIDTH + 2] += ticks;
    units[key * WIDTH + 3] += bytes;
  }

  clear(): this {
    for (const key of this.used.splice(0)) {
      this.units.fill(0, key * WIDTH, (key + 1) * WIDTH);
      this.isUsed[key] = 0;
    }
    return this;
  }

  /** The same sums by wider keys. */
  regrouped(widerKey: ArrayLike<number>, keyCount: number): CostSums {
    const { units } = this;
    const wider = new CostSums(this.measures, keyCount);
    wider.unitsPerValue = this.unitsPerValue;
    for (const key of this.used) {
      const at = key * WIDTH;
      wider.add(widerKey[key], units[at], units[at + 1], units[at + 2], units[at + 3]);
    }
    return wider;
  }

  /** In the measure's own units, which serve for comparing. */
  unitsOf(key: number, by: SummedMeasure): number {
    return this.units[key * WIDTH + COLUMNS.indexOf(by)];
  }

  sumOf(keys: ArrayLike<number>): CostFigures & { count: number } {
    const [count, durationUs, cpuUs, allocations] = COLUMNS.map((_, offset) => {
      let sum = 0;
      for (let index = 0; index < keys.length; index++) sum += this.units[keys[index] * WIDTH + offset];
      return sum / this.unitsPerValue[offset];
    });
    return { count, durationUs, cpuUs, allocations };
  }

  /** The largest first. */
  ranked(by: SummedMeasure, keys = this.used): Int32Array {
    const offset = COLUMNS.indexOf(by);
    const values = new Float64Array(keys.length);
    for (let index = 0; index < keys.length; index++) values[index] = this.units[keys[index] * WIDTH + offset];
    const order = orderOf(values, true);
    for (let place = 0; place < order.length; place++) order[place] = keys[order[place]];
    return order;
  }

  rowOf(naming: Naming, id: number): Cost {
    return { ...naming.nameOf(id), ...this.sumOf([id]), subject: { kind: naming.kind, id, detail: 0 } };
  }

  /** The largest of `keys`, and one row for all the rest. */
  list(naming: Naming, by: SummedMeasure, limit: number, keys = this.used): CostList {
    const order = this.ranked(by, keys);
    const rows = Array.from(order.subarray(0, limit), (id) => this.rowOf(naming, id));
    if (order.length > limit) rows.push({ ...restOf(naming), ...this.sumOf(order.subarray(limit)), subject: null });
    return { rows, size: keys.length };
  }
}
