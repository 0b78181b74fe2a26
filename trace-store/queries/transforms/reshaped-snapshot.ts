// A snapshot as some transforms leave it. It has a span tree and columns of its own, so every tree, the table, the
// search and the inspector work on it without knowing of transforms. A span keeps its index, and so its id.
import { returnable } from '../../base/arrays.ts';
import { release } from '../../base/release.ts';
import type { SpanSet, TimeRange, Transform } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import { Column, runningSums } from '../../store/measures/column.ts';
import { type ColumnName, Measures } from '../../store/measures/measures.ts';
import type { ColumnMemory, ColumnValues } from '../../store/memory/column-memory.ts';
import { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT, type SpanTree } from '../../store/snapshot/span-tree.ts';
import { inPieces, TREE_ARRAYS } from '../../store/snapshot/workspace.ts';
import { inDepthFirstOrder } from '../trees/depth-first.ts';
import { derivedValues } from '../trees/derived-column.ts';
import { Reshaping } from './reshaping.ts';
import type { MemberTest } from './span-sets.ts';

interface Reshaped {
  columnMemory: ColumnMemory;
  old: SpanTree;
  tree: SpanTree;
  /** By position in `old`: the position in `tree` that has its values; the tree's size if none does. */
  countedAt: Int32Array;
}

function reshape(original: Snapshot, reshaping: Reshaping): Reshaped {
  const old = original.tree;
  const { shown, counted, parent: oldParent } = reshaping;
  const { placeOf, itemAt: origin, after, size } = inDepthFirstOrder(oldParent, old.size, shown);
  const parent = returnable(Int32Array, size).fill(old.parent[ROOT], ROOT, ROOT + 1);
  for (let at = ROOT + 1; at < size; at++) parent[at] = placeOf[oldParent[origin[at]]];
  // Arrays that are no longer needed are reused for the results.
  const countedAt = oldParent;
  for (let at = ROOT; at < old.size; at++) countedAt[at] = counted[at] ? placeOf[shown[at] ? at : oldParent[at]] : size;
  [shown, counted].forEach(release);
  const [span, label] = [origin, placeOf.subarray(0, size)];
  const position = returnable(Int32Array, old.position.length).fill(size);
  for (let at = ROOT; at < size; at++) {
    label[at] = old.label[origin[at]];
    span[at] = old.span[origin[at]];
    position[span[at]] = at;
  }
  return {
    columnMemory: original.store.columnMemory,
    old,
    tree: { ...old, size, span, parent, after, label, position },
    countedAt,
  };
}

/** Copies a piece of an original column into the transformed one. `piece` covers `from` to `to` inclusive. */
type Pass = (values: Float64Array, piece: Float64Array, from: Position, to: Position, reshaped: Reshaped) => void;

const addWhereCounted: Pass = (values, sums, from, to, { countedAt }) => {
  for (let at = from; at < to; at++) values[countedAt[at]] += sums[at - from + 1] - sums[at - from];
};

const keepOwn: Pass = (values, sums, from, to, { old: { span }, tree: { position }, countedAt }) => {
  for (let at = from; at < to; at++) {
    if (countedAt[at] === position[span[at]]) values[countedAt[at]] = sums[at - from + 1] - sums[at - from];
  }
};

const reorder: Pass = (values, piece, from, to, { old: { span }, tree: { position } }) => {
  for (let at = from; at < to; at++) values[position[span[at]]] = piece[at - from];
};

/** A piece at a time, so that the original's values can stay on disk. */
function fillFrom(values: Float64Array, original: ColumnValues, reshaped: Reshaped, pass: Pass): Float64Array {
  const pieces = original.pieces();
  values.fill(0);
  inPieces(ROOT, reshaped.old.size, (from, to) => pass(values, pieces(from, to + 1), from, to, reshaped));
  reshaped.columnMemory.evictIfMemoryIsShort(original);
  return values;
}

class ReshapedMeasures extends Measures {
  constructor(
    private readonly owner: Snapshot,
    private readonly reshaped: Reshaped,
    readonly original: Measures,
  ) {
    super(owner, original.fromTick, original.toTick);
  }

  override find(name: ColumnName): Column {
    return this.computed.get(name) ?? this.addColumn(name);
  }

  override addColumn(name: ColumnName): Column {
    const { owner, reshaped } = this;
    const { held, unitsPerValue } = this.original.find(name);
    // A span that takes over another's values still counts as one span.
    const pass = name === 'alive' ? keepOwn : addWhereCounted;
    const sums = derivedValues(owner, (values) => runningSums(fillFrom(values, held, reshaped, pass)));
    const column = new Column(sums, unitsPerValue, owner.tree.after);
    this.computed.set(name, column);
    return column;
  }
}

export class ReshapedSnapshot extends Snapshot {
  override readonly whole: ReshapedMeasures;
  protected override ranged: ReshapedMeasures | null = null;

  static of(
    original: Snapshot,
    transforms: Transform[],
    memberTestOf: (spans: SpanSet) => MemberTest,
  ): ReshapedSnapshot {
    return new ReshapedSnapshot(original, reshape(original, new Reshaping(original, transforms, memberTestOf)));
  }

  private constructor(
    private readonly original: Snapshot,
    private readonly reshaped: Reshaped,
  ) {
    super(original.store, original.stretches, reshaped.tree);
    this.whole = new ReshapedMeasures(this, reshaped, original.whole);
    // A span ends when it did, whatever has become of its children.
    const [starts, ends] = [original.extents.starts, original.extents.ends].map((extent) =>
      derivedValues(this, (values) => fillFrom(values, extent, reshaped, reorder)),
    );
    this.extents = { starts, ends };
  }

  override measures(range: TimeRange | null): Measures {
    const original = this.original.measures(range);
    if (original.isWhole) return this.whole;
    if (this.ranged?.original === original) return this.ranged;
    return this.replaceRange(new ReshapedMeasures(this, this.reshaped, original));
  }

  /** Frees its tree and its columns now. It may not be used afterwards. */
  discard(): void {
    const { tree, countedAt } = this.reshaped;
    for (const array of this.spend()) this.store.columnMemory.recycle(array);
    [countedAt, ...TREE_ARRAYS.map((name) => tree[name])].forEach(release);
  }
}
