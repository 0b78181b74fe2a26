// Brings a span tree up to date in place, with the result that building it anew would have.
//
// Most spans *stay* as they are. The others are *inserted*: those that are new, and each subtree that has changed its
// parent or its group, which is first *removed* from its old place. The inserted spans form small trees of their own,
// each of which goes between two children of a span that stays:
//
//   before   root [ a [ b ] c ]            x arrives below a, after b, with its child y
//   after    root [ a [ b  x [ y ] ] c ]   x and y are inserted; a gains 2 descendants; c slides along by 2
//
// The work follows the inserted spans, except that all behind the first of them slides, at the speed of a copy.
import { resized } from '../../base/arrays.ts';
import { indexes, orderOf } from '../../base/sort.ts';
import type { Labels } from '../records/labels.ts';
import { ORPHANAGE_SPAN, type SpanEdits, type SpanRecords, STARTED } from '../records/spans.ts';
import { childrenOf, ROOT, type SpanTree, withAncestors } from '../snapshot/span-tree.ts';
import { PositionMap, type PositionRun } from './position-map.ts';

/** Building anew is quicker than handling more spans than this, one by one. */
export const mostToHandle = (tree: SpanTree): number => 4096 + tree.size / 4;

export interface TreeGrowth {
  tree: SpanTree;
  positionMap: PositionMap;
  /** Rising new positions, and for each its old one, or -1. */
  inserted: Int32Array;
  insertedFrom: Int32Array;
  /** The old positions of the removed subtrees, each from its top to its end. */
  removed: PositionRange[];
  /** The new positions of the spans that stayed, and gained or lost a child. */
  parents: number[];
}

type PositionRange = { from: number; to: number };

/** Where one of the inserted trees goes. */
interface Attachment {
  /** An index into the inserted spans. */
  top: number;
  /** Old positions: of its parent, and of what it goes before. */
  parent: number;
  before: number;
}

/** Null if the tree has to be built anew. Either way, the old tree is spent. */
export function growTree(old: SpanTree, records: SpanRecords, labels: Labels, edits: SpanEdits): TreeGrowth | null {
  if (edits.startsChanged || records.count - old.position.length > mostToHandle(old)) return null;
  if (records.count > old.workspace.capacity) return null;
  const known = old.position.length;
  const position = resized(old.position, records.count).fill(old.size, known);
  const before = { ...old, position };
  const candidates = old.absent.concat(Array.from({ length: records.count - known }, (_, at) => known + at));
  const arrived = candidates.filter((span) => span !== ORPHANAGE_SPAN && records.has(span, STARTED));
  const absent = candidates.filter((span) => span !== ORPHANAGE_SPAN && !records.has(span, STARTED));

  const tops = relabel(before, records, labels, edits);
  const { orphans, orphansStart, orphanageChanges } = findOrphans(before, records, arrived);
  if (orphanageChanges && old.orphans > 0) tops.push(position[ORPHANAGE_SPAN]);
  const removed = outermostRanges(before, tops);
  if (removed.reduce((count, { from, to }) => count + to - from, arrived.length) > mostToHandle(old)) return null;

  const toInsert = arrived.concat(removed.flatMap(({ from, to }) => Array.from(old.span.subarray(from, to))));
  const spans = toInsert.filter((span) => span !== ORPHANAGE_SPAN);
  if (orphans === 0) absent.push(ORPHANAGE_SPAN);
  else if (orphanageChanges) spans.push(ORPHANAGE_SPAN);
  const insertedTrees = new InsertedTrees(before, records, Int32Array.from(spans).sort(), orphansStart);
  if (orphans > 0) records.setStartTick(ORPHANAGE_SPAN, orphansStart);

  const placed = insertedTrees.place(removed);
  // Spans that cannot be reached are each other's ancestors.
  if (!placed) return null;
  const { positionMap, inserted, order } = placed;
  const resizing = new Map<number, number>();
  const resize = (oldParent: number, by: number) => {
    const parent = positionMap.newOf(oldParent);
    resizing.set(parent, (resizing.get(parent) ?? 0) + by);
  };
  for (const { from, to } of removed) resize(old.parent[from], from - to);
  for (const { top, parent } of insertedTrees.attachments) resize(parent, insertedTrees.sizes[top]);
  const parents = [...resizing.keys()];

  const earliest = old.size > 1 ? old.firstTick : Number.POSITIVE_INFINITY;
  const tree: SpanTree = {
    ...slide(before, positionMap),
    orphans,
    absent,
    firstTick:
      positionMap.size > 1 ? arrived.reduce((first, span) => Math.min(first, records.startTick(span)), earliest) : 0,
  };
  for (const span of absent) position[span] = tree.size;
  order.forEach((index, nth) => {
    const [at, span] = [inserted[nth], insertedTrees.spans[index]];
    position[span] = at;
    tree.span[at] = span;
    tree.label[at] = records.label(span);
    tree.parent[at] = position[records.shownParent(span)];
    tree.after[at] = at + insertedTrees.sizes[index];
  });
  for (const at of withAncestors(tree, Int32Array.from(parents).sort()).reverse()) {
    const by = resizing.get(at) ?? 0;
    tree.after[at] += by;
    if (at !== ROOT) resizing.set(tree.parent[at], (resizing.get(tree.parent[at]) ?? 0) + by);
  }
  return {
    tree,
    positionMap,
    inserted,
    insertedFrom: order.map((index) => insertedTrees.oldPositions[index]),
    removed,
    parents,
  };
}

