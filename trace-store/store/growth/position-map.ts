// How the positions of a span tree move when it grows: runs of them keep their order, and slide apart or together.
//
//   old   0 1 2 | 3 4 5             two spans arrive before the old position 3
//   new   0 1 2 | . . | 5 6 7       runs: { from: 0, to: 0, length: 3 } and { from: 3, to: 5, length: 3 }

import { firstAbove, type Numbers, resized } from '../../base/arrays.ts';
import type { Position } from '../indexes.ts';

export interface PositionRun {
  /** Its first position before and after. */
  from: number;
  to: number;
  length: number;
}

export class PositionMap {
  private readonly froms: Int32Array;
  private readonly tos: Int32Array;

  /** `runs` are in order, and the first begins with the root. `size` is the tree's new size. */
  constructor(
    readonly runs: readonly PositionRun[],
    readonly size: number,
  ) {
    this.froms = Int32Array.from(runs, ({ from }) => from);
    this.tos = Int32Array.from(runs, ({ to }) => to);
  }

  /** Where an old position went; -1 if it is in no run. */
  newOf(position: Position): Position {
    const { from, to, length } = this.runs[firstAbove(this.froms, position) - 1];
    return position < from + length ? position - from + to : -1;
  }

  /** Where a new position came from; -1 if it is in no run. */
  oldOf(position: Position): Position {
    const { from, to, length } = this.runs[firstAbove(this.tos, position) - 1];
    return position < to + length ? position - to + from : -1;
  }

  /**
   * Takes over an array by position, and moves its values along. Those between the runs are left for the caller.
   * The array may have `leading` values before that of the root, and `trailing` ones after the last.
   */
  apply<Values extends Numbers>(old: Values, leading = 0, trailing = 0): Values {
    const length = this.size + leading + trailing;
    const values = resized(old, Math.max(length, old.length));
    const move = ({ from, to, length }: PositionRun) =>
      values.copyWithin(to + leading, from + leading, from + leading + length);
    // In this order no run lands on one that has yet to move.
    for (const run of this.runs) if (run.to < run.from) move(run);
    for (let at = this.runs.length - 1; at > 0; at--) if (this.runs[at].to > this.runs[at].from) move(this.runs[at]);
    return resized(values, length);
  }
}
