// The passes behind measures.ts that run once a span or a row. Their loops are the kernel's (column-passes.ts), so
// the values that they write lie in the tree's workspace.
import type { Position } from '../indexes.ts';
import type { Pieces } from '../memory/column-memory.ts';
import { ORPHANAGE_SPAN } from '../records/spans.ts';
import type { Stretch } from '../self-time/self-time-tree.ts';
import type { RowField } from '../self-time/stretch.ts';
import type { Keys } from '../snapshot/keys.ts';
import { ROOT, type SpanTree } from '../snapshot/span-tree.ts';
import { addressOf, inPieces } from '../snapshot/workspace.ts';
import { runningSums } from './column.ts';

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

/** The values are integers from here until they are summed up. */
export function sumRows(values: Float64Array, tree: SpanTree, stretches: readonly Stretch[], field: RowField): void {
  values.fill(0);
  overRows(tree, stretches, field, () => tree.workspace.call.addRows(addressOf(values), 1));
}

export function takeRows(values: Float64Array, tree: SpanTree, stretches: readonly Stretch[], field: RowField): void {
  overRows(tree, stretches, field, () => tree.workspace.call.addRows(addressOf(values), -1));
}

type SummingPass = (from: Position, to: Position, before: number) => number;

/** Leaves running sums in `values`, in which the positions that are `skipped`, rising, have nothing. */
function sumUp(values: Float64Array, { size }: SpanTree, pass: SummingPass, skipped: Position[] = []): void {
  let [first, sum] = [ROOT, 0];
  for (const end of [...skipped, size]) {
    inPieces(first, end, (from, to) => {
      sum = pass(from, to, sum);
    });
    values[end] = sum;
    first = end + 1;
  }
}

/** An amount that is subtracted once from each span. */
export interface Overhead {
  amount: number;
  /** The stretches before the range, in which some of it may have been subtracted already. */
  earlier: readonly Stretch[];
  field: RowField;
}

/** Subtracts the overhead, but no value falls below 0. The workspace's marks get the amount subtracted so far. */
export function sumUpLess(values: Float64Array, tree: SpanTree, overhead: Overhead | null): void {
  const { call, marks } = tree.workspace;
  if (!overhead) {
    sumUp(values, tree, (from, to, before) => call.sumUpRows(from, to, before, addressOf(values)));
    return;
  }
  const { amount, earlier, field } = overhead;
  const paid = addressOf(marks.fill(0, 0, tree.size));
  overRows(tree, earlier, field, () => call.addRowsUpTo(paid, amount));
  sumUp(values, tree, (from, to, before) => call.sumUpLess(from, to, before, addressOf(values), paid, amount));
}

export interface Ticks {
  fromTick: number;
  toTick: number;
}

/** What is needed to give a leaf's minimum duration to just one range: the one in which it starts. */
export interface LeavesInRange extends Ticks {
  wholeSums: Pieces;
  starts: Pieces;
}

/** Gives each leaf at least `least`. The workspace's marks get what was added, as a negative number. */
export function sumUpRaised(values: Float64Array, tree: SpanTree, least: number, range: LeavesInRange | null): void {
  const { workspace } = tree;
  const { call } = workspace;
  const [at, marks, after] = [values, workspace.marks, tree.after].map(addressOf);
  // In an empty trace the root is a leaf.
  const raised = tree.size > 1 ? least : 0;
  sumUp(values, tree, (from, to, before) => {
    if (!range) return call.sumUpRaised(from, to, before, at, marks, after, raised);
    const sums = workspace.copy(0, range.wholeSums(from, to + 1));
    const starts = workspace.copy(1, range.starts(from, to));
    return call.sumUpRaisedIn(from, to, before, at, marks, after, raised, sums, starts, range.fromTick, range.toTick);
  });
}

/** Counts the real spans: all, or those that overlap a range. */
export function sumUpSpans(
  values: Float64Array,
  tree: SpanTree,
  range: (Ticks & { starts: Pieces; ends: Pieces }) | null,
): void {
  const { workspace, size } = tree;
  const pass: SummingPass = (from, to, before) => {
    if (!range) return workspace.call.sumUpOnes(from, to, before, addressOf(values));
    const [starts, ends] = [workspace.copy(0, range.starts(from, to)), workspace.copy(1, range.ends(from, to))];
    return workspace.call.sumUpOverlapping(
      from,
      to,
      before,
      addressOf(values),
      starts,
      ends,
      range.fromTick,
      range.toTick,
    );
  };
  const unreal = [ROOT, tree.position[ORPHANAGE_SPAN]].filter((at) => at < size);
  sumUp(values, tree, pass, unreal);
}

/** `keys` begin with that of the position `first`. */
export interface KeyedSpans {
  keys: Keys;
  keyCount: number;
  first: Position;
}

let countingUp: Float64Array = new Float64Array(0);

export function countByKey(tree: SpanTree, spans: KeyedSpans): Float64Array {
  const ones: Pieces = (from, to) => {
    if (countingUp.length < to - from) countingUp = runningSums(new Float64Array(to - from).fill(1));
    return countingUp.subarray(0, to - from);
  };
  return sumByKey(tree, ones, spans);
}

/** Adds up the values behind running sums, none below 0, each under its key. */
export function sumByKey({ workspace }: SpanTree, sums: Pieces, { keys, keyCount, first }: KeyedSpans): Float64Array {
  const byKey = new Float64Array(keyCount);
  const { call, values } = workspace;
  // More than one round only if there are more keys than spans.
  for (let firstKey = 0; firstKey < keyCount; firstKey += values.length - 1) {
    const count = Math.min(values.length - 1, keyCount - firstKey);
    values.fill(0, 0, count);
    inPieces(0, keys.length, (from, to) => {
      const piece = sums(first + from, first + to + 1);
      if (piece[0] === piece[to - from]) return;
      const [keysAt, sumsAt] = [workspace.copyAsInts(keys.subarray(from, to)), workspace.copy(1, piece)];
      if (count < keyCount) call.narrowKeys(to - from, keysAt, firstKey, count);
      call.addByKey(to - from, keysAt, sumsAt, addressOf(values));
    });
    byKey.set(values.subarray(0, count), firstKey);
  }
  return byKey;
}
