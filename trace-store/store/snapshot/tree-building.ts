// Builds a span tree from the records: links each span's children in a list, and then walks the lists depth first. The
// lists borrow three of the tree's own arrays, indexed by span, which saves allocating more memory.
import { NOT_STARTED } from '../../kernel/assembly/layout.ts';
import { ORPHANAGE_SPAN, ROOT_SPAN, type SpanRecords } from '../records/spans.ts';
import { ROOT, type SpanTree, treeIn } from './span-tree.ts';
import { addressOf, inPieces, inPiecesBackwards, Workspace } from './workspace.ts';

/** `used` is the workspace of a tree that is done with. */
export function buildSpanTree(records: SpanRecords, used?: Workspace): SpanTree {
  const workspace = used && used.capacity >= records.count ? used : new Workspace(records.count);
  const builder = new TreeBuilder(records, workspace);
  return builder.tree(false) ?? (builder.tree(true) as SpanTree);
}

class TreeBuilder {
  private readonly count: number;
  /** All by span index. */
  private readonly starts: Float64Array;
  private readonly parents: Int32Array;
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly unsorted: Int8Array;

  constructor(
    private readonly records: SpanRecords,
    private readonly workspace: Workspace,
  ) {
    const { count } = records;
    this.count = count;
    this.starts = workspace.values.subarray(0, count);
    this.parents = workspace.tree.after.subarray(0, count);
    this.first = workspace.tree.position.subarray(0, count);
    this.next = workspace.tree.label.subarray(0, count);
    this.unsorted = workspace.marks.subarray(0, count);
  }

  /** Null if some spans cannot be reached from the root. */
  tree(opensLoops: boolean): SpanTree | null {
    const { records, workspace, count, starts, parents, unsorted } = this;
    workspace.overRecords(records, count, (from, to, copy) =>
      workspace.call.splitRecords(from, to, copy, addressOf(starts), addressOf(parents)),
    );
    if (opensLoops) this.openLoops();
    this.first.fill(0);
    unsorted.fill(0);
    const earliest = this.link(ORPHANAGE_SPAN + 1, count);
    const orphans = this.linkOrphanage();
    this.sortChildren();
    const absent = indexesOf(parents, NOT_STARTED);
    const size = count - absent.length;
    if (this.layOut() < size) return null;

    const tree = treeIn(workspace, count, { size, orphans, absent, firstTick: size > 1 ? earliest : 0 });
    const [span, position, label] = [tree.span, tree.position, tree.label].map(addressOf);
    for (const outside of absent) tree.position[outside] = size;
    inPieces(ROOT, size, (from, to) => workspace.call.writePositions(from, to, span, position));
    workspace.overRecords(records, count, (from, to, copy) =>
      workspace.call.writeLabels(from, to, copy, position, label),
    );
    return tree;
  }

  /** Returns the earliest start. */
  private link(firstSpan: number, end: number): number {
    const arrays = [this.starts, this.parents, this.first, this.next, this.unsorted];
    const [starts, parents, first, next, unsorted] = arrays.map(addressOf);
    let earliest = Number.POSITIVE_INFINITY;
    inPiecesBackwards(firstSpan, end, (from, to) => {
      earliest = Math.min(earliest, this.workspace.call.linkChildren(from, to, starts, parents, first, next, unsorted));
    });
    return earliest;
  }

  /** Links the holder of orphans, if there are any, with the first one's start. Returns the number of orphans. */
  private linkOrphanage(): number {
    const { starts, first, next } = this;
    let orphans = 0;
    starts[ORPHANAGE_SPAN] = Number.POSITIVE_INFINITY;
    for (let orphan = first[ORPHANAGE_SPAN]; orphan !== 0; orphan = next[orphan], orphans++) {
      starts[ORPHANAGE_SPAN] = Math.min(starts[ORPHANAGE_SPAN], starts[orphan]);
    }
    this.records.setStartTick(ORPHANAGE_SPAN, starts[ORPHANAGE_SPAN]);
    if (orphans === 0) this.parents[ORPHANAGE_SPAN] = NOT_STARTED;
    this.link(ORPHANAGE_SPAN, ORPHANAGE_SPAN + 1);
    return orphans;
  }

  private sortChildren(): void {
    const { call, tree } = this.workspace;
    const [starts, first, next, ...room] = [this.starts, this.first, this.next, tree.span, tree.parent].map(addressOf);
    for (const parent of indexesOf(this.unsorted, 1)) call.sortChildren(parent, starts, first, next, room[0], room[1]);
  }

  /** Returns how many spans it reached. */
  private layOut(): number {
    const { call, tree } = this.workspace;
    const [first, next, span, parent, after] = [this.first, this.next, tree.span, tree.parent, tree.after].map(
      addressOf,
    );
    tree.span[ROOT] = ROOT_SPAN;
    tree.parent[ROOT] = -1;
    let size = 0;
    inPieces(ROOT + 1, this.count + 1, (from, to) => {
      size ||= call.layOut(from, to, first, next, span, parent, after);
    });
    return size;
  }

  /** A damaged file can make a span its own ancestor. Makes an orphan of one span of each such loop. */
  private openLoops(): void {
    const { count, parents } = this;
    const reachedFrom = this.first.fill(0);
    for (let origin = ROOT_SPAN + 1; origin < count; origin++) {
      let span = origin;
      for (; span > ROOT_SPAN && reachedFrom[span] === 0; span = parents[span]) reachedFrom[span] = origin;
      if (span > ROOT_SPAN && reachedFrom[span] === origin) parents[span] = ORPHANAGE_SPAN;
    }
  }
}

function indexesOf(array: Int8Array | Int32Array, value: number): number[] {
  const found: number[] = [];
  for (let at = array.indexOf(value); at >= 0; at = array.indexOf(value, at + 1)) found.push(at);
  return found;
}
