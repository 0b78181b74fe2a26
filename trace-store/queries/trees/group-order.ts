import { type DepthFirstOrder, inDepthFirstOrder } from './depth-first.ts';
import type { GroupTree } from './group-tree.ts';

const known = new WeakMap<GroupTree, DepthFirstOrder>();

/** A group tree's nodes depth first, so that one pass can tell which are below which. */
export function nodeOrderOf(groups: GroupTree): DepthFirstOrder {
  if (!known.has(groups)) known.set(groups, inDepthFirstOrder(groups.parent, groups.size));
  return known.get(groups) as DepthFirstOrder;
}
