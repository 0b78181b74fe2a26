// When each span starts and ends, in ticks and by position. Each array has one more place, for spans outside the tree.
import { SPAN_WORDS } from '../../kernel/assembly/layout.ts';
import { recordWord } from '../../kernel/kernel.ts';
import type { SnapshotChange } from '../growth/change.ts';
import { ORPHANAGE_SPAN, type SpanRecords } from '../records/spans.ts';
import type { Stretch } from '../self-time/self-time-tree.ts';
import type { Store } from '../store.ts';
import { ROOT, type SpanTree } from './span-tree.ts';

/** In the order of the records, which is far quicker than in that of the tree. */
export function findStarts({ size, position }: SpanTree, { spans, columnMemory }: Store): Float64Array {
  const { directoryWord } = spans;
  const { words, doubles } = spans.kernel;
  const starts = columnMemory.take(size + 1);
  for (let span = 0, { length } = position; span < length; span++) {
    starts[position[span]] = doubles[recordWord(words, directoryWord, span, SPAN_WORDS) >>> 1];
  }
  return starts;
}

/** The latest of a span's start, its intervals' ends and its children's ends. */
export function findEnds(tree: SpanTree, store: Store, stretches: readonly Stretch[]): Float64Array {
  const { size, position, parent } = tree;
  const ends = findStarts(tree, store);
  for (const stretch of stretches) raiseEnds(ends, position, stretch);
  for (let at = size - 1; at > ROOT; at--) if (ends[at] > ends[parent[at]]) ends[parent[at]] = ends[at];
  return ends;
}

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
