// A time range or a search may leave a group with one member. It is then shown as that span.
import type { Position } from '../../store/indexes.ts';
import type { Column } from '../../store/measures/column.ts';
import type { GroupTree } from './group-tree.ts';
import type { TreeNode } from './tree-node.ts';

const lastFound = new WeakMap<Column, { groups: GroupTree; memberBySlot: Int32Array }>();

/** One pass serves all the boxes on the screen, where a look through each one's members would take a pass a box. */
function markedBySlot(groups: GroupTree, marks: Column): Int32Array {
  let found = lastFound.get(marks);
  if (found?.groups !== groups) {
    const { slots, scope } = groups;
    const memberBySlot = new Int32Array(groups.size * 2).fill(-1);
    const { after } = groups.snapshot.tree;
    for (let at = scope; at < scope + slots.length; at = marks.totalUnits(at) > 0 ? at + 1 : after[at]) {
      if (marks.selfUnits(at) > 0) memberBySlot[slots[at - scope]] = at;
    }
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
  // Without time, a span is in a range only at its start, though it may allocate in it.
  if (!groups.snapshot.store.traits.hasTime) return null;
  const memberBySlot = markedBySlot(groups, marks);
  return slots.reduce((member, slot) => Math.max(member, memberBySlot[slot]), -1);
}
