// The aggregated tree below one span of one snapshot: its nodes (grouping.ts), their members and their sums.

import { checkpoint } from '../../base/checkpoint.ts';
import type { SnapshotChange } from '../../store/growth/change.ts';
import type { Column } from '../../store/measures/column.ts';
import { sumByKey } from '../../store/measures/measure-passes.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { remembered } from '../remembered.ts';
import { inDepthFirstOrder } from './depth-first.ts';
import { Grouping } from './grouping.ts';
import { MemberIndex } from './member-index.ts';

export interface GroupSums {
  /** Both in the column's units. */
  selfBySlot: Float64Array;
  totalByNode: Float64Array;
}

/** What a whole trace's tree passes to the next snapshot's. It does not keep the old snapshot in memory. */
export interface CarriedTree {
  writes: number;
  grouping: Grouping;
  /** By `Column.carryId`. */
  selfBySlot: Map<number, Float64Array>;
}

const nameOf = (scope: number, keepChildrenApart: boolean): string => `grouping ${scope} ${keepChildrenApart}`;

/** The group trees of the whole trace, by name, so that all queries share their sums. */
const wholeTreesOf = remembered((_: Snapshot) => new Map<string, GroupTree>());

export class GroupTree {
  /** As in `Grouping`. */
  readonly scope: number;
  readonly size: number;
  readonly parent: Int32Array;
  readonly group: Int32Array;
  readonly members: Int32Array;
  readonly slots: Int32Array;

  memberIndex: MemberIndex | null = null;

  private readonly sumsByColumn = new WeakMap<Column, GroupSums>();
  private childLists: { starts: Int32Array; nodes: Int32Array } | null = null;

  private constructor(
    readonly snapshot: Snapshot,
    private readonly grouping: Grouping,
  ) {
    this.scope = grouping.scope;
    this.size = grouping.size;
    this.parent = grouping.parent;
    this.group = grouping.group;
    this.members = grouping.members;
    this.slots = grouping.slots;
    if (this.scope !== ROOT) return;
    const name = nameOf(ROOT, grouping.keepChildrenApart);
    snapshot.forIndex.set(name, grouping);
    wholeTreesOf(snapshot).set(name, this);
  }

  static below(snapshot: Snapshot, scope: number, keepChildrenApart: boolean): GroupTree {
    checkpoint();
    const name = nameOf(scope, keepChildrenApart);
    const known = snapshot.forIndex.get(name) as Grouping | undefined;
    return (
      wholeTreesOf(snapshot).get(name) ??
      new GroupTree(snapshot, known ?? new Grouping(snapshot, scope, keepChildrenApart))
    );
  }

  /** Updates the previous snapshot's tree for a trace that has grown. It takes over that tree's arrays. */
  static grown(snapshot: Snapshot, change: SnapshotChange, { grouping, selfBySlot }: CarriedTree): GroupTree {
    const { touched, touchedFrom } = change;
    const slotsBefore = touchedFrom.map((at) => (at < 0 ? -1 : grouping.slots[at]));
    const oldNumbers = grouping.follow(snapshot, change.growth);
    const groups = new GroupTree(snapshot, grouping);
    for (const { column, before } of change.carried) {
      const old = selfBySlot.get(column.carryId);
      if (!old) continue;
      takeBySlot(old, slotsBefore, before);
      const now = renumbered(old, groups.size * 2, oldNumbers);
      addTouched(now, groups.slots, touched, column);
      groups.keepSums(column, now);
    }
    return groups;
  }

  toCarryOver(): CarriedTree {
    const selfBySlot = new Map<number, Float64Array>();
    for (const column of this.snapshot.computedColumns) {
      const sums = this.sumsByColumn.get(column);
      if (sums) selfBySlot.set(column.carryId, sums.selfBySlot);
    }
    return { writes: this.snapshot.writes, grouping: this.grouping, selfBySlot };
  }

  /** -1 outside the scope. */
  slotAt(position: number): number {
    return position >= this.scope && position - this.scope < this.slots.length ? this.slots[position - this.scope] : -1;
  }

