// The bottom-up tree. It is built from the slots of a `GroupTree`, not from spans: all spans in a slot have the same
// callers, and slots are far fewer. Each level follows every slot one caller further up.
import type { NodeId, NodeName } from '../protocol.ts';
import type { Column } from '../store/column.ts';
import type { GroupNode } from './group-nodes.ts';
import { ChildList, type TreeNode } from './tree-node.ts';

/** Slots, and for each the group tree's node that is its next caller. */
interface Trails {
  slots: Int32Array;
  callers: Int32Array;
}

export class BottomUpNode implements TreeNode {
  readonly id: NodeId;
  readonly kind = 'bottom-up';
  private callerList: ChildList | null = null;
  private knownName: NodeName | null = null;
  private slotSet: Set<number> | null = null;

  /** `above` is the node that this one calls, or for the first level the scope. */
  constructor(
    private readonly scope: GroupNode,
    readonly above: TreeNode,
    readonly group: number,
    readonly first: number,
    private readonly trails: Trails,
  ) {
    this.id = scope.forest.ids.idOf({ parent: above.id, bottomUp: true, group });
    scope.forest.nodesMade++;
  }

  get size(): number {
    return this.trails.slots.reduce((count, slot) => count + this.scope.groups.members[slot], 0);
  }

  /** The longest chain of callers above any member. */
  get callerLevels(): number {
    const { groups, index: top } = this.scope;
    return this.trails.callers.reduce((most, caller) => {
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
    const { selfBySlot } = this.scope.groups.sums(column);
    const { slots } = this.trails;
    let sum = 0;
    for (let index = 0; index < slots.length; index++) sum += selfBySlot[slots[index]];
    return sum / column.unitsPerValue;
  }

  total(column: Column): number {
    return this.self(column);
  }

  members(): Int32Array {
    return this.scope.groups.positionsIn(this.trails.slots);
  }

  holds(position: number): boolean {
    this.slotSet ??= new Set(this.trails.slots);
    return this.slotSet.has(this.scope.groups.slotAt(position));
  }

  children(): ChildList {
    if (!this.callerList) {
      const { groups, index: top } = this.scope;
      const goesOn = (_: number, at: number) => this.trails.callers[at] !== top;
      const callers = this.trails.callers.filter(goesOn);
      const trails = { slots: this.trails.slots.filter(goesOn), callers: callers.map((node) => groups.parent[node]) };
      this.callerList = new BottomUpList(this.scope, this, trails, callers);
    }
    return this.callerList;
  }
}

class BottomUpList extends ChildList {
  /** The trails, sorted by child; child i has those from `starts[i]` to `starts[i + 1]`. */
  private readonly trails: Trails;
  private readonly starts: Int32Array;
  private readonly firsts: Int32Array;
  private readonly groupList: number[];

  /** `namedBy` has, for each trail, the group tree's node whose group it is listed under. */
  constructor(
    private readonly scope: GroupNode,
    private readonly above: TreeNode,
    { slots, callers }: Trails,
    namedBy: Int32Array,
  ) {
    const { groups, forest } = scope;
    const childPlusOne = forest.blankByGroup();
    const groupList: number[] = [];
    const children = namedBy.map((node) => {
      const group = forest.snapshot.group(groups.first[node]);
      childPlusOne[group] ||= groupList.push(group);
      return childPlusOne[group] - 1;
    });
    for (const group of groupList) childPlusOne[group] = 0;
    super(groupList.length);

    const starts = new Int32Array(this.length + 2);
    for (let at = 0; at < children.length; at++) starts[children[at] + 2]++;
    for (let at = 2; at < starts.length; at++) starts[at] += starts[at - 1];
    this.trails = { slots: new Int32Array(slots.length), callers: new Int32Array(slots.length) };
    this.firsts = new Int32Array(this.length).fill(forest.snapshot.tree.size);
    for (let at = 0; at < children.length; at++) {
      const to = starts[children[at] + 1]++;
      this.trails.slots[to] = slots[at];
      this.trails.callers[to] = callers[at];
      this.firsts[children[at]] = Math.min(this.firsts[children[at]], groups.firstIn(slots[at]));
    }
    this.starts = starts;
    this.groupList = groupList;
  }

  protected make(index: number): TreeNode {
    const own = (values: Int32Array) => values.subarray(this.starts[index], this.starts[index + 1]);
    const trails = { slots: own(this.trails.slots), callers: own(this.trails.callers) };
    return new BottomUpNode(this.scope, this.above, this.groupList[index], this.firsts[index], trails);
  }

  totals(column: Column): Float64Array {
    const { selfBySlot } = this.scope.groups.sums(column);
    const totals = new Float64Array(this.length);
    for (let index = 0, at = 0; index < totals.length; index++) {
      for (; at < this.starts[index + 1]; at++) totals[index] += selfBySlot[this.trails.slots[at]];
      totals[index] /= column.unitsPerValue;
    }
    return totals;
  }

  first(index: number): number {
    return this.firsts[index];
  }

  nameKey(index: number): number {
    return -this.groupList[index];
  }

  indexToward(position: number): number {
    const at = this.trails.slots.indexOf(this.scope.groups.slotAt(position));
    return at < 0 ? -1 : this.starts.findIndex((start) => start > at) - 1;
  }

  override indexOfGroup(group: number): number {
    return this.groupList.indexOf(group);
  }
}

/** All descendants of the node's members, by group. */
export function bottomUpBelow(scope: GroupNode): ChildList {
  const { groups } = scope;
  const nodes = [scope.index];
  for (let at = 0; at < nodes.length; at++) for (const child of groups.children(nodes[at])) nodes.push(child);
  const room = new Int32Array(nodes.length * 2);
  let count = 0;
  for (const node of nodes) {
    if (node !== scope.index) room[count++] = node * 2;
    if (groups.members[node * 2 + 1] > 0) room[count++] = node * 2 + 1;
  }
  const slots = room.subarray(0, count);
  // A repeat's nearest caller is its own group.
  const callers = slots.map((slot) => (slot & 1 ? slot >> 1 : groups.parent[slot >> 1]));
  return new BottomUpList(
    scope,
    scope,
    { slots, callers },
    slots.map((slot) => slot >> 1),
  );
}
