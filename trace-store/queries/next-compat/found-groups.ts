// The groups that `query --search` finds. It works on a group tree's arrays, and makes a node only for what is listed.
import type { Column } from '../../store/measures/column.ts';
import { displayName } from '../../store/records/labels.ts';
import type { Forest } from '../trees/forest.ts';
import { GroupNode } from '../trees/group-nodes.ts';
import { ChildList, type TreeNode } from '../trees/tree-node.ts';

/** The nodes from `top` down to the one that holds the span, without `top`. */
export function groupsToward(top: TreeNode, position: number): TreeNode[] {
  const path: TreeNode[] = [];
  for (let at = top; !at.holds(position); ) {
    const list = at.children('aggregated');
    at = list.node(list.indexToward(position));
    path.push(at);
  }
  return path;
}

export class FoundGroups extends ChildList {
  private constructor(
    private readonly top: GroupNode,
    /** Nodes of the top's group tree. */
    private readonly nodes: Int32Array,
  ) {
    super(nodes.length);
  }

  /** `matching` has a 1 for each label that matches. A group with one span is matched by that span's label. */
  static below(forest: Forest, parent: TreeNode, terms: string[], matching: Uint8Array, maxDepth: number): FoundGroups {
    const top = parent instanceof GroupNode ? parent : forest.asGroup(parent.first);
    const { groups } = top;
    const { tree, store } = forest.snapshot;
    const groupMatches = new Map<number, boolean>();
    const matches = (node: number) => {
      if (groups.count(node) === 1) return matching[tree.label[groups.firstIn(node * 2)]] === 1;
      const group = groups.group[node];
      if (!groupMatches.has(group)) {
        const name = displayName(store.labels.groupName(group));
        groupMatches.set(
          group,
          terms.every((term) => name.includes(term)),
        );
      }
      return groupMatches.get(group);
    };
    // Each node's depth, where `top` has 1. It stays 0 outside `top` and below `maxDepth`.
    const level = new Int32Array(groups.size);
    level[top.index] = 1;
    const found: number[] = [];
    for (let node = top.index + 1; node < groups.size; node++) {
      const above = level[groups.parent[node]];
      if (above === 0 || above > maxDepth) continue;
      level[node] = above + 1;
      if (matches(node)) found.push(node);
    }
    return new FoundGroups(top, Int32Array.from(found.sort((a, b) => level[a] - level[b])));
  }

  /** For each group, the tick at which its earliest member starts. */
  earliestStarts(): Float64Array {
    const { slots, scope, size, snapshot } = this.top.groups;
    const byNode = new Float64Array(size).fill(Number.POSITIVE_INFINITY);
    for (let at = 0; at < slots.length; at++)
      byNode[slots[at] >> 1] = Math.min(byNode[slots[at] >> 1], snapshot.startTick(scope + at));
    return Float64Array.from(this.nodes, (node) => byNode[node]);
  }

  protected make(index: number): TreeNode {
    return groupsToward(this.top, this.first(index)).pop() as TreeNode;
  }

  totals(column: Column): Float64Array {
    const { totalByNode } = this.top.groups.sums(column);
    return Float64Array.from(this.nodes, (node) => totalByNode[node] / column.unitsPerValue);
  }

  first(index: number): number {
    return this.top.groups.firstIn(this.nodes[index] * 2);
  }

  nameKey(index: number): number {
    const { groups } = this.top;
    const node = this.nodes[index];
    return groups.count(node) === 1 ? groups.snapshot.tree.label[this.first(index)] : -groups.group[node];
  }

  indexToward(position: number): number {
    return this.nodes.indexOf(this.top.groups.slotAt(position) >> 1);
  }
}
