// The aggregated trees of two traces as one, and its boxes for a screen.

import type { Pairing } from '../../../diagnosis/words/index.ts';
import { BoxFlag, type ProfileTree, type TimeRange } from '../../../trace-store/protocol/index.ts';

/** Whose value gives a box its width. Only with `both` can what is new and what is gone be seen together. */
export type Widths = 'both' | 'after' | 'before';
export type Side = 'before' | 'after';

export interface MergedNode extends Record<Side, number> {
  /** An index into the pairing's rows; -1 for the root. */
  group: number;
  parent: MergedNode | null;
  children: MergedNode[];
  row: number;
  /** Fractions of the whole width, set by `layOut`. */
  left: number;
  width: number;
}

const newNode = (group: number, parent: MergedNode | null): MergedNode => ({
  group,
  parent,
  children: [],
  row: parent ? parent.row + 1 : 0,
  before: 0,
  after: 0,
  left: 0,
  width: 1,
});

/** The root comes first, and every parent before its children. */
export function mergeTrees(before: ProfileTree, after: ProfileTree, { placeOfBefore }: Pairing): MergedNode[] {
  const nodes = [newNode(-1, null)];
  const byPath = new Map<string, number>();
  const add = (tree: ProfileTree, side: Side, groupOf: (group: number) => number) => {
    const merged = new Int32Array(tree.total.length);
    nodes[0][side] = tree.total[0];
    for (let node = 1; node < merged.length; node++) {
      const above = merged[tree.parent[node]];
      const group = groupOf(tree.group[node]);
      const path = `${above}/${group}`;
      if (!byPath.has(path)) {
        const child = newNode(group, nodes[above]);
        nodes[above].children.push(child);
        byPath.set(path, nodes.push(child) - 1);
      }
      merged[node] = byPath.get(path) as number;
      nodes[merged[node]][side] += tree.total[node];
    }
  };
  add(after, 'after', (group) => group);
  add(before, 'before', (group) => placeOfBefore[group]);
  return nodes;
}

/** Orders the children, widest first, and places every node. */
export function layOut(nodes: MergedNode[], widths: Widths): MergedNode {
  const sizeOf = (node: MergedNode) => (widths === 'both' ? node.before + node.after : node[widths]);
  const whole = sizeOf(nodes[0]) || 1;
  for (const node of nodes) {
    let { left } = node;
    for (const child of node.children.sort((a, b) => sizeOf(b) - sizeOf(a))) {
      child.left = left;
      child.width = sizeOf(child) / whole;
      left += child.width;
    }
  }
  return nodes[0];
}

export const selfValue = (node: MergedNode, side: Side): number =>
  // Rounded, since the totals are fractions whose difference is not exact.
  Math.max(0, Math.round(node.children.reduce((rest, child) => rest - child[side], node[side]) * 1e3) / 1e3);

const NARROWEST_PIXELS = 2;

/** A box that stands for several has `BoxFlag.merged`, and the first of them as its node. */
export function boxesOf(root: MergedNode, visible: TimeRange, pixels: number) {
  const narrowest = ((visible.to - visible.from) * NARROWEST_PIXELS) / Math.max(1, pixels);
  const boxes = [{ node: root, width: 1, flags: 0 }];
  for (const { node, flags } of boxes) {
    for (const child of flags ? [] : node.children) {
      if (child.left > visible.to || child.width === 0) break;
      if (child.width < narrowest) {
        const last = node.children.at(-1) as MergedNode;
        boxes.push({ node: child, width: last.left + last.width - child.left, flags: BoxFlag.merged });
        break;
      }
      if (child.left + child.width > visible.from) boxes.push({ node: child, width: child.width, flags: 0 });
    }
  }
  return {
    rows: (boxes.at(-1)?.node.row ?? 0) + 1,
    node: boxes.map(({ node }) => node),
    row: boxes.map(({ node }) => node.row),
    left: boxes.map(({ node }) => node.left),
    width: boxes.map(({ width }) => width),
    flags: boxes.map(({ flags }) => flags),
  };
}

/** Where an arrow key leads; undefined at an edge. */
export function neighbour(node: MergedNode, key: string): MergedNode | undefined {
  const siblings = node.parent?.children ?? [];
  const place = siblings.indexOf(node);
  const found = {
    ArrowUp: node.parent,
    ArrowDown: node.children[0],
    ArrowLeft: siblings[place - 1],
    ArrowRight: siblings[place + 1],
  }[key];
  return found?.width ? found : undefined;
}
