// The raw tree: nodes that are single spans.

import { firstAbove } from '../../base/arrays.ts';
import type { NodeId, NodeName, TreeKind } from '../../protocol/index.ts';
import type { GroupIndex, Position } from '../../store/indexes.ts';
import type { Column } from '../../store/measures/column.ts';
import { childrenOf } from '../../store/snapshot/span-tree.ts';
import { idOfSpan } from './node-ids.ts';
import { ChildList, type NodeOwner, type TreeNode } from './tree-node.ts';

export class SpanNode implements TreeNode {
  readonly id: NodeId;
  readonly kind: TreeNode['kind'] = 'span';
  readonly size = 1;
  private readonly lists: Partial<Record<TreeKind, ChildList>> = {};
  private knownName: NodeName | null = null;

  constructor(
    protected readonly forest: NodeOwner,
    readonly first: Position,
  ) {
    this.id = idOfSpan(forest.snapshot.tree.span[first]);
    forest.nodesMade++;
  }

  get group(): GroupIndex {
    return this.forest.snapshot.group(this.first);
  }

  name(): NodeName {
    this.knownName ??= this.forest.snapshot.name(this.first);
    return this.knownName;
  }

  self(column: Column): number {
    return column.self(this.first);
  }

  total(column: Column): number {
    return column.total(this.first);
  }

  members(): Int32Array {
    return Int32Array.of(this.first);
  }

  holds(position: Position): boolean {
    return position === this.first;
  }

  children(tree: TreeKind): ChildList {
    this.lists[tree] ??= this.listChildren(tree);
    return this.lists[tree];
  }

  protected listChildren(tree: TreeKind): ChildList {
    const { forest, first } = this;
    const nothingToMerge = tree === 'raw' || forest.snapshot.tree.after[first] === first + 1;
    if (nothingToMerge) return new SpanList(forest, childrenOf(forest.snapshot.tree, first));
    if (tree === 'bottom-up-spans') return new SelfSpanList(forest, this.members());
    return forest.asGroup(first).children(tree);
  }
}

/** Spans none of which is below another, in rising position. */
export class SpanList extends ChildList {
  constructor(
    protected readonly forest: NodeOwner,
    readonly positions: Int32Array,
  ) {
    super(positions.length);
  }

  protected make(index: number): TreeNode {
    return new SpanNode(this.forest, this.positions[index]);
  }

  totals(column: Column): Float64Array {
    const totals = new Float64Array(this.length);
    for (let index = 0; index < totals.length; index++) totals[index] = column.total(this.positions[index]);
    return totals;
  }

  first(index: number): Position {
    return this.positions[index];
  }

  nameKey(index: number): number {
    return this.forest.snapshot.tree.label[this.positions[index]];
  }

  indexToward(position: Position): number {
    const index = firstAbove(this.positions, position) - 1;
    return index >= 0 && position < this.forest.snapshot.tree.after[this.positions[index]] ? index : -1;
  }
}

/** A span as `bottom-up-spans` shows it: its own value, and nothing below. */
class SelfSpanNode extends SpanNode {
  override readonly kind = 'bottom-up';

  override total(column: Column): number {
    return this.self(column);
  }

  protected override listChildren(): ChildList {
    return new SpanList(this.forest, new Int32Array(0));
  }
}

/** Any spans, in rising position, each with its own value only. */
export class OwnSpanList extends SpanList {
  protected override make(index: number): TreeNode {
    return new SelfSpanNode(this.forest, this.positions[index]);
  }

  override totals(column: Column): Float64Array {
    const totals = new Float64Array(this.length);
    for (let index = 0; index < totals.length; index++) totals[index] = column.self(this.positions[index]);
    return totals;
  }

  override indexToward(position: Position): number {
    const index = firstAbove(this.positions, position) - 1;
    return this.positions[index] === position ? index : -1;
  }
}

/** Every descendant of `scopes`, none of which is below another. */
export class SelfSpanList extends OwnSpanList {
  constructor(forest: NodeOwner, scopes: Int32Array) {
    const { after } = forest.snapshot.tree;
    const positions = new Int32Array(scopes.reduce((count, scope) => count + after[scope] - scope - 1, 0));
    let count = 0;
    for (const scope of scopes) for (let at = scope + 1; at < after[scope]; at++) positions[count++] = at;
    super(forest, positions);
  }
}
