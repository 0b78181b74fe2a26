// The memory of a range's columns serves the next range: fresh pages cost more than all the sums written to them.

import { resized, roomy } from '../../base/arrays.ts';
import { threadFile } from '../../base/thread-file.ts';
import type { Measures } from '../measures/measures.ts';
import { ColumnOrder } from './page-touching.ts';

/** Below this many values in all, starting a thread costs more than it saves. */
const LEAST_ORDER = 1 << 23;

export class SpareColumns {
  /** Where the code of the thread that touches fresh columns is; without it, each is touched by its first use. */
  private readonly helperFile = threadFile('column-thread');
  private order: ColumnOrder | null = null;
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

  /** Says that so many columns are about to be taken. */
  expect(count: number, length: number): void {
    const fresh = count - this.spare.length;
    if (!this.helperFile || this.order?.left || fresh < 2 || fresh * length < LEAST_ORDER) return;
    this.order = new ColumnOrder(this.helperFile, fresh, length);
  }

  /** With arbitrary values. */
  take(length: number): Float64Array {
    const spare = this.spare.pop() ?? this.order?.take();
    return spare ? resized(spare, length) : roomy(Float64Array, length);
  }
}
