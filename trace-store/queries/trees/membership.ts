// What the inspector asks about a node's members: from its group tree's index where there is one, else one by one.
import type { Column } from '../../store/measures/column.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { FEW_MEMBERS } from './group-nodes.ts';
import type { GroupTree } from './group-tree.ts';
import type { MemberIndex } from './member-index.ts';
import { outermost, type TreeNode, totalOf } from './tree-node.ts';

export interface Membership {
  /** All members, in lists that each rise. */
  lists: Int32Array[];
  /** The first start and the last end of the outermost members, in ticks. */
  start: number;
  end: number;
  /** The members and all below them. */
  total(column: Column): number;
}

export function membershipOf(snapshot: Snapshot, node: TreeNode): Membership {
  const isSmall = node.kind !== 'bottom-up' && node.size <= FEW_MEMBERS;
  const { groups, slots } = (!isSmall && node.inGroups?.()) || {};
  if (!groups?.memberIndex || !slots) return listedMembership(snapshot, node.members());
  return indexedMembership(groups, groups.memberIndex, slots);
}

export function listedMembership(snapshot: Snapshot, members: Int32Array): Membership {
  const tops = outermost(members, snapshot.tree.after);
  return { lists: [members], ...extentOf(snapshot, tops), total: (column) => totalOf(column, tops) };
}

function extentOf(snapshot: Snapshot, positions: Int32Array): { start: number; end: number } {
  if (positions.length === 1) return { start: snapshot.startTick(positions[0]), end: snapshot.endTicks[positions[0]] };
  const { startTicks, endTicks } = snapshot;
  let start = Number.POSITIVE_INFINITY;
  let end = 0;
  for (let index = 0; index < positions.length; index++) {
    if (startTicks[positions[index]] < start) start = startTicks[positions[index]];
    if (endTicks[positions[index]] > end) end = endTicks[positions[index]];
  }
  return { start, end };
}

/** How much of what is below a node belongs to the members: all of it, or only what is below some of its spans. */
const ALL_BELOW = 1;
const SOME_BELOW = 2;

/**
 * A total must count a member below another member once. If a node's outer spans (its even slot) are members, the
 * node's own total covers all below it. If only its repeats (its odd slot) are, no sum fits, so they and the members
 * below the node are looked at span by span.
 */
function indexedMembership(groups: GroupTree, index: MemberIndex, slots: Int32Array): Membership {
  const held = new Uint8Array(groups.size);
  const wholeNodes: number[] = [];
  const partSlots: number[] = [];
  for (let node = 0, at = 0; at < slots.length; node++) {
    held[node] = held[groups.parent[node]];
    for (; at < slots.length && slots[at] >> 1 === node; at++) {
      held[node] ||= slots[at] & 1 ? SOME_BELOW : ALL_BELOW;
      if (held[node] === SOME_BELOW) partSlots.push(slots[at]);
      else if (slots[at] === node * 2 && (node === 0 || held[groups.parent[node]] === 0)) wholeNodes.push(node);
    }
  }
  const parts = listedMembership(groups.snapshot, groups.positionsIn(partSlots));
  return {
    lists: Array.from(slots, (slot) => index.membersOf(slot)),
    start: wholeNodes.reduce((start, node) => Math.min(start, index.startTicks[node * 2]), parts.start),
    end: wholeNodes.reduce((end, node) => Math.max(end, index.endTicks[node * 2]), parts.end),
    total(column) {
      const { totalByNode } = groups.sums(column);
      return (
        wholeNodes.reduce((units, node) => units + totalByNode[node], 0) / column.unitsPerValue + parts.total(column)
      );
    },
  };
}
