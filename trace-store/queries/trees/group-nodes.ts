// The aggregated tree: nodes of a `GroupTree`.

import { firstAtLeast } from '../../base/arrays.ts';
import type { NodeId, NodeName, TreeKind } from '../../protocol/index.ts';
import type { GroupIndex, Position } from '../../store/indexes.ts';
import type { Column } from '../../store/measures/column.ts';
import { childrenOf } from '../../store/snapshot/span-tree.ts';
import { bottomUpBelow } from './bottom-up-nodes.ts';
import type { GroupTree } from './group-tree.ts';
import { idOfSpan } from './node-ids.ts';
import { SelfSpanList, SpanList } from './span-nodes.ts';
import { ChildList, type NodeOwner, outermost, selfOf, type TreeNode, totalOf } from './tree-node.ts';

/** A group with at most this many members caches the list of them. */
export const FEW_MEMBERS = 20_000;

export class GroupNode implements TreeNode {
  readonly id: NodeId;
  readonly kind: TreeNode['kind'];
  readonly first: Position;
  readonly size: number;
  readonly group: GroupIndex;
  private readonly lists: Partial<Record<TreeKind, ChildList>> = {};
  private knownName: NodeName | null = null;
  private fewMembers: Int32Array | null = null;

  /** `parent` matters only to a group of more than one. */
  constructor(
    readonly forest: NodeOwner,
    readonly groups: GroupTree,
    readonly index: number,
    parent: NodeId,
  ) {
    this.first = groups.firstIn(index * 2);
    this.size = groups.count(index);
    this.group = forest.snapshot.group(this.first);
    this.kind = this.size === 1 ? 'span' : 'group';
    this.id =
      this.size === 1
        ? idOfSpan(forest.snapshot.tree.span[this.first])
        : forest.ids.idOf({ parent, bottomUp: false, group: this.group });
    forest.nodesMade++;
  }

  name(): NodeName {
    const { snapshot } = this.forest;
    this.knownName ??= this.size === 1 ? snapshot.name(this.first) : snapshot.store.labels.groupName(this.group);
    return this.knownName;
  }

  self(column: Column): number {
    if (this.size === 1) return column.self(this.first);
    if (this.addsUpMembers(column)) return selfOf(column, this.members());
    const { selfBySlot } = this.groups.sums(column);
    return (selfBySlot[this.index * 2] + selfBySlot[this.index * 2 + 1]) / column.unitsPerValue;
  }

  total(column: Column): number {
    if (this.size === 1) return column.total(this.first);
    if (this.addsUpMembers(column)) return totalOf(column, outermost(this.members(), this.forest.snapshot.tree.after));
    return this.groups.sums(column).totalByNode[this.index] / column.unitsPerValue;
  }

  /** For a small group whose members are at hand, that is quicker than a first pass over the whole tree. */
  private addsUpMembers(column: Column): boolean {
    return this.fewMembers !== null && !this.groups.hasSums(column);
  }

  members(): Int32Array {
    if (this.size === 1) return Int32Array.of(this.first);
    const members = this.fewMembers ?? this.groups.positionsIn([this.index * 2, this.index * 2 + 1]);
    if (this.size <= FEW_MEMBERS) this.fewMembers = members;
    return members;
  }

  inGroups() {
    return { groups: this.groups, slots: Int32Array.of(this.index * 2, this.index * 2 + 1) };
  }

  holds(position: Position): boolean {
    return this.groups.slotAt(position) >> 1 === this.index;
  }

  children(tree: TreeKind): ChildList {
    this.lists[tree] ??= this.listChildren(tree);
    return this.lists[tree];
  }

  private listChildren(tree: TreeKind): ChildList {
    const { forest } = this;
    if (tree === 'aggregated') return new GroupList(this);
    if (tree === 'bottom-up') return bottomUpBelow(this);
    if (tree === 'raw' && this.size === 1) return new SpanList(forest, childrenOf(forest.snapshot.tree, this.first));
    const withoutRepeats = this.groups.positionsIn([this.index * 2]);
    return tree === 'raw' ? new SpanList(forest, withoutRepeats) : new SelfSpanList(forest, withoutRepeats);
  }
}

class GroupList extends ChildList {
  private readonly groups: GroupTree;
  private readonly nodes: Int32Array;

  constructor(private readonly above: GroupNode) {
    const nodes = above.groups.children(above.index);
    super(nodes.length);
    this.groups = above.groups;
    this.nodes = nodes;
  }

  protected make(index: number): TreeNode {
    return new GroupNode(this.above.forest, this.groups, this.nodes[index], this.above.id);
  }

  totals(column: Column): Float64Array {
    const { totalByNode } = this.groups.sums(column);
    const totals = new Float64Array(this.length);
    for (let index = 0; index < totals.length; index++) {
      totals[index] = totalByNode[this.nodes[index]] / column.unitsPerValue;
    }
    return totals;
  }

  first(index: number): Position {
    return this.groups.firstIn(this.nodes[index] * 2);
  }

  nameKey(index: number): number {
    const node = this.nodes[index];
    return this.groups.count(node) === 1
      ? this.groups.snapshot.tree.label[this.first(index)]
      : -this.groups.group[node];
  }

  indexToward(position: Position): number {
    const { parent } = this.groups;
    let node = this.groups.slotAt(position) >> 1;
    while (node > this.above.index && parent[node] !== this.above.index) node = parent[node];
    return node > this.above.index ? firstAtLeast(this.nodes, node) : -1;
  }

  override indexOfGroup(group: GroupIndex): number {
    return this.nodes.findIndex((node) => this.groups.group[node] === group);
  }
}
