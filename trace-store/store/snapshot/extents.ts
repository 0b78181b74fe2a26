// When each span starts and ends, in ticks and by position. Each array has one more place, for spans outside the tree.
import type { SnapshotChange } from '../growth/change.ts';
import { overRows } from '../measures/measure-passes.ts';
import { ORPHANAGE_SPAN, type SpanRecords } from '../records/spans.ts';
import type { Stretch } from '../self-time/self-time-tree.ts';
import type { Store } from '../store.ts';
import { ROOT, type SpanTree } from './span-tree.ts';
import { addressOf, inPiecesBackwards } from './workspace.ts';

/** Goes through the spans in the order of their records, which is far quicker than in the order of the tree. */
function writeStarts(starts: Float64Array, { workspace, position }: SpanTree, records: SpanRecords): void {
  workspace.overRecords(records, position.length, (from, to, copy) =>
    workspace.call.writeStarts(from, to, copy, addressOf(position), addressOf(starts)),
  );
}

export const findStarts = (tree: SpanTree, { spans, columnMemory }: Store): Float64Array =>
  columnMemory.workOut(tree, (starts) => writeStarts(starts, tree, spans));

/** The latest of a span's start, its intervals' ends and its children's ends. */
export function findEnds(tree: SpanTree, { spans, columnMemory }: Store, stretches: readonly Stretch[]): Float64Array {
  const { call } = tree.workspace;
  return columnMemory.workOut(tree, (ends) => {
    writeStarts(ends, tree, spans);
    overRows(tree, stretches, 'endPlusOne', ({ origin }) => call.raiseEnds(addressOf(ends), origin));
    inPiecesBackwards(ROOT + 1, tree.size, (from, to) =>
      call.raiseParents(from, to, addressOf(ends), addressOf(tree.parent)),
    );
  });
}

/** Like the kernel's `raiseEnds`, for an array outside the workspace. It handles only the few rows of a change. */
function raiseEnds(
  ends: Float64Array,
  position: Int32Array,
  { spans, origin, columns: { endPlusOne } }: Stretch,
): void {
  if (!endPlusOne) return;
  for (let row = 0, { length } = spans; row < length; row++) {
    const at = position[spans[row]];
    const end = origin + endPlusOne[row] - 1;
    if (end > ends[at] && end >= origin) ends[at] = end;
  }
}

export function carryStarts(old: Float64Array, records: SpanRecords, { growth }: SnapshotChange): Float64Array {
  const starts = growth.positionMap.apply(old, 0, 1);
  for (const at of growth.inserted) starts[at] = records.startTick(growth.tree.span[at]);
  return starts;
}

/** An end never moves back, except that of the holder of orphans, which loses children. */
export function carryEnds(old: Float64Array, records: SpanRecords, change: SnapshotChange): Float64Array {
  const { tree, positionMap, inserted, insertedFrom } = change.growth;
  const insertedEnds = Float64Array.from(insertedFrom, (from, nth) => {
    const span = tree.span[inserted[nth]];
    return from < 0 || span === ORPHANAGE_SPAN ? records.startTick(span) : old[from];
  });
  const ends = positionMap.apply(old, 0, 1);
  for (let nth = 0; nth < inserted.length; nth++) ends[inserted[nth]] = insertedEnds[nth];
  for (const stretch of change.stretches.added) raiseEnds(ends, tree.position, stretch);
  for (let index = change.touched.length - 1; index > 0; index--) {
    const at = change.touched[index];
    if (ends[at] > ends[tree.parent[at]]) ends[tree.parent[at]] = ends[at];
  }
  return ends;
}
