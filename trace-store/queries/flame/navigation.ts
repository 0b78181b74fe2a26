// Finding a node's place in a view, and moving from there.
import type { Direction, NodeId, NodePlace } from '../../protocol/index.ts';
import { sumBehind } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import type { Column } from '../../store/measures/column.ts';
import type { ArrangedTree, Arrangement, PlacedNode } from '../trees/arranged-tree.ts';
import { BottomUpNode, isCaller } from '../trees/bottom-up-nodes.ts';
import type { TreeNode } from '../trees/tree-node.ts';

export const toNodePlace = (place: PlacedNode | null): NodePlace | null =>
  place && { node: place.node.id, row: place.row, left: place.left, width: place.width };

/** How many levels of a bottom-up tree lead to the node; 0 in any other tree. */
function callerDepth(node: TreeNode): number {
  let depth = 0;
  for (let at = node; at instanceof BottomUpNode; at = at.above) depth++;
  return depth;
}

/** The member that stands for a group in a view that does not have that group: the largest below the focus. */
function representative(view: ArrangedTree, target: TreeNode): Position {
  if (target.size === 1) return target.first;
  const { measure } = view.options;
  const column = view.measures.column(sumBehind(measure));
  const below = view.listOf(view.top);
  const ownValues = target.kind === 'bottom-up';
  const members = target.members();
  const isRoot = view.top.node === view.forest.root;
  let best = target.first;
  let bestValue = -1;
  for (let index = 0; index < members.length; index++) {
    const value = ownValues ? column.selfUnits(members[index]) : column.totalUnits(members[index]);
    if (value > bestValue && (isRoot || below.indexToward(members[index]) >= 0)) {
      best = members[index];
      bestValue = value;
    }
  }
  return best;
}

/** Null where the node is not below the focus, or has no width. */
export function locate(view: ArrangedTree, id: NodeId): PlacedNode | null {
  const target = view.forest.find(id);
  if (!target) return null;
  if (target.id === view.top.node.id) return view.top;
  const depth = callerDepth(target);
  const walk = (position: Position) => {
    for (let place = view.top; ; ) {
      const { node } = place;
      const holds = node.holds(position);
      // A group shown raw has its own members below it, so a span is looked for there too.
      const mayBeBelow =
        node.kind === 'group' ? target.kind === 'span' : callerDepth(node) > 0 && callerDepth(node) < depth;
      if (node.id === id || (holds && !mayBeBelow)) return place;
      const arrangement = view.arrange(place);
      const rank = arrangement.order.indexOf(arrangement.list.indexToward(position));
      if (rank < 0) return holds ? place : null;
      place = view.child(place, rank, arrangement);
    }
  };
  const viaFirst = walk(target.first);
  return viaFirst?.node.id === id ? viaFirst : walk(representative(view, target));
}

export function step(view: ArrangedTree, id: NodeId, direction: Direction): PlacedNode | null {
  const from = locate(view, id);
  if (!from) return view.top;
  if (direction === 'parent') return from.above;
  if (direction === 'child') return view.arrange(from).order.length > 0 ? view.child(from, 0) : null;
  const rank = from.rank + (direction === 'next' ? 1 : -1);
  return from.above && rank >= 0 && rank < view.arrange(from.above).order.length ? view.child(from.above, rank) : null;
}

/** A caller in a bottom-up tree is not itself a match, although its members are. */
export const isMatch = (node: TreeNode, matches: Column): boolean => node.self(matches) > 0 && !isCaller(node);

/** Walks the view depth first, entering only what has a match in it. */
export function nextMatch(view: ArrangedTree, fromId: NodeId, backwards: boolean): PlacedNode | null {
  const { matches } = view;
  if (!matches) return null;
  const totals = new Map<Arrangement, Float64Array>();
  const childWithMatch = (above: PlacedNode, fromRank: number, by: 1 | -1): PlacedNode | null => {
    if (above.node.kind === 'bottom-up') return null;
    const arrangement = view.arrange(above);
    const counts = totals.get(arrangement) ?? arrangement.list.totals(matches);
    totals.set(arrangement, counts);
    const { order } = arrangement;
    for (let rank = Math.min(fromRank, order.length - (by < 0 ? 1 : 0)); rank >= 0 && rank < order.length; rank += by) {
      if (counts[order[rank]] > 0) return view.child(above, rank, arrangement);
    }
    return null;
  };
  const following = (place: PlacedNode): PlacedNode => {
    let next = childWithMatch(place, 0, 1);
    for (let at = place; !next && at.above; at = at.above) next = childWithMatch(at.above, at.rank + 1, 1);
    return next ?? view.top;
  };
  const preceding = (place: PlacedNode): PlacedNode => {
    let last = place.above ? childWithMatch(place.above, place.rank - 1, -1) : place;
    if (!last) return place.above ?? place;
    for (let deeper: PlacedNode | null = last; deeper; deeper = childWithMatch(last, Number.POSITIVE_INFINITY, -1))
      last = deeper;
    return last;
  };

  let place = locate(view, fromId) ?? view.top;
  for (let timesAtTop = 0; timesAtTop < 2; ) {
    place = backwards ? preceding(place) : following(place);
    if (isMatch(place.node, matches)) return place;
    if (!place.above) timesAtTop++;
  }
  return null;
}
