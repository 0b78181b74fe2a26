// The passes behind measures.ts that run once a span or a row. Most are the kernel's (column-passes.ts), and work on
// values that lie in the tree's workspace.
import type { Stretch } from '../self-time/self-time-tree.ts';
import type { RowField } from '../self-time/stretch.ts';
import { ROOT, type SpanTree } from '../snapshot/span-tree.ts';
import { addressOf, inPieces } from '../snapshot/workspace.ts';

/** Without a branch, which would be mispredicted for every other span. */
export const notBelowZero = (value: number): number => (value + Math.abs(value)) / 2;

/** Calls `pass` each time that the kernel has been given some of the rows. */
export function overRows(
  { workspace, position }: SpanTree,
  stretches: readonly Stretch[],
  name: RowField,
  pass: (stretch: Stretch) => void,
): void {
  for (const stretch of stretches) {
    const field = stretch.columns[name];
    if (!field) continue;
    const { spans } = stretch;
    inPieces(0, spans.length, (from, to) => {
      const [spansAt, fieldAt] = [workspace.copy(0, spans, from, to), workspace.copy(1, field, from, to)];
      workspace.call.useRows(to - from, spansAt, fieldAt, field instanceof Float64Array, addressOf(position));
      pass(stretch);
    });
  }
}

export function sumRows(values: Float64Array, tree: SpanTree, stretches: readonly Stretch[], field: RowField): void {
  values.fill(0);
  overRows(tree, stretches, field, () => tree.workspace.call.addRows(addressOf(values)));
}

/** A value stops at 0. */
export function takeRows(values: Float64Array, tree: SpanTree, stretches: readonly Stretch[], field: RowField): void {
  overRows(tree, stretches, field, () => tree.workspace.call.takeRows(addressOf(values)));
}

/** Takes from each value what its `earlier` rows have left of `overhead`. The workspace's marks get all that is paid. */
export function takeOff(
  values: Float64Array,
  tree: SpanTree,
  earlier: readonly Stretch[],
  field: RowField,
  overhead: number,
): void {
  const { call, marks } = tree.workspace;
  const paid = addressOf(marks.fill(0, 0, tree.size));
  overRows(tree, earlier, field, () => call.addRowsUpTo(paid, overhead));
  inPieces(ROOT, tree.size, (from, to) => call.takeOff(from, to, addressOf(values), paid, overhead));
}

/** What it takes to share out the least value of a leaf between ranges. */
export interface LeavesInRange {
  wholeSums: Float64Array;
  starts: Float64Array;
  fromTick: number;
  toTick: number;
}

/** Gives each leaf at least `least`. The workspace's marks get what was added, as a negative number. */
export function raiseLeaves(values: Float64Array, tree: SpanTree, least: number, range: LeavesInRange | null): void {
  const { workspace } = tree;
  const [at, marks, after] = [values, workspace.marks, tree.after].map(addressOf);
  workspace.marks[ROOT] = 0;
  inPieces(ROOT + 1, tree.size, (from, to) => {
    if (!range) return workspace.call.raiseLeaves(from, to, at, marks, after, least);
    const [sums, starts] = [
      workspace.copy(0, range.wholeSums, from, to + 1),
      workspace.copy(1, range.starts, from, to),
    ];
    workspace.call.raiseLeavesIn(from, to, at, marks, after, least, sums, starts, range.fromTick, range.toTick);
  });
}

/** From two columns' running sums. */
export function writeSurplus(values: Float64Array, gained: Float64Array, lost: Float64Array): Float64Array {
  for (let at = 0, last = values.length - 1; at < last; at++) {
    values[at] = notBelowZero(gained[at + 1] - gained[at] - (lost[at + 1] - lost[at]));
  }
  return values;
}

export function markOverlapping(
  values: Float64Array,
  starts: Float64Array,
  ends: Float64Array,
  from: number,
  to: number,
): void {
  for (let at = ROOT + 1, last = values.length - 1; at < last; at++)
    values[at] = Number(ends[at] >= from) & Number(starts[at] < to);
}