  firstIn(slot: number): number {
    return this.grouping.first[slot];
  }

  count(node: number): number {
    return this.members[node * 2] + this.members[node * 2 + 1];
  }

  /** In rising order. */
  children(node: number): Int32Array {
    if (!this.childLists) {
      const starts = new Int32Array(this.size + 2);
      const nodes = new Int32Array(this.size);
      for (let child = 1; child < this.size; child++) starts[this.parent[child] + 2]++;
      for (let at = 2; at < starts.length; at++) starts[at] += starts[at - 1];
      for (let child = 1; child < this.size; child++) nodes[starts[this.parent[child] + 1]++] = child;
      this.childLists = { starts, nodes };
    }
    return this.childLists.nodes.subarray(this.childLists.starts[node], this.childLists.starts[node + 1]);
  }

  /** Makes members quick to find, for 4 bytes a span. */
  indexMembers(): void {
    this.memberIndex ??= new MemberIndex(this);
  }

  /** The rising positions of the spans in these slots. */
  positionsIn(wanted: ArrayLike<number>): Int32Array {
    return this.memberIndex?.positionsIn(wanted) ?? this.scanFor(wanted);
  }

  private scanFor(wanted: ArrayLike<number>): Int32Array {
    const { slots, scope } = this;
    const { after } = this.snapshot.tree;
    const isWanted = new Uint8Array(this.size * 2);
    const leadsToWanted = new Uint8Array(this.size);
    let count = 0;
    for (let index = 0; index < wanted.length; index++) {
      isWanted[wanted[index]] = 1;
      count += this.members[wanted[index]];
      for (let node = wanted[index] >> 1; !leadsToWanted[node]; node = this.parent[node]) leadsToWanted[node] = 1;
    }
    const positions = new Int32Array(count);
    for (let at = scope, found = 0; found < count; ) {
      const slot = slots[at - scope];
      positions[found] = at;
      found += isWanted[slot];
      at = leadsToWanted[slot >> 1] ? at + 1 : after[at];
    }
    return positions;
  }

  hasSums(column: Column): boolean {
    return this.sumsByColumn.has(column);
  }

  sums(column: Column): GroupSums {
    const known = this.sumsByColumn.get(column);
    if (known) return known;
    checkpoint();
    const selfBySlot = sumByKey(this.snapshot.tree, column.held.pieces(), {
      keys: this.slots,
      keyCount: this.size * 2,
      first: this.scope,
    });
    return this.keepSums(column, selfBySlot);
  }

  private keepSums(column: Column, selfBySlot: Float64Array): GroupSums {
    const { parent } = this;
    const totalByNode = new Float64Array(this.size);
    for (let node = this.size - 1; node >= 0; node--) {
      totalByNode[node] += selfBySlot[node * 2] + selfBySlot[node * 2 + 1];
      if (node > 0) totalByNode[parent[node]] += totalByNode[node];
    }
    const sums = { selfBySlot, totalByNode };
    this.sumsByColumn.set(column, sums);
    return sums;
  }
}

/** A group tree's nodes depth first, so that one pass can tell which are below which. */
export const nodeOrderOf = remembered(({ parent, size }: GroupTree) => inDepthFirstOrder(parent, size));

function takeBySlot(selfBySlot: Float64Array, slots: Int32Array, units: Float64Array): void {
  for (let index = 0; index < units.length; index++) if (slots[index] >= 0) selfBySlot[slots[index]] -= units[index];
}

function renumbered(old: Float64Array, length: number, oldNumbers: Int32Array | null): Float64Array {
  const now = new Float64Array(length);
  for (let slot = 0; slot < length; slot++) {
    const oldSlot = oldNumbers ? oldNumbers[slot >> 1] * 2 + (slot & 1) : slot;
    if (oldSlot < old.length) now[slot] = old[oldSlot];
  }
  return now;
}

function addTouched(selfBySlot: Float64Array, slots: Int32Array, touched: Int32Array, column: Column): void {
  for (let index = 0; index < touched.length; index++)
    selfBySlot[slots[touched[index]]] += column.selfUnits(touched[index]);
}
