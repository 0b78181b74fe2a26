// Sorts the spans below one span into the nodes of its aggregated tree: a node for each distinct path of groups.
// A span directly below a member of its own group joins that node as a repeat. A member's slot is twice its node, plus
// 1 for a repeat. Node 0 is the span itself, and nodes are numbered in the order of their first members.
import { roomy, withRoom } from '../../base/arrays.ts';
import { indexes, orderOf } from '../../base/sort.ts';
import type { TreeGrowth } from '../../store/growth/tree-growth.ts';
import type { Position } from '../../store/indexes.ts';
import { countByKey } from '../../store/measures/measure-passes.ts';
import { keysByLabel, overParents } from '../../store/snapshot/keys.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { addressOf } from '../../store/snapshot/workspace.ts';

/**
 * The kernel needs a copy of every label's group. For a subtree that is small by these limits, JavaScript is quicker.
 */
const MOST_LABELS_A_SPAN = 16;
const FEW_SPANS = 256;

export class Grouping {
  size = 1;
  /** By node. */
  parent: Int32Array = new Int32Array(64);
  group: Int32Array = new Int32Array(64);
  /** By slot: how many members it has, and the position of the first. */
  members: Int32Array = new Int32Array(128);
  first: Int32Array = new Int32Array(128);
  /** By position, counted from the scope. */
  slots: Int32Array;
  private table: Int32Array = new Int32Array(64);
  /** A lower node in the table counts as an empty place. */
  private firstHashed = 1;

  /** With `keepChildrenApart`, each of the scope's own children is a node by itself, and the merging starts below them. */
  constructor(
    snapshot: Snapshot,
    readonly scope: number,
    readonly keepChildrenApart: boolean,
  ) {
    const end = snapshot.tree.after[scope];
    this.slots = roomy(Int32Array, end - scope);
    this.first[0] = scope;
    this.members[0] = 1;
    if (end - scope >= Math.max(FEW_SPANS, snapshot.store.labels.count / MOST_LABELS_A_SPAN)) this.placeAll(snapshot);
    else for (let at = scope + 1; at < end; at++) this.place(snapshot, at, true);
  }

  /** The kernel places each span whose parent node and group it has seen before. The few others are done here. */
  private placeAll(snapshot: Snapshot): void {
    const { tree } = snapshot;
    const { call } = tree.workspace;
    const { scope, slots, keepChildrenApart } = this;
    const keys = keysByLabel(snapshot, snapshot.store.labels.group, scope);
    keys[scope] = 0;
    const keysAt = addressOf(keys);
    call.forgetSlots();
    overParents(tree, scope, (from, to, parents) => {
      const skipKnown = (at: Position) => call.findSlots(at, to, keysAt, parents + (at - from) * 4);
      for (let at = skipKnown(from); at < to; at = skipKnown(at + 1)) {
        const above = keys[tree.parent[at]] >> 1;
        const slot = this.slotBelow(above, keys[at], true);
        if (!(keepChildrenApart && above === 0)) call.learnSlot(above, keys[at], slot);
        keys[at] = slot;
        this.first[slot] ||= at;
      }
      slots.set(keys.subarray(from, to), from - scope);
    });
    this.members.set(countByKey(tree, { keys: slots, keyCount: this.size * 2, first: scope }));
  }

  private place(snapshot: Snapshot, at: Position, singlePass: boolean): void {
    const { slots, scope } = this;
    const slot = this.slotBelow(slots[snapshot.tree.parent[at] - scope] >> 1, snapshot.group(at), singlePass);
    if (this.members[slot]++ === 0 || at < this.first[slot]) this.first[slot] = at;
    slots[at - scope] = slot;
  }

  /** In a `singlePass`, an unmerged child is finished once the next begins, so the table drops the nodes below it. */
  private slotBelow(above: number, group: number, singlePass: boolean): number {
    const { parent: parentOf, group: groupOf, table, firstHashed, keepChildrenApart } = this;
    if (groupOf[above] === group && !(keepChildrenApart && parentOf[above] === 0)) return above * 2 + 1;
    const standsApart = keepChildrenApart && above === 0;
    let probe = hashOf(above, group) & (table.length - 1);
    let node = standsApart ? 0 : table[probe];
    while (node >= firstHashed && (parentOf[node] !== above || groupOf[node] !== group)) {
      probe = (probe + 1) & (table.length - 1);
      node = table[probe];
    }
    if (node >= firstHashed) return node * 2;
    node = this.addNode(above, group);
    if (!standsApart) table[probe] = node;
    else if (singlePass) this.firstHashed = this.size;
    if ((this.size - this.firstHashed) * 2 > table.length) this.hashNodes(this.firstHashed);
    return node * 2;
  }

