// What every tree looks like to a query. Nodes are objects, but only for what is being looked at: a list of a million
// children is a few typed arrays.
import type { NodeId, NodeName, TreeKind } from '../../protocol/index.ts';
import type { GroupIndex, Position } from '../../store/indexes.ts';
import type { Column } from '../../store/measures/column.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import type { GroupTree } from './group-tree.ts';
import type { NodeIds } from './node-ids.ts';

/** Some slots of a group tree, rising. A slot holds spans that have the same groups above them: see grouping.ts. */
export interface SlotsOfTree {
  groups: GroupTree;
  slots: Int32Array;
}

export interface TreeNode {
  readonly id: NodeId;
  /** A group of one is a `span`. */
  readonly kind: 'span' | 'group' | 'bottom-up';
  /** Its first member. */
  readonly first: Position;
  readonly group: GroupIndex;
  /** Its members in the whole trace. */
  readonly size: number;
  name(): NodeName;
  /** Its members' own values. */
  self(column: Column): number;
  /** What gives it its width: its members and all below them, but in a bottom-up tree their own values only. */
  total(column: Column): number;
  /** Their positions, in ascending order. */
  members(): Int32Array;
  /** The slots that its members fill, if it comes from a group tree. */
  inGroups?(): SlotsOfTree;
  holds(position: Position): boolean;
  children(tree: TreeKind): ChildList;
}

/** What a node needs of the `Forest` that it belongs to. */
export interface NodeOwner {
  readonly snapshot: Snapshot;
  readonly ids: NodeIds;
  nodesMade: number;
  /** The span as a group of one. */
  asGroup(position: Position): TreeNode;
  /** A shared array with a 0 for each group. The caller must reset what it writes. */
  blankByGroup(): Int32Array;
}

export abstract class ChildList {
  private readonly made = new Map<number, TreeNode>();

  constructor(readonly length: number) {}

  node(index: number): TreeNode {
    let node = this.made.get(index);
    if (!node) {
      node = this.make(index);
      this.made.set(index, node);
    }
    return node;
  }

  protected abstract make(index: number): TreeNode;
  /** Each child's `total`. */
  abstract totals(column: Column): Float64Array;
  /** The child's first member. */
  abstract first(index: number): Position;
  /** What names the child: its label if it shows a span's name, else minus its group. */
  abstract nameKey(index: number): number;
  /** The child that holds the span or stands above it; -1 if none does. */
  abstract indexToward(position: Position): number;
  /** -1 unless the children are groups, and this is one. */
  indexOfGroup(_group: GroupIndex): number {
    return -1;
  }
}

/** The members that have no other member above them. */
export function outermost(members: Int32Array, after: Int32Array): Int32Array {
  const kept = new Int32Array(members.length);
  let count = 0;
  for (let index = 0, coveredUntil = 0; index < members.length; index++) {
    if (members[index] < coveredUntil) continue;
    kept[count++] = members[index];
    coveredUntil = after[members[index]];
  }
  return kept.subarray(0, count);
}

/** The totals of spans none of which is below another. */
export function totalOf(column: Column, positions: Int32Array): number {
  let units = 0;
  for (let index = 0; index < positions.length; index++) units += column.totalUnits(positions[index]);
  return units / column.unitsPerValue;
}

export function selfOf(column: Column, positions: Int32Array): number {
  let units = 0;
  for (let index = 0; index < positions.length; index++) units += column.selfUnits(positions[index]);
  return units / column.unitsPerValue;
}
