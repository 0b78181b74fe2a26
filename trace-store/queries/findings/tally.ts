// Spans, CPU time and allocations, summed by any number that each span has: its group, its module, its execution.

import { checkpoint } from '../../base/checkpoint.ts';
import { orderOf } from '../../base/sort.ts';
import type { Cost, CostList, FindingsOrder, NodeName, Subject } from '../../protocol/index.ts';
import type { Measures } from '../../store/measures/measures.ts';

export type Figures = Pick<Cost, 'count' | 'cpuUs' | 'allocations'>;

export class Tally {
  /** The keys that have anything, so that a small part of a large trace costs no more than its size. */
  readonly used: number[] = [];
  private readonly counts: Float64Array;
  private readonly ticks: Float64Array;
  private readonly bytes: Float64Array;

  constructor(
    private readonly measures: Measures,
    keyCount: number,
  ) {
    this.counts = new Float64Array(keyCount);
    this.ticks = new Float64Array(keyCount);
    this.bytes = new Float64Array(keyCount);
  }

  /** Adds the self values of the positions from `first` up to `end`. */
  addSpans(keyAt: Int32Array, first = 0, end = keyAt.length): this {
    checkpoint();
    const counts = this.measures.column('alive').sums;
    const ticks = this.measures.column('cpu').sums;
    const bytes = this.measures.column('allocations').sums;
    // Running sums let a run of one key be added at once.
    for (let at = first, runStart = first; at < end; runStart = at) {
      const key = keyAt[at];
      do at++;
      while (at < end && keyAt[at] === key);
      this.add(key, counts[at] - counts[runStart], ticks[at] - ticks[runStart], bytes[at] - bytes[runStart]);
    }
    return this;
  }

  private add(key: number, count: number, ticks: number, bytes: number): void {
    if (count + ticks + bytes === 0) return;
    if (this.counts[key] === 0 && this.ticks[key] + this.bytes[key] === 0) this.used.push(key);
    this.counts[key] += count;
    this.ticks[key] += ticks;
    this.bytes[key] += bytes;
  }

  clear(): this {
    for (const key of this.used.splice(0)) this.counts[key] = this.ticks[key] = this.bytes[key] = 0;
    return this;
  }

  /** The same sums by wider keys. */
  regrouped(widerKey: ArrayLike<number>, keyCount: number): Tally {
    const wider = new Tally(this.measures, keyCount);
    for (const key of this.used) wider.add(widerKey[key], this.counts[key], this.ticks[key], this.bytes[key]);
    return wider;
  }

  sumOf(keys: ArrayLike<number>): Figures {
    let count = 0;
    let ticks = 0;
    let allocations = 0;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index];
      count += this.counts[key];
      ticks += this.ticks[key];
      allocations += this.bytes[key];
    }
    return { count, cpuUs: ticks / this.measures.column('cpu').unitsPerValue, allocations };
  }

  /** The largest of `keys`, and one row for all the rest. */
  list(naming: Naming, by: FindingsOrder, limit: number, keys = this.used): CostList {
    const values = by === 'cpu' ? this.ticks : this.bytes;
    const unsorted = new Float64Array(keys.length);
    for (let index = 0; index < keys.length; index++) unsorted[index] = values[keys[index]];
    const order = orderOf(unsorted, true);
    for (let place = 0; place < order.length; place++) order[place] = keys[order[place]];
    const rows: Cost[] = Array.from(order.subarray(0, limit), (id) => ({
      ...naming.nameOf(id),
      ...this.sumOf([id]),
      subject: { kind: naming.kind, id, detail: 0 },
    }));
    if (order.length > limit) rows.push({ ...restOf(naming), ...this.sumOf(order.subarray(limit)), subject: null });
    return { rows, size: keys.length };
  }
}

export interface Naming {
  kind: Subject['kind'];
  nameOf(key: number): NodeName;
}

export const restOf = ({ kind }: Naming): NodeName => ({ category: '', title: `(other ${kind}s)` });