  private addNode(parent: number, group: number): number {
    const node = this.size++;
    if (node === this.parent.length) {
      this.parent = withRoom(this.parent, this.size);
      this.group = withRoom(this.group, this.size);
      this.members = withRoom(this.members, this.parent.length * 2);
      this.first = withRoom(this.first, this.parent.length * 2);
    }
    this.parent[node] = parent;
    this.group[node] = group;
    return node;
  }

  private hashNodes(from: number): void {
    const table = new Int32Array(2 ** Math.ceil(Math.log2((this.size - from + 1) * 3)));
    for (let node = from; node < this.size; node++) {
      if (this.keepChildrenApart && this.parent[node] === 0) continue;
      let probe = hashOf(this.parent[node], this.group[node]) & (table.length - 1);
      while (table[probe] !== 0) probe = (probe + 1) & (table.length - 1);
      table[probe] = node;
    }
    this.table = table;
    this.firstHashed = from;
  }

  /**
   * Follows the growth of the whole tree, with the result that grouping anew would have. If the nodes had to be
   * numbered anew, returns the number that each had before; one that is new had a number above all the others.
   */
  follow(snapshot: Snapshot, { positionMap, removed, inserted }: TreeGrowth): Int32Array | null {
    if (this.firstHashed > 1) this.hashNodes(1);
    for (const { from, to } of removed) for (let at = from; at < to; at++) this.members[this.slots[at]]--;
    this.slots = positionMap.apply(this.slots);
    const unmoved = positionMap.runs[0].length;
    for (let slot = 0; slot < this.size * 2; slot++) {
      if (this.members[slot] > 0 && this.first[slot] >= unmoved) this.first[slot] = positionMap.newOf(this.first[slot]);
    }
    for (const at of inserted) this.place(snapshot, at, false);
    this.findLostFirsts(unmoved);
    return this.renumber();
  }

  /** For the slots whose first member was removed, and so has the position -1. */
  private findLostFirsts(from: number): void {
    const { slots, first, members } = this;
    let lost = 0;
    for (let slot = 0; slot < this.size * 2; slot++) if (first[slot] < 0 && members[slot] > 0) lost++;
    for (let at = from; lost > 0; at++) {
      if (first[slots[at]] >= 0) continue;
      first[slots[at]] = at;
      lost--;
    }
  }

  private renumber(): Int32Array | null {
    const { parent, group, members, first, slots } = this;
    let inOrder = true;
    for (let node = 1; node < this.size && inOrder; node++)
      inOrder = members[node * 2] > 0 && first[node * 2] > first[node * 2 - 2];
    if (inOrder) return null;

    const living = indexes(this.size).filter((node) => members[node * 2] > 0);
    const firsts = new Float64Array(living.length);
    for (let at = 0; at < living.length; at++) firsts[at] = first[living[at] * 2];
    const oldNumbers = orderOf(firsts).map((at) => living[at]);
    const newSlots = new Int32Array(this.size * 2);
    this.size = oldNumbers.length;
    this.parent = new Int32Array(parent.length);
    this.group = new Int32Array(group.length);
    this.members = new Int32Array(members.length);
    this.first = new Int32Array(first.length);
    let firstChanged = slots.length;
    for (let slot = 0; slot < this.size * 2; slot++) {
      const old = oldNumbers[slot >> 1] * 2 + (slot & 1);
      newSlots[old] = slot;
      this.members[slot] = members[old];
      this.first[slot] = first[old];
      this.parent[slot >> 1] = newSlots[parent[old >> 1] * 2] >> 1;
      this.group[slot >> 1] = group[old >> 1];
      if (old !== slot) firstChanged = Math.min(firstChanged, first[old & ~1]);
    }
    for (let at = firstChanged; at < slots.length; at++) slots[at] = newSlots[slots[at]];
    this.hashNodes(1);
    return oldNumbers;
  }
}

const HASH_BITS = 25;
const hashOf = (parent: number, group: number): number =>
  Math.imul(Math.imul(parent, 0x85ebca6b) + group, 0x9e3779b1) >>> (32 - HASH_BITS);
