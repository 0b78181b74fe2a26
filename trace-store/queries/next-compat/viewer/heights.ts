// How many levels stand below a child. Of several too narrow to draw, the hosted viewer outlines the tallest.
import { remembered } from '../../remembered.ts';
import { BottomUpNode } from '../../trees/bottom-up-nodes.ts';
import type { Forest } from '../../trees/forest.ts';
import { GroupNode } from '../../trees/group-nodes.ts';
import { SpanList } from '../../trees/span-nodes.ts';
import type { ChildList } from '../../trees/tree-node.ts';

/** For a tree whose nodes come after their parents, with the top at 0. */
const heightsIn = remembered((tree: { size: number; parent: ArrayLike<number> }): Int32Array => {
  const heights = new Int32Array(tree.size);
  for (let at = tree.size - 1; at > 0; at--)
    heights[tree.parent[at]] = Math.max(heights[tree.parent[at]], heights[at] + 1);
  return heights;
});

/** `grouped`: the children are shown as groups, even those of one span. */
export function heightsOf({ snapshot }: Forest, list: ChildList, grouped: boolean): (index: number) => number {
  if (!grouped || list instanceof SpanList) {
    const heights = heightsIn(snapshot.tree);
    return (index) => heights[list.first(index)];
  }
  return (index) => {
    const node = list.node(index);
    if (node instanceof GroupNode) return heightsIn(node.groups)[node.index];
    return node instanceof BottomUpNode ? node.callerLevels : 0;
  };
}
