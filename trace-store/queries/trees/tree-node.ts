// What every tree looks like to a query. Nodes are objects, but only for what is being looked at: a list of a million
// children is a few typed arrays.
import type { NodeId, NodeName, TreeKind } from '../../protocol/index.ts';
import type { Column } from '../../store/measures/column.ts';
import type { GroupTree } from './group-tree.ts';

export interface TreeNode {
  readonly id: NodeId;
  /** A group of one is a `span`. */
  readonly kind: 'span' | 'group' | 'bottom-up';
  /** The position of its first member. */
  readonly first: number;
  readonly group: number;
  /** Its members in the whole trace. */
  readonly size: number;
  name(): NodeName;
  /** Its members' own values. */
  self(column: Column): number;
  /** What gives it its width: its members and all below them, but in a bottom-up tree their own values only. */
  total(column: Column): number;
  /** Rising positions. */
  members(): Int32Array;
  /** For a node of many members: the rising slots that they fill. */
  inGroups?(): { groups: GroupTree; slots: Int32Array } | null;
  holds(position: number): boolean;
  children(tree: TreeKind): ChildList;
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
  /** The position of the child's first member. */
  abstract first(index: number): number;
  /** What names the child: its label if it shows a span's name, else minus its group. */
  abstract nameKey(index: number): number;
  /** The child that holds the span or stands above it; -1 if none does. */
  abstract indexToward(position: number): number;
  /** -1 unless the children are groups, and this is one. */
  indexOfGroup(_group: number): number {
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