/** Gives spans their new labels, and returns the positions of those whose group has changed. */
function relabel(tree: SpanTree, records: SpanRecords, { group }: Labels, edits: SpanEdits): number[] {
  const tops: number[] = [];
  for (const span of edits.relabelled) {
    const at = tree.position[span];
    if (at >= tree.size) continue;
    const label = records.label(span);
    if (group[label] !== group[tree.label[at]]) tops.push(at);
    tree.label[at] = label;
  }
  return tops;
}

function findOrphans(tree: SpanTree, records: SpanRecords, arrived: number[]) {
  const isOrphan = (span: number) => records.shownParent(span) === ORPHANAGE_SPAN;
  const earlier =
    tree.orphans > 0 ? Array.from(childrenOf(tree, tree.position[ORPHANAGE_SPAN]), (at) => tree.span[at]) : [];
  const remaining = earlier.filter(isOrphan);
  const orphans = new Set([...remaining, ...arrived.filter(isOrphan)]);
  let orphansStart = Number.POSITIVE_INFINITY;
  for (const span of orphans) orphansStart = Math.min(orphansStart, records.startTick(span));
  const stays =
    remaining.length > 0 && remaining.length === earlier.length && orphansStart === records.startTick(ORPHANAGE_SPAN);
  return { orphans: orphans.size, orphansStart, orphanageChanges: !stays };
}

function outermostRanges({ after }: SpanTree, tops: number[]): PositionRange[] {
  const ranges: PositionRange[] = [];
  for (const top of Int32Array.from(tops).sort()) {
    if (top >= (ranges.at(-1)?.to ?? 0)) ranges.push({ from: top, to: after[top] });
  }
  return ranges;
}

/** The spans to be inserted, linked into the trees that they form, each with its place in the old tree. */
class InsertedTrees {
  readonly attachments: Attachment[] = [];
  /** By index into `spans`. */
  readonly oldPositions: Int32Array;
  readonly sizes: Int32Array;
  /** -1 for none. */
  private readonly firstChild: Int32Array;
  private readonly nextSibling: Int32Array;
  private readonly above: Int32Array;

