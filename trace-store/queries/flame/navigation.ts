// Finding a node's place in a view, and moving from there.
import type { Direction, NodeId, NodePlace, SearchAnswer } from '../../protocol/index.ts';
import { sumBehind } from '../../protocol/index.ts';
import type { Column } from '../../store/measures/column.ts';
import { BottomUpNode } from '../trees/bottom-up-nodes.ts';
import { outermost, type TreeNode } from '../trees/tree-node.ts';
import type { Arrangement, Place, View } from '../trees/view.ts';

export const toNodePlace = (place: Place | null): NodePlace | null =>
  place && { node: place.node.id, row: place.row, left: place.left, width: place.width };

/** How many levels of a bottom-up tree lead to the node; 0 in any other tree. */
function callerDepth(node: TreeNode): number {
  let depth = 0;
  for (let at = node; at instanceof BottomUpNode; at = at.above) depth++;
  return depth;
}

/** The member that stands for a group in a view that does not have that group: the largest below the focus. */
function representative(view: View, target: TreeNode): number {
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
export function locate(view: View, id: NodeId): Place | null {
  const target = view.forest.find(id);
  if (!target) return null;
  if (target.id === view.top.node.id) return view.top;
  const depth = callerDepth(target);
  const walk = (position: number) => {
    for (let place = view.top; ; ) {
      const { node } = place;
      const holds = node.holds(position);
      // A group shown raw has its own members below it, so a span is looked for there too.
      const mayBeBelow =
        node.kind === 'group' ? target.kind === 'span' : callerDepth(node) > 0 && callerDepth(node) < depth;
      if (node.id === id || (holds && !mayBeBelow)) return place;
      const arrangement = view.arrange(place);
      const slot = arrangement.order.indexOf(arrangement.list.indexToward(position));
      if (slot < 0) return holds ? place : null;
      place = view.child(place, slot, arrangement);
    }
  };
  const viaFirst = walk(target.first);
  return viaFirst?.node.id === id ? viaFirst : walk(representative(view, target));
}

export function step(view: View, id: NodeId, direction: Direction): Place | null {
  const from = locate(view, id);
  if (!from) return view.top;
  if (direction === 'parent') return from.above;
  if (direction === 'child') return view.arrange(from).order.length > 0 ? view.child(from, 0) : null;
  const slot = from.slot + (direction === 'next' ? 1 : -1);
  return from.above && slot >= 0 && slot < view.arrange(from.above).order.length ? view.child(from.above, slot) : null;
}

/** A caller in a bottom-up tree only leads to matches. */
export const isMatch = (node: TreeNode, matches: Column): boolean =>
  node.self(matches) > 0 && !(node instanceof BottomUpNode && node.above instanceof BottomUpNode);

/** Walks the view depth first, entering only what has a match in it. */
export function nextMatch(view: View, fromId: NodeId, backwards: boolean): Place | null {
  const { matches } = view;
  if (!matches) return null;
  const totals = new Map<Arrangement, Float64Array>();
  const childWithMatch = (above: Place, fromSlot: number, by: 1 | -1): Place | null => {
    if (above.node.kind === 'bottom-up') return null;
    const arrangement = view.arrange(above);
    const counts = totals.get(arrangement) ?? arrangement.list.totals(matches);
    totals.set(arrangement, counts);
    const { order } = arrangement;
    for (let slot = Math.min(fromSlot, order.length - (by < 0 ? 1 : 0)); slot >= 0 && slot < order.length; slot += by) {
      if (counts[order[slot]] > 0) return view.child(above, slot, arrangement);
    }
    return null;
  };
  const following = (place: Place): Place => {
    let next = childWithMatch(place, 0, 1);
    for (let at = place; !next && at.above; at = at.above) next = childWithMatch(at.above, at.slot + 1, 1);
    return next ?? view.top;
  };
  const preceding = (place: Place): Place => {
    let last = place.above ? childWithMatch(place.above, place.slot - 1, -1) : place;
    if (!last) return place.above ?? place;
    for (let deeper: Place | null = last; deeper; deeper = childWithMatch(last, Number.POSITIVE_INFINITY, -1))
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

export function searchTotals(view: View): SearchAnswer {
  const { matches, forest, options } = view;
  if (!matches) return { spans: 0, value: 0, share: 0 };
  const { after } = forest.snapshot.tree;
  const column = view.measures.column(sumBehind(options.measure));
  const focus = view.top.node;
  const withDescendants = !options.search?.subject;
  let units = 0;
  if (focus.kind === 'bottom-up') {
    for (const member of focus.members()) units += matches.selfUnits(member) * column.selfUnits(member);
  } else {
    for (const top of outermost(focus.members(), after)) {
      for (let at = top; at < after[top]; ) {
        const isMatching = matches.selfUnits(at) > 0;
        if (isMatching) units += withDescendants ? column.totalUnits(at) : column.selfUnits(at);
        at = (isMatching && withDescendants) || matches.totalUnits(at) === 0 ? after[at] : at + 1;
      }
    }
  }
  const value = units / column.unitsPerValue;
  return { spans: focus.total(matches), value, share: value > 0 ? value / focus.total(column) : 0 };
}
