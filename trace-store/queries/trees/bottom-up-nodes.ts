// The bottom-up tree. It is built from the slots of a `GroupTree`, not from spans: all spans in a slot have the same
// callers, and slots are far fewer. Each level follows every slot one caller further up.

import { firstAtLeast } from '../../base/arrays.ts';
import { indexes } from '../../base/sort.ts';
import type { NodeId, NodeName } from '../../protocol/index.ts';
import type { GroupIndex, Position } from '../../store/indexes.ts';
import type { Column } from '../../store/measures/column.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import type { GroupTree } from './group-tree.ts';
import { ChildList, type NodeOwner, type TreeNode } from './tree-node.ts';

/** The node of a group tree whose descendants a bottom-up tree lists. */
interface Scope extends TreeNode {
  forest: NodeOwner;
  groups: GroupTree;
  index: number;
}

/** For each slot, in ascending order: the group tree's node that is its next caller. */
interface CallPaths {
  slots: Int32Array;
  callers: Int32Array;
}

export class BottomUpNode implements TreeNode {
  readonly id: NodeId;
  readonly kind = 'bottom-up';
  private callerList: ChildList | null = null;
  private knownName: NodeName | null = null;
  private lastSum: { column: Column; value: number } | null = null;

  /** `above` is the node that this one calls, or for the first level the scope. */
  constructor(
    private readonly scope: Scope,
    readonly above: TreeNode,
    readonly group: GroupIndex,
    readonly first: Position,
    readonly size: number,
    private readonly paths: CallPaths,
  ) {
    this.id = scope.forest.ids.idOf({ parent: above.id, bottomUp: true, group });
    scope.forest.nodesMade++;
  }

  /** The longest chain of callers above any member. */
  get callerLevels(): number {
    const { groups, index: top } = this.scope;
    return this.paths.callers.reduce((most, caller) => {
      let levels = 0;
      for (let node = caller; node !== top; node = groups.parent[node]) levels++;
      return Math.max(most, levels);
    }, 0);
  }

  name(): NodeName {
    this.knownName ??= this.scope.forest.snapshot.store.labels.groupName(this.group);
    return this.knownName;
  }

  self(column: Column): number {
    if (this.lastSum?.column === column) return this.lastSum.value;
    const { selfBySlot } = this.scope.groups.sums(column);
    const { slots } = this.paths;
    let sum = 0;
    for (let index = 0; index < slots.length; index++) sum += selfBySlot[slots[index]];
    this.lastSum = { column, value: sum / column.unitsPerValue };
    return this.lastSum.value;
  }

  total(column: Column): number {
    return this.self(column);
  }

  members(): Int32Array {
    return this.scope.groups.positionsIn(this.paths.slots);
  }

  inGroups() {
    return { groups: this.scope.groups, slots: this.paths.slots };
  }

  holds(position: Position): boolean {
    const slot = this.scope.groups.slotAt(position);
    return this.paths.slots[firstAtLeast(this.paths.slots, slot)] === slot;
  }

  children(): ChildList {
    this.callerList ??= new BottomUpList(this.scope, this, this.paths);
    return this.callerList;
  }
}

/** Whether it stands below the first level of a bottom-up tree, and so is named for what called its members. */
export const isCaller = (node: TreeNode): boolean => node instanceof BottomUpNode && node.above instanceof BottomUpNode;

/** The span that gives a node its name, going by one member: that member or, for a caller, the span that called it. */
export function namingSpanOf(snapshot: Snapshot, node: TreeNode, member: Position): Position {
  const callers: GroupIndex[] = [];
  for (let at = node; at instanceof BottomUpNode && isCaller(at); at = at.above) callers.push(at.group);
  let position = member;
  for (const group of callers.reverse()) {
    do position = snapshot.tree.parent[position];
    while (position > ROOT && snapshot.group(position) !== group);
  }
  return position;
}

class BottomUpList extends ChildList {
  /** The paths, sorted by child; child i has those from `starts[i]` to `starts[i + 1]`. */
  private readonly paths: CallPaths;
  private readonly starts: Int32Array;
  private readonly firsts: Int32Array;
  private readonly sizes: Int32Array;
  private readonly groupList: number[];

