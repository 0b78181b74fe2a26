// One value a span, held as running sums by position: that gives self values and totals alike in 8 bytes a span.
// The values are whole numbers of some unit, so every difference is exact.
import type { SpanTree } from './span-tree.ts';

export class Column {
  /**
   * `sums[p]` is the sum over positions before p. `unitsPerValue` turns its units into microseconds, bytes or counts.
   */
  private constructor(
    readonly sums: Float64Array,
    readonly unitsPerValue: number,
    private readonly after: Int32Array,
  ) {}

  /** Room for `Column.of`: a value for each position, and one more that takes those of spans outside the tree. */
  static blank(tree: SpanTree): Float64Array {
    // Written at once: a fresh page that is read first is faulted in twice.
    return new Float64Array(tree.size + 1).fill(0);
  }

  /** Takes over `values`, which came from `blank`. */
  static of(tree: SpanTree, values: Float64Array, unitsPerValue = 1): Column {
    for (let at = 0, sum = 0; at < values.length; at++) {
      const value = values[at];
      values[at] = sum;
      sum += value;
    }
    return new Column(values, unitsPerValue, tree.after);
  }

  selfUnits(position: number): number {
    return this.sums[position + 1] - this.sums[position];
  }

  totalUnits(position: number): number {
    return this.sums[this.after[position]] - this.sums[position];
  }

  self(position: number): number {
    return this.selfUnits(position) / this.unitsPerValue;
  }

  total(position: number): number {
    return this.totalUnits(position) / this.unitsPerValue;
  }
}