  constructor(
    private readonly tree: SpanTree,
    private readonly records: SpanRecords,
    readonly spans: Int32Array,
    orphansStart: number,
  ) {
    const { position } = tree;
    this.oldPositions = spans.map((span) => (position[span] < tree.size ? position[span] : -1));
    this.sizes = new Int32Array(spans.length);
    this.firstChild = new Int32Array(spans.length).fill(-1);
    this.nextSibling = new Int32Array(spans.length).fill(-1);
    this.above = new Int32Array(spans.length).fill(-1);
    // Until it is inserted, a span's position is its index here, made negative.
    for (const index of indexes(spans.length)) position[spans[index]] = ~index;
    const starts = Float64Array.from(spans, (span) =>
      span === ORPHANAGE_SPAN ? orphansStart : records.startTick(span),
    );
    for (const index of orderOf(starts).reverse()) {
      const parent = position[records.shownParent(spans[index])];
      if (parent >= 0) {
        this.attachments.push({ top: index, parent, before: this.firstLater(parent, starts[index], spans[index]) });
        continue;
      }
      this.above[index] = ~parent;
      this.nextSibling[index] = this.firstChild[~parent];
      this.firstChild[~parent] = index;
    }
    // Where several subtrees end at once, what joins the deepest comes first.
    this.attachments.reverse().sort((a, b) => a.before - b.before || b.parent - a.parent);
  }

  /** The position of the first of a span's old children that is later than the one given, or where they end. */
  private firstLater(top: number, start: number, span: number): number {
    const { parent, after, span: spanAt } = this.tree;
    let [low, high] = [top + 1, after[top]];
    // The last child first, since most spans are later than all before them.
    for (let child = high - 1; low < high; child = (low + high) >>> 1) {
      while (parent[child] !== top) child = parent[child];
      const isLater = (this.records.startTick(spanAt[child]) - start || spanAt[child] - span) > 0;
      if (isLater) high = child;
      else low = after[child];
    }
    return low;
  }

  /** Gives every span its new position; `order` has the inserted ones' indexes as they then stand. */
  place(removed: PositionRange[]): { positionMap: PositionMap; inserted: Int32Array; order: Int32Array } | null {
    const { firstChild, nextSibling, above, sizes } = this;
    const inserted = new Int32Array(this.spans.length);
    const order = new Int32Array(this.spans.length);
    const runs: PositionRun[] = [];
    let [from, to, count, passed] = [0, 0, 0, 0];
    const keepUntil = (end: number) => {
      if (end <= from) return;
      runs.push({ from, to, length: end - from });
      to += end - from;
      from = end;
    };
    const advanceTo = (end: number) => {
      for (; passed < removed.length && removed[passed].from < end; from = removed[passed++].to)
        keepUntil(removed[passed].from);
      keepUntil(end);
    };
    for (const { top, before } of this.attachments) {
      advanceTo(before);
      for (let index = top; index >= 0; ) {
        sizes[index] = -count;
        order[count] = index;
        inserted[count++] = to++;
        let next = firstChild[index];
        for (; next < 0 && index >= 0; index = above[index]) {
          sizes[index] += count;
          next = nextSibling[index];
        }
        index = next;
      }
    }
    advanceTo(this.tree.size);
    return count === inserted.length ? { positionMap: new PositionMap(runs, to), inserted, order } : null;
  }
}

/** Moves the spans that stay. A subtree keeps its old size for now. */
function slide(old: SpanTree, positionMap: PositionMap): SpanTree {
  const { position } = old;
  const [span, label] = [positionMap.apply(old.span), positionMap.apply(old.label)];
  const [parent, after] = [positionMap.apply(old.parent), positionMap.apply(old.after)];
  for (const { from, to, length } of positionMap.runs.slice(1)) {
    const by = to - from;
    let [outside, outsideNow] = [-1, -1];
    for (let at = to; at < to + length; at++) {
      position[span[at]] = at;
      after[at] += by;
      const above = parent[at];
      if (above < from && above !== outside) {
        outside = above;
        outsideNow = positionMap.newOf(above);
      }
      parent[at] = above < from ? outsideNow : above + by;
    }
  }
  return { ...old, size: positionMap.size, span, parent, after, label };
}
