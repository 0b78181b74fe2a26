// Where the hosted viewer expects a node's children, in its units. A row does not depend on what is on screen.

import { indexes } from '../../../base/sort.ts';
import { type ChildOrder, isRate, type Measure, RATES, type Sum } from '../../../protocol/index.ts';
import type { Position } from '../../../store/indexes.ts';
import type { Snapshot } from '../../../store/snapshot/snapshot.ts';
import { ROOT } from '../../../store/snapshot/span-tree.ts';
import { nameRanksOf, sortedBy, startsOf } from '../../trees/child-order.ts';
import type { Forest } from '../../trees/forest.ts';
import { SpanList } from '../../trees/span-nodes.ts';
import type { ChildList, TreeNode } from '../../trees/tree-node.ts';
import { toTicks } from '../queried-span.ts';
import { selfPiecesOf } from './self-pieces.ts';

/** By slot, from left to right. */
export interface Row {
  list: ChildList;
  /** The index in the list. */
  order: Int32Array;
  /** From the parent's left edge. */
  left: Float64Array;
  width: Float64Array;
}

const isTime = (measure: Measure): measure is 'cpu' | 'duration' => measure === 'cpu' || measure === 'duration';

/** Whole ticks, bytes or counts; a rate is per tick, rounded down, and 0 for what never ran. */
export function viewerValue(measure: Measure, read: (sum: Sum) => number): number {
  if (!isRate(measure)) return isTime(measure) ? toTicks(read(measure)) : read(measure);
  const ticks = toTicks(read('duration'));
  return ticks > 0 && read('cpu') > 0 ? Math.floor(read(RATES[measure]) / ticks) : 0;
}

function widthsOf({ whole }: Snapshot, list: ChildList, measure: Measure): Float64Array {
  const totals: Partial<Record<Sum, Float64Array>> = {};
  let child = 0;
  const read = (sum: Sum) => {
    totals[sum] ??= list.totals(whole.column(sum));
    return totals[sum][child];
  };
  const widths = new Float64Array(list.length);
  for (; child < list.length; child++) widths[child] = viewerValue(measure, read);
  return widths;
}

interface Gaps {
  startTicks: Float64Array;
  widths: Float64Array;
}

/** The span's own time. In a large trace it is spread evenly over the span's life, in one piece before each child. */
function gapsOf(snapshot: Snapshot, span: Position, measure: 'cpu' | 'duration', childStarts: Float64Array): Gaps {
  const pieces = selfPiecesOf(snapshot);
  if (pieces) {
    const own = (column: Float64Array) => column.subarray(pieces.first[span], pieces.first[span + 1]);
    return { startTicks: own(pieces.startTick), widths: own(pieces[measure]).map((time) => time * 100) };
  }
  const start = snapshot.startTick(span);
  const perTick = toTicks(snapshot.whole.column(measure).self(span)) / Math.max(1, snapshot.endTicks[span] - start);
  const before = (child: number) => Math.max(start, childStarts[child] ?? start);
  return {
    startTicks: childStarts.map((start) => start - 0.5),
    widths: childStarts.map((_, child) => (before(child) - before(child - 1)) * perTick),
  };
}

function joined(a: Float64Array, b: Float64Array): Float64Array {
  const both = new Float64Array(a.length + b.length);
  both.set(a);
  both.set(b, a.length);
  return both;
}

const NO_GAPS: Gaps = { startTicks: new Float64Array(0), widths: new Float64Array(0) };
const lastRow = new WeakMap<ChildList, { key: string; row: Row }>();

/** `span` is the parent, where the list is its raw children. */
export function rowOf(
  forest: Forest,
  list: ChildList,
  measure: Measure,
  order: ChildOrder,
  span: TreeNode | null,
): Row {
  const key = `${measure} ${order}`;
  const last = lastRow.get(list);
  if (last?.key === key) return last.row;
  const { snapshot } = forest;
  const starts = startsOf(forest, list);
  const gaps = span && list.length > 0 && isTime(measure) ? gapsOf(snapshot, span.first, measure, starts) : NO_GAPS;

  // Gaps are ordered among the children, as items with no name.
  const widths = joined(widthsOf(snapshot, list, measure), gaps.widths);
  let items = indexes(widths.length);
  if (list instanceof SpanList) items = sortedBy(items, joined(starts, gaps.startTicks));
  if (order === 'value') {
    // By duration, Next.js ranks a span's raw children by their own time.
    const own = (_: number, child: number) => toTicks(snapshot.whole.column('duration').self(list.first(child)));
    items = sortedBy(items, span && measure === 'duration' ? joined(starts.map(own), gaps.widths) : widths, true);
  }
  if (order === 'name') {
    const ranks = nameRanksOf(forest, list).map((rank) => rank + 1);
    items = sortedBy(items, joined(ranks, new Float64Array(gaps.widths.length)));
  }
  const row = { list, order: new Int32Array(list.length), left: starts, width: new Float64Array(list.length) };
  for (let at = 0, slot = 0, left = 0; at < items.length; left += widths[items[at++]]) {
    if (items[at] >= list.length) continue;
    row.order[slot] = items[at];
    row.left[slot] = Math.round(left);
    row.width[slot++] = widths[items[at]];
  }
  lastRow.set(list, { key, row });
  return row;
}

/** The top level is always in order of start, and by duration each span also waits for its time on the clock. */
export function topRowOf(forest: Forest, list: ChildList, measure: Measure): Row {
  const { snapshot } = forest;
  const starts = startsOf(forest, list);
  const widths = widthsOf(snapshot, list, measure);
  // Next.js counts its root as a span.
  if (measure === 'count' && list.length === 1 && list.first(0) === ROOT) widths[0]++;
  const order = sortedBy(indexes(list.length), starts);
  const row = { list, order, left: new Float64Array(list.length), width: new Float64Array(list.length) };
  for (let slot = 0, right = 0; slot < order.length; slot++) {
    const onClock = toTicks((starts[order[slot]] - starts[order[0]]) / snapshot.ticksPerUs);
    row.left[slot] = measure === 'duration' ? Math.max(right, onClock) : right;
    row.width[slot] = widths[order[slot]];
    right = row.left[slot] + row.width[slot];
  }
  return row;
}
