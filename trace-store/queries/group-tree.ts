// The aggregated tree below one span, built in one flat pass: a node for each distinct path of groups.
// A span directly below a member of its own group joins that node as a repeat. A member's slot is twice its node, plus
// 1 for a repeat. Node 0 is the span itself, and a parent's number is below its children's.
import { checkpoint } from '../store/checkpoint.ts';
import type { Column } from '../store/column.ts';
import { withRoom } from '../store/growing.ts';
import type { Snapshot } from '../store/snapshot.ts';

export interface GroupSums {
  /** Both in the column's units. */
  selfBySlot: Float64Array;
  totalByNode: Float64Array;
}

export class GroupTree {
  size = 1;
  /** By node. */
  parent = new Int32Array(64);
  group = new Int32Array(64);
  first = new Int32Array(64);
  /** 0 without one. */
  private firstRepeat = new Int32Array(64);
  /** By slot. */
  members = new Int32Array(128);
  /** By position, counted from the scope. */
  readonly slots: Int32Array;

  private readonly sumsByColumn = new WeakMap<Column, GroupSums>();
  private childLists: { starts: Int32Array; nodes: Int32Array } | null = null;

  /** With `keepChildrenApart`, each of the scope's own children is a node by itself, and the merging starts below them. */
  constructor(
    readonly snapshot: Snapshot,
    readonly scope: number,
    keepChildrenApart: boolean,
  ) {
    checkpoint();
    const { parent: parentAt, after, label } = snapshot.tree;
    const groupOfLabel = snapshot.store.labels.group;
    const slots = new Int32Array(after[scope] - scope);
    this.slots = slots;
    this.first[0] = scope;
    this.members[0] = 1;
    let table: Int32Array = new Int32Array(64);
    // Copies of the fields, renewed when a node is added: this loop runs once a span.
    let { parent: parentOf, group: groupOf, members } = this;
    for (let at = scope + 1, end = after[scope]; at < end; at++) {
      const group = groupOfLabel[label[at]];
      const above = slots[parentAt[at] - scope] >> 1;
      let slot = above * 2 + 1;
      if (groupOf[above] !== group || (keepChildrenApart && parentOf[above] === 0)) {
        const standsApart = keepChildrenApart && above === 0;
        let probe = hashOf(above, group) & (table.length - 1);
        let node = standsApart ? 0 : table[probe];
        while (node !== 0 && (parentOf[node] !== above || groupOf[node] !== group)) {
          probe = (probe + 1) & (table.length - 1);
          node = table[probe];
        }
        if (node === 0) {
          node = this.addNode(above, group, at);
          ({ parent: parentOf, group: groupOf, members } = this);
          if (!standsApart) table[probe] = node;
          if (this.size * 2 > table.length) table = this.hashNodes(keepChildrenApart);
        }
        slot = node * 2;
      }
      slots[at - scope] = slot;
      if (members[slot]++ === 0 && slot & 1) this.firstRepeat[above] = at;
    }
  }

  private addNode(parent: number, group: number, position: number): number {
    const node = this.size++;
    if (node === this.parent.length) {
      this.parent = withRoom(this.parent, this.size);
      this.group = withRoom(this.group, this.size);
      this.first = withRoom(this.first, this.size);
      this.firstRepeat = withRoom(this.firstRepeat, this.size);
      this.members = withRoom(this.members, this.parent.length * 2);
    }
    this.parent[node] = parent;
    this.group[node] = group;
    this.first[node] = position;
    return node;
  }

  private hashNodes(keepChildrenApart: boolean): Int32Array {
    const table = new Int32Array(2 ** Math.ceil(Math.log2(this.size * 4)));
    for (let node = 1; node < this.size; node++) {
      if (keepChildrenApart && this.parent[node] === 0) continue;
      let probe = hashOf(this.parent[node], this.group[node]) & (table.length - 1);
      while (table[probe] !== 0) probe = (probe + 1) & (table.length - 1);
      table[probe] = node;
    }
    return table;
  }

  /** -1 outside the scope. */
  slotAt(position: number): number {
    return position >= this.scope && position - this.scope < this.slots.length ? this.slots[position - this.scope] : -1;
  }

  firstIn(slot: number): number {
    return (slot & 1 ? this.firstRepeat : this.first)[slot >> 1];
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

  /** The rising positions of the spans in these slots. */
  positionsIn(wanted: ArrayLike<number>): Int32Array {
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
    let known = this.sumsByColumn.get(column);
    if (known) return known;
    checkpoint();
    const { slots, parent } = this;
    const sums = column.sums.subarray(this.scope);
    const selfBySlot = new Float64Array(this.size * 2);
    const totalByNode = new Float64Array(this.size);
    for (let at = 0; at < slots.length; at++) selfBySlot[slots[at]] += sums[at + 1] - sums[at];
    for (let node = this.size - 1; node >= 0; node--) {
      totalByNode[node] += selfBySlot[node * 2] + selfBySlot[node * 2 + 1];
      if (node > 0) totalByNode[parent[node]] += totalByNode[node];
    }
    known = { selfBySlot, totalByNode };
    this.sumsByColumn.set(column, known);
    return known;
  }
}

const hashOf = (parent: number, group: number): number =>
  Math.imul(Math.imul(parent, 0x85ebca6b) + group, 0x9e3779b1) >>> 7;
