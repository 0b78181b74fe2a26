// The spans in depth-first order, children by start. A span's place in that order is its position. All its descendants
// then lie in [position + 1, after[position]), so a total is the difference of two running sums, and nothing recurses.
//
//   root [ a [ b  c ] d ]     position  0     1  2  3  4
//                             span      root  a  b  c  d
//                             parent    -1    0  1  1  0
//                             after     5     4  3  4  5
//
// Positions change as a trace grows; span indexes do not.

import type { ArrayOf, Label, Position, SpanIndex } from '../indexes.ts';
import type { Workspace } from './workspace.ts';

export const ROOT: Position = 0;

export interface SpanTree {
  /** Where its arrays lie, unless transforms have made it of another tree. */
  workspace: Workspace;
  /** Positions in use, the root's included. It is also the position of a span that is not in the tree. */
  size: number;
  /** By position. */
  span: ArrayOf<SpanIndex>;
  parent: ArrayOf<Position>;
  after: ArrayOf<Position>;
  label: ArrayOf<Label>;
  /** By span index. */
  position: ArrayOf<Position>;
  /** How many spans stand directly below the holder of orphans. */
  orphans: number;
  /** The spans that were named but have not started, and the holder of orphans if there are none. */
  absent: SpanIndex[];
  /** The first span's start; 0 without spans. */
  firstTick: number;
}

export type TreeFacts = Pick<SpanTree, 'size' | 'orphans' | 'absent' | 'firstTick'>;

/** The tree that the workspace holds, or is about to. */
export function treeIn(workspace: Workspace, spanCount: number, facts: TreeFacts): SpanTree {
  const { tree } = workspace;
  const [span, parent, after, label] = [tree.span, tree.parent, tree.after, tree.label].map((array) =>
    array.subarray(0, facts.size),
  );
  return { ...facts, workspace, span, parent, after, label, position: tree.position.subarray(0, spanCount) };
}

/** These rising positions and all above them, rising, each once. */
export function withAncestors({ parent }: SpanTree, positions: Int32Array): number[] {
  const found: number[] = [];
  const climbed: number[] = [];
  let previous = -1;
  for (const position of positions) {
    // An ancestor at or before the previous position is an ancestor of that one too, and so has been found already.
    for (let at = position; at > previous; at = parent[at]) climbed.push(at);
    while (climbed.length > 0) found.push(climbed.pop() as number);
    previous = position;
  }
  return found;
}

export function childrenOf({ after }: SpanTree, position: Position): Int32Array {
  let count = 0;
  for (let child = position + 1; child < after[position]; child = after[child]) count++;
  const children = new Int32Array(count);
  for (let child = position + 1, at = 0; at < count; child = after[child]) children[at++] = child;
  return children;
}
