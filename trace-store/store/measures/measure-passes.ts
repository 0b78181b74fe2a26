// The passes behind measures.ts that run once a span or a row. Their loops are the kernel's (column-passes.ts), so
// the values that they write lie in the tree's workspace.
import type { Position } from '../indexes.ts';
import type { Pieces } from '../memory/column-memory.ts';
import type { Stretch } from '../self-time/self-time-tree.ts';
import type { RowField } from '../self-time/stretch.ts';
import { ROOT, type SpanTree } from '../snapshot/span-tree.ts';
import { addressOf, inPieces } from '../snapshot/workspace.ts';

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
      const [spansAt, fieldAt] = [
        workspace.copy(0, spans.subarray(from, to)),
        workspace.copy(1, field.subarray(from, to)),
      ];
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
  wholeSums: Pieces;
  starts: Pieces;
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
      workspace.copy(0, range.wholeSums(from, to + 1)),
      workspace.copy(1, range.starts(from, to)),
    ];
    workspace.call.raiseLeavesIn(from, to, at, marks, after, least, sums, starts, range.fromTick, range.toTick);
  });
}

/** From two columns' running sums. */
export function writeSurplus(values: Float64Array, tree: SpanTree, gained: Float64Array, lost: Float64Array): void {
  const { workspace } = tree;
  inPieces(ROOT, tree.size, (from, to) => {
    const [gainedAt, lostAt] = [
      workspace.copy(0, gained.subarray(from, to + 1)),
      workspace.copy(1, lost.subarray(from, to + 1)),
    ];
    workspace.call.writeSurplus(from, to, addressOf(values), gainedAt, lostAt);
  });
}

export function markOverlapping(
  values: Float64Array,
  { workspace, size }: SpanTree,
  { starts, ends }: { starts: Pieces; ends: Pieces },
  { fromTick, toTick }: { fromTick: number; toTick: number },
): void {
  inPieces(ROOT, size, (from, to) => {
    const [startsAt, endsAt] = [workspace.copy(0, starts(from, to)), workspace.copy(1, ends(from, to))];
    workspace.call.markOverlapping(from, to, addressOf(values), startsAt, endsAt, fromTick, toTick);
  });
}

export type Keys = Uint8Array | Uint16Array | Int32Array;

/** Adds up the values behind running sums, each under its key. `keys` begin with that of the position `first`. */
export function sumByKey(
  { workspace }: SpanTree,
  sums: Pieces,
  { keys, keyCount, first }: { keys: Keys; keyCount: number; first: Position },
): Float64Array {
  const byKey = new Float64Array(keyCount);
  const { call, values } = workspace;
  // More than one round only if there are more keys than spans.
  for (let firstKey = 0; firstKey < keyCount; firstKey += values.length - 1) {
    const count = Math.min(values.length - 1, keyCount - firstKey);
    values.fill(0, 0, count);
    inPieces(0, keys.length, (from, to) => {
      const [keysAt, sumsAt] = [
        workspace.copyAsInts(keys.subarray(from, to)),
        workspace.copy(1, sums(first + from, first + to + 1)),
      ];
      call.addByKey(to - from, keysAt, sumsAt, addressOf(values), firstKey, count);
    });
    byKey.set(values.subarray(0, count), firstKey);
  }
  return byKey;
}
