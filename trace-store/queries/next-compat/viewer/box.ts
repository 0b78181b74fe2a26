// One box of the hosted viewer, from the node that it shows.
import type { Measure, NodeName, ViewerBox, ViewerMode, ViewerRequest } from '../../../protocol/index.ts';
import type { Position } from '../../../store/indexes.ts';
import type { Snapshot } from '../../../store/snapshot/snapshot.ts';
import { ROOT } from '../../../store/snapshot/span-tree.ts';
import { passes } from '../../search/matches.ts';
import { BottomUpNode, namingSpanOf } from '../../trees/bottom-up-nodes.ts';
import type { TreeNode } from '../../trees/tree-node.ts';
import { viewerValue } from './row.ts';

/** A node as it stands in the viewer. */
export interface Placed {
  node: TreeNode;
  line: number;
  x: number;
  width: number;
  /** What it inherits. */
  mode: ViewerMode;
  /** Shown as a group, even if it is one of a single span. */
  grouped: boolean;
  /** Stands for several that are too narrow to draw. */
  outline: boolean;
  /** Without a search, everything is a `match`. */
  search: 'match' | 'above a match' | 'miss';
}

const KIND = { plain: 0, outline: 1, bottomUp: 2, dimmed: 10 };
const PARTS_OF_PARENT = 10_000;

const SECOND_MEASURE: Record<Measure, Measure> = {
  duration: 'cpu',
  cpu: 'duration',
  allocations: 'persistent',
  deallocations: 'persistent',
  persistent: 'allocations',
  allocationCount: 'allocations',
  liveHeap: 'liveHeap',
  count: 'count',
  allocationRate: 'persistentRate',
  allocationCountRate: 'allocationRate',
  persistentRate: 'allocationRate',
};

export const BLANK_BOX: ViewerBox = { id: '', x: 0, w: 0, cat: '', t: '', c: 1, k: KIND.plain, s: 0, e: 0, v: 0 };

export function boxOf(snapshot: Snapshot, request: ViewerRequest, placed: Placed): ViewerBox {
  const { node, x, width: w, search } = placed;
  if (placed.outline) return { ...BLANK_BOX, x, w, k: KIND.outline + (search === 'miss' ? KIND.dimmed : 0) };
  const count = node.size;
  const lit = search !== 'miss' && passes(w, request.valueFilter) && passes(count, request.countFilter);
  const { category, title } = nameOf(snapshot, node, count);
  const [s, e] = node.kind === 'span' && !placed.grouped ? withinParent(snapshot, node.first) : [0, 0];
  const second = SECOND_MEASURE[request.measure];
  return {
    id: node.id === 0 ? '' : String(node.id),
    x,
    w,
    cat: category,
    t: title,
    c: count,
    k: (node.kind === 'bottom-up' ? KIND.bottomUp : KIND.plain) + (lit ? 0 : KIND.dimmed),
    s,
    e,
    v: second === request.measure ? w : viewerValue(second, (sum) => node.total(snapshot.whole.column(sum))),
  };
}

/** The span that the viewer shows for a node: its first member or, for a caller, the span that called that member. */
export function exampleOf(snapshot: Snapshot, node: TreeNode): Position {
  return namingSpanOf(snapshot, node, node instanceof BottomUpNode ? node.members()[0] : node.first);
}

function nameOf(snapshot: Snapshot, node: TreeNode, count: number): NodeName {
  if (node.id === 0) return { category: '', title: '(root)' };
  return count === 1 && node instanceof BottomUpNode ? snapshot.name(exampleOf(snapshot, node)) : node.name();
}

function withinParent(snapshot: Snapshot, position: Position): [number, number] {
  const parent = snapshot.tree.parent[position];
  if (parent <= ROOT) return [0, 0];
  const start = snapshot.startTick(parent);
  const length = snapshot.endTicks[parent] - start;
  const part = (tick: number) => Math.floor((Math.max(0, tick - start) * PARTS_OF_PARENT) / length);
  return length > 0 ? [part(snapshot.startTick(position)), part(snapshot.endTicks[position])] : [0, PARTS_OF_PARENT];
}
