// How the positions of a span tree move when it grows: runs of them keep their order, and slide apart or together.
import { firstAbove, type Numbers, resized } from '../../base/arrays.ts';

export interface Run {
  /** Its first position before and after. */
  from: number;
  to: number;
  length: number;
}

export class Shift {
  private readonly froms: Int32Array;
  private readonly tos: Int32Array;

  /** `runs` are in order, and the first begins with the root. `size` is the tree's new size. */
  constructor(
    readonly runs: readonly Run[],
    readonly size: number,
  ) {
    this.froms = Int32Array.from(runs, ({ from }) => from);
    this.tos = Int32Array.from(runs, ({ to }) => to);
  }

  /** Where an old position went; -1 if it is in no run. */
  after(position: number): number {
    const { from, to, length } = this.runs[firstAbove(this.froms, position) - 1];
    return position < from + length ? position - from + to : -1;
  }

  /** Where a new position came from; -1 if it is in no run. */
  before(position: number): number {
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
    const move = ({ from, to, length }: Run) =>
      values.copyWithin(to + leading, from + leading, from + leading + length);
    // In this order no run lands on one that has yet to move.
    for (const run of this.runs) if (run.to < run.from) move(run);
    for (let at = this.runs.length - 1; at > 0; at--) if (this.runs[at].to > this.runs[at].from) move(this.runs[at]);
    return resized(values, length);
  }
}
