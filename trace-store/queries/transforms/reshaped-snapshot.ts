// A snapshot as some transforms leave it. It has a span tree and columns of its own, so every tree, the table, the
// search and the inspector work on it without knowing of transforms. A span keeps its index, and so its id.
import { checkpoint } from '../../base/checkpoint.ts';
import type { TimeRange, Transform } from '../../protocol/index.ts';
import { Column } from '../../store/measures/column.ts';
import { type ColumnName, Measures } from '../../store/measures/measures.ts';
import { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT, type SpanTree } from '../../store/snapshot/span-tree.ts';
import { inDepthFirstOrder } from '../trees/depth-first.ts';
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
  return { tree: { ...old, size, span, parent, after, label, position }, origin, heir };
}

class ReshapedMeasures extends Measures {
  private readonly reshapedColumns = new Map<ColumnName, Column>();

  constructor(
    snapshot: Snapshot,
    private readonly reshaped: Reshaped,
    readonly original: Measures,
  ) {
    super(snapshot, original.fromTick, original.toTick);
  }

  override column(name: ColumnName): Column {
    let column = this.reshapedColumns.get(name);
    if (column) return column;
    const { tree, origin, heir } = this.reshaped;
    const source = this.original.column(name);
    checkpoint();
    const values = Column.blank(tree);
    if (name === 'alive') {
      // This one says which spans are members, and a span that was taken out makes no other one twice.
      for (let at = ROOT; at < tree.size; at++) if (heir[origin[at]] === at) values[at] = source.selfUnits(origin[at]);
    } else for (let at = ROOT; at < heir.length; at++) values[heir[at]] += source.selfUnits(at);
    column = Column.of(tree, values, source.unitsPerValue);
    this.reshapedColumns.set(name, column);
    return column;
  }
}

export class ReshapedSnapshot extends Snapshot {
  override readonly whole: ReshapedMeasures;
  private lastRange: ReshapedMeasures | null = null;
  private starts: Float64Array | null = null;
  private ends: Float64Array | null = null;

  static of(original: Snapshot, transforms: Transform[]): ReshapedSnapshot {
    return new ReshapedSnapshot(original, reshape(original, transforms));
  }

  private constructor(
    private readonly original: Snapshot,
    private readonly reshaped: Reshaped,
  ) {
    super(original.store, original.stretches, reshaped.tree);
    this.whole = new ReshapedMeasures(this, reshaped, original.whole);
  }

  override measures(range: TimeRange | null): Measures {
    const original = this.original.measures(range);
    if (original.isWhole) return this.whole;
    if (this.lastRange?.original !== original) this.lastRange = new ReshapedMeasures(this, this.reshaped, original);
    return this.lastRange;
  }

  override get startTicks(): Float64Array {
    this.starts ??= this.reordered(this.original.startTicks);
    return this.starts;
  }

  /** A span ends when it did, whatever has become of its children. */
  override get endTicks(): Float64Array {
    this.ends ??= this.reordered(this.original.endTicks);
    return this.ends;
  }

  private reordered(byOriginalPosition: Float64Array): Float64Array {
    const { origin } = this.reshaped;
    const values = new Float64Array(origin.length);
    for (let at = ROOT; at < origin.length; at++) values[at] = byOriginalPosition[origin[at]];
    return values;
  }
}
