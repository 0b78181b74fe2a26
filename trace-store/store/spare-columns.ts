// The memory of a range's columns serves the next range: fresh pages cost more than all the sums written to them.
import { resized, roomy } from './growing.ts';
import type { Measures } from './measures.ts';

export class SpareColumns {
  private retired: Measures | null = null;
  private spare: Float64Array[] = [];

  /** A query may still be using them, so they are spare only after `reclaim`. */
  retire(measures: Measures): void {
    this.retired = measures;
  }

  /** Only between two queries. */
  reclaim(): void {
    if (this.retired) this.spare = this.retired.surrender();
    this.retired = null;
  }

  /** With arbitrary values. */
  take(length: number): Float64Array {
    const spare = this.spare.pop();
    return spare ? resized(spare, length) : roomy(Float64Array, length);
  }
}
