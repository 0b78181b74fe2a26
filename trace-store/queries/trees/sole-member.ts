// A time range or a search may leave a group with one member. It is then shown as that span.
import type { Position } from '../../store/indexes.ts';
import type { Column } from '../../store/measures/column.ts';
import type { GroupTree } from './group-tree.ts';
import type { TreeNode } from './tree-node.ts';

const lastFound = new WeakMap<Column, { groups: GroupTree; memberBySlot: Int32Array }>();

/** Used while there is no member index. One pass over the spans finds the marked member for every box at once. */
function markedBySlot(groups: GroupTree, marks: Column): Int32Array {
  let found = lastFound.get(marks);
  if (found?.groups !== groups) {
    const { slots, scope } = groups;
    const memberBySlot = new Int32Array(groups.size * 2).fill(-1);
    const { sums } = marks;
    for (let at = scope; at < scope + slots.length; at++)
      if (sums[at + 1] > sums[at]) memberBySlot[slots[at - scope]] = at;
    found = { groups, memberBySlot };
    lastFound.set(marks, found);
  }
  return found.memberBySlot;
}

/** The node's only member, or its only one with a 1 in `marks`; null if it has none or several. */
export function soleMemberOf(node: TreeNode, marks: Column): Position | null {
  if (node.size === 1) return node.first;
  if (!node.inGroups || node.self(marks) !== 1) return null;
  const { groups, slots } = node.inGroups();
  // In a trace without times, members that are not marked as in the range may still allocate in it.
  if (!groups.snapshot.store.traits.hasTime) return null;
  const { memberIndex } = groups;
  if (memberIndex) {
    const { selfBySlot } = groups.sums(marks);
    const slot = slots.find((one) => selfBySlot[one] > 0) as number;
    const { sums } = marks;
    return memberIndex.membersOf(slot).find((at) => sums[at + 1] > sums[at]) ?? null;
  }
  const memberBySlot = markedBySlot(groups, marks);
  return slots.reduce((member, slot) => Math.max(member, memberBySlot[slot]), -1);
}
