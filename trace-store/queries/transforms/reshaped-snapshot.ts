// A snapshot as some transforms leave it. It has a span tree and columns of its own, so every tree, the table, the
// search and the inspector work on it without knowing of transforms. A span keeps its index, and so its id.
import { release } from '../../base/release.ts';
import type { TimeRange, Transform } from '../../protocol/index.ts';
import { type Column, runningSums } from '../../store/measures/column.ts';
import { type ColumnName, Measures } from '../../store/measures/measures.ts';
import { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT, type SpanTree } from '../../store/snapshot/span-tree.ts';
import { inDepthFirstOrder } from '../trees/depth-first.ts';
import { derivedColumn, derivedValues } from '../trees/derived-column.ts';
import { Reshaping } from './reshaping.ts';

interface Reshaped {
  tree: SpanTree;
  /** By position in `tree`: the span's position in the original. */
  origin: Int32Array;
  /** By position in the original: the position in `tree` that has its values; the tree's size if none does. */
  heir: Int32Array;
}

function reshape(original: Snapshot, transforms: Transform[]): Reshaped {
  const old = original.tree;
  const { shown, counted, parent: oldParent } = new Reshaping(original, transforms);
  const { placeOf, itemAt: origin, after, size } = inDepthFirstOrder(oldParent, old.size, shown);
  const [span, parent, label] = [new Int32Array(size), new Int32Array(size), new Int32Array(size)];
  const position = new Int32Array(old.position.length).fill(size);
  for (let at = ROOT; at < size; at++) {
    span[at] = old.span[origin[at]];
    label[at] = old.label[origin[at]];
    parent[at] = at === ROOT ? old.parent[ROOT] : placeOf[oldParent[origin[at]]];
    position[span[at]] = at;
  }
  // The parents are done with, and lend their memory.
  const heir = oldParent;
  for (let at = ROOT; at < old.size; at++) heir[at] = counted[at] ? placeOf[shown[at] ? at : oldParent[at]] : size;
  [shown, counted, placeOf].forEach(release);
  return { tree: { ...old, size, span, parent, after, label, position }, origin, heir };
}

class ReshapedMeasures extends Measures {
  private readonly reshapedColumns = new Map<ColumnName, Column>();

  constructor(
    private readonly owner: Snapshot,
    private readonly reshaped: Reshaped,
    readonly original: Measures,
  ) {
    super(owner, original.fromTick, original.toTick);
  }

  override column(name: ColumnName): Column {
    const column = this.reshapedColumns.get(name) ?? this.reshapedColumn(name);
    this.reshapedColumns.set(name, column);
    column.held.load();
    return column;
  }

  private reshapedColumn(name: ColumnName): Column {
    const { owner, original, reshaped } = this;
    const purpose = `transformed ${name} ${original.isWhole}`;
    return derivedColumn(owner, purpose, original.column(name).unitsPerValue, (values) => {
      const { sums } = original.column(name);
      // A span that takes over another's values does not become two members.
      if (name === 'alive') keepOwn(values, sums, reshaped);
      else bequeath(values.fill(0), sums, reshaped.heir);
      runningSums(values);
    });
  }
}

function keepOwn(values: Float64Array, sums: Float64Array, { origin, heir }: Reshaped): void {
  for (let at = ROOT; at < origin.length; at++) {
    const old = origin[at];
    values[at] = heir[old] === at ? sums[old + 1] - sums[old] : 0;
  }
}

function bequeath(values: Float64Array, sums: Float64Array, heir: Int32Array): void {
  for (let old = ROOT; old < heir.length; old++) values[heir[old]] += sums[old + 1] - sums[old];
}

function reorder(values: Float64Array, old: Float64Array, origin: Int32Array): void {
  for (let at = ROOT; at < origin.length; at++) values[at] = old[origin[at]];
}

export class ReshapedSnapshot extends Snapshot {
  override readonly whole: ReshapedMeasures;
  private lastRange: ReshapedMeasures | null = null;

  static of(original: Snapshot, transforms: Transform[]): ReshapedSnapshot {
    return new ReshapedSnapshot(original, reshape(original, transforms));
  }

  private constructor(
    private readonly original: Snapshot,
    private readonly reshaped: Reshaped,
  ) {
    super(original.store, original.stretches, reshaped.tree);
    this.whole = new ReshapedMeasures(this, reshaped, original.whole);
    // A span ends when it did, whatever has become of its children.
    this.extents = {
      starts: derivedValues(this, 'transformed starts', (values) =>
        reorder(values, original.startTicks, reshaped.origin),
      ),
      ends: derivedValues(this, 'transformed ends', (values) => reorder(values, original.endTicks, reshaped.origin)),
    };
  }

  override measures(range: TimeRange | null): Measures {
    const original = this.original.measures(range);
    if (original.isWhole) return this.whole;
    if (this.lastRange?.original !== original) this.lastRange = new ReshapedMeasures(this, this.reshaped, original);
    return this.lastRange;
  }
}
