// What differs between a snapshot and the one that it grew from, for all that is carried over instead of computed anew.

import { firstAtLeast } from '../../base/arrays.ts';
import type { Column } from '../measures/column.ts';
import type { Stretch } from '../self-time/self-time-tree.ts';
import type { RowField } from '../self-time/stretch.ts';
import { withAncestors } from '../snapshot/span-tree.ts';
import type { TreeGrowth } from './tree-growth.ts';

export interface StretchDifference {
  gone: Stretch[];
  added: Stretch[];
}

export function compareStretches(before: readonly Stretch[], now: readonly Stretch[]): StretchDifference {
  const [wasThere, isThere] = [new Set(before), new Set(now)];
  return { gone: before.filter((one) => !isThere.has(one)), added: now.filter((one) => !wasThere.has(one)) };
}

export const rowsIn = (stretches: readonly Stretch[]): number =>
  stretches.reduce((sum, { rowCount }) => sum + rowCount, 0);

export class SnapshotChange {
  /** The rising positions of all spans whose values or ends may differ, and for each its old position, or -1. */
  readonly touched: Int32Array;
  readonly touchedFrom: Int32Array;
  /** The columns that were carried over, and what the touched spans had in them before. */
  readonly carried: { column: Column; before: Float64Array }[] = [];
  /** For each row, the index into `touched`; -1 if it does not count. */
  private readonly rows: { stretch: Stretch; sign: number; indexes: Int32Array }[];

  /** `since` is the `writes` of the snapshot before. */
  constructor(
    readonly since: number,
    readonly growth: TreeGrowth,
    readonly stretches: StretchDifference,
  ) {
    const { tree, positionMap, inserted, insertedFrom, parents } = growth;
    const { gone, added } = stretches;
    const positions = [...gone, ...added].map(({ spans }) => positionsOf(spans, tree.position));
    const touched = Int32Array.from(withAncestors(tree, distinctBelow(tree.size, [inserted, parents, ...positions])));
    const touchedFrom = new Int32Array(touched.length);
    for (let index = 0, nth = 0; index < touched.length; index++) {
      touchedFrom[index] =
        nth < inserted.length && inserted[nth] === touched[index]
          ? insertedFrom[nth++]
          : positionMap.oldOf(touched[index]);
    }
    this.touched = touched;
    this.touchedFrom = touchedFrom;
    this.rows = [...gone, ...added].map((stretch, nth) => {
      const isGone = nth < gone.length;
      const indexes = positions[nth];
      for (let row = 0; row < indexes.length; row++) {
        const index = firstAtLeast(touched, indexes[row]);
        indexes[row] = index === touched.length || (isGone && touchedFrom[index] < 0) ? -1 : index;
      }
      return { stretch, sign: isGone ? -1 : 1, indexes };
    });
  }

  /** By index into `touched`: how much more its rows now have of this field. */
  gain(field: RowField): Float64Array {
    const gains = new Float64Array(this.touched.length);
    for (const { stretch, sign, indexes } of this.rows) {
      const column = stretch.columns[field];
      for (let row = 0; column && row < indexes.length; row++)
        if (indexes[row] >= 0) gains[indexes[row]] += sign * column[row];
    }
    return gains;
  }
}

function positionsOf(spans: Uint32Array, position: Int32Array): Int32Array {
  const positions = new Int32Array(spans.length);
  for (let row = 0; row < spans.length; row++) positions[row] = position[spans[row]];
  return positions;
}

function distinctBelow(limit: number, lists: ArrayLike<number>[]): Int32Array {
  const all = new Int32Array(lists.reduce((sum, list) => sum + list.length, 0));
  let count = 0;
  for (const list of lists) {
    all.set(list, count);
    count += list.length;
  }
  all.sort();
  count = 0;
  for (let at = 0; at < all.length && all[at] < limit; at++)
    if (count === 0 || all[at] !== all[count - 1]) all[count++] = all[at];
  return all.subarray(0, count);
}