  /** Takes each path one step: it is listed under the group of its next caller, or for the first level its own. */
  constructor(
    private readonly scope: Scope,
    private readonly above: TreeNode,
    { slots, callers }: CallPaths,
  ) {
    const { groups, forest, index: top } = scope;
    const isFirstLevel = above === scope;
    const childPlusOne = forest.blankByGroup();
    const groupList: number[] = [];
    const counts: number[] = [];
    // -1 for a path that ends here.
    const children = new Int32Array(slots.length).fill(-1);
    for (let at = 0; at < slots.length; at++) {
      if (!isFirstLevel && callers[at] === top) continue;
      const group = groups.group[isFirstLevel ? slots[at] >> 1 : callers[at]];
      if (childPlusOne[group] === 0) {
        childPlusOne[group] = groupList.push(group);
        counts.push(0);
      }
      children[at] = childPlusOne[group] - 1;
      counts[children[at]]++;
    }
    for (const group of groupList) childPlusOne[group] = 0;
    super(groupList.length);

    const starts = new Int32Array(this.length + 2);
    for (let child = 0; child < this.length; child++) starts[child + 2] = starts[child + 1] + counts[child];
    const paths = { slots: new Int32Array(starts[this.length + 1]), callers: new Int32Array(starts[this.length + 1]) };
    const firsts = new Int32Array(this.length).fill(forest.snapshot.tree.size);
    const sizes = new Int32Array(this.length);
    for (let at = 0; at < slots.length; at++) {
      const child = children[at];
      if (child < 0) continue;
      const to = starts[child + 1]++;
      paths.slots[to] = slots[at];
      paths.callers[to] = isFirstLevel ? callers[at] : groups.parent[callers[at]];
      firsts[child] = Math.min(firsts[child], groups.firstIn(slots[at]));
      sizes[child] += groups.members[slots[at]];
    }
    this.paths = paths;
    this.starts = starts;
    this.firsts = firsts;
    this.sizes = sizes;
    this.groupList = groupList;
  }

  protected make(index: number): TreeNode {
    const own = (values: Int32Array) => values.subarray(this.starts[index], this.starts[index + 1]);
    const paths = { slots: own(this.paths.slots), callers: own(this.paths.callers) };
    return new BottomUpNode(
      this.scope,
      this.above,
      this.groupList[index],
      this.firsts[index],
      this.sizes[index],
      paths,
    );
  }

  totals(column: Column): Float64Array {
    const { selfBySlot } = this.scope.groups.sums(column);
    const totals = new Float64Array(this.length);
    for (let index = 0, at = 0; index < totals.length; index++) {
      for (; at < this.starts[index + 1]; at++) totals[index] += selfBySlot[this.paths.slots[at]];
      totals[index] /= column.unitsPerValue;
    }
    return totals;
  }

  first(index: number): Position {
    return this.firsts[index];
  }

  nameKey(index: number): number {
    return -this.groupList[index];
  }

  indexToward(position: Position): number {
    const at = this.paths.slots.indexOf(this.scope.groups.slotAt(position));
    return at < 0 ? -1 : this.starts.findIndex((start) => start > at) - 1;
  }

  override indexOfGroup(group: GroupIndex): number {
    return this.groupList.indexOf(group);
  }
}

/** All descendants of the node's members, by group. */
export function bottomUpBelow(scope: Scope): ChildList {
  const { groups } = scope;
  const nodes = [scope.index];
  for (let at = 0; at < nodes.length && scope.index > 0; at++) {
    for (const child of groups.children(nodes[at])) nodes.push(child);
  }
  const rising = scope.index > 0 ? Int32Array.from(nodes).sort() : indexes(groups.size);
  const slots = new Int32Array(rising.length * 2);
  const callers = new Int32Array(rising.length * 2);
  let count = 0;
  for (let at = 0; at < rising.length; at++) {
    const node = rising[at];
    if (node !== scope.index) {
      slots[count] = node * 2;
      callers[count++] = groups.parent[node];
    }
    if (groups.members[node * 2 + 1] > 0) {
      // A repeat's nearest caller is its own group.
      slots[count] = node * 2 + 1;
      callers[count++] = node;
    }
  }
  return new BottomUpList(scope, scope, { slots: slots.subarray(0, count), callers });
}
