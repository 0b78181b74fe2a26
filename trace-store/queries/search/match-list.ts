// A search's matching spans below the focus: first those that match by name, then the others, each heaviest first.

import { firstAbove, firstAtLeast } from '../../base/arrays.ts';
import { Largest, orderOf } from '../../base/sort.ts';
import {
  isRate,
  type MatchListAnswer,
  type ParamsOf,
  perSecond,
  type SearchAnswer,
  sumBehind,
} from '../../protocol/index.ts';
import type { Label, Position } from '../../store/indexes.ts';
import type { Column } from '../../store/measures/column.ts';
import { displayName } from '../../store/records/labels.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { remembered } from '../remembered.ts';
import type { ArrangedTree } from '../trees/arranged-tree.ts';
import { outermost, selfOf, totalOf } from '../trees/tree-node.ts';
import { patternFaultOf, spanMatches } from './matches.ts';
import { keepMatching } from './text-matcher.ts';

/** This many of the heaviest are found without sorting all the matches, of which there may be millions. */
const FIRST_RANKS = 200;
/** With more matches than this, those by name are not put first: every name would have to be decoded. */
const MOST_TO_TELL_APART = 10_000;
const SPARSE = 100;
const QUERY_OR_INNER_ASSETS = /\?| \{/;

/** Adds the marked positions from `from` to `to` to a list that has `count` so far, and returns its new length. */
function listMarked(list: Int32Array, count: number, marks: Float64Array, from: Position, to: Position): number {
  const end = count + marks[to] - marks[from];
  // With few marks, finding the next by halving beats looking at every position.
  const isSparse = (end - count) * SPARSE < to - from;
  for (let at = from, next = count; next < end; at++) {
    if (isSparse) at = firstAbove(marks, marks[at], at, to + 1) - 1;
    if (marks[at + 1] > marks[at]) list[next++] = at;
  }
  return end;
}

/** The positions of the matches below the focus, in ascending order. */
function positionsOf({ top: { node: focus }, forest }: ArrangedTree, matches: Column): Int32Array {
  if (focus.kind === 'bottom-up') return focus.members().filter((at) => matches.selfUnits(at) > 0);
  const { after } = forest.snapshot.tree;
  const positions = new Int32Array(focus.total(matches));
  let count = 0;
  for (const top of outermost(focus.members(), after))
    count = listMarked(positions, count, matches.sums, top, after[top]);
  return positions;
}

/**
 * By index into `positions`: 1 if the match is not in the span's name, as far as a list shows it. Turbopack puts a
 * page's every layout in the title of its heavy entry module, which would otherwise come before the layout itself.
 */
function indirectMatches({ forest: { snapshot }, options }: ArrangedTree, positions: Int32Array): Uint8Array | null {
  if (positions.length > MOST_TO_TELL_APART) return null;
  const labelAt = positions.map((at) => snapshot.tree.label[at]);
  const shownOf = (label: Label) => {
    const name = snapshot.store.labels.name(label);
    // `^` in a pattern means the start of the title.
    return (options.search?.regex ? name.title : displayName(name)).split(QUERY_OR_INNER_ASSETS, 1)[0];
  };
  const direct = new Set(keepMatching([...new Set(labelAt)], shownOf, options.search));
  return direct.size > 0 ? Uint8Array.from(labelAt, (label) => Number(!direct.has(label))) : null;
}

class RankedMatches {
  readonly positions: Int32Array;
  readonly values: Float64Array;
  /** How many stand at the end because their names do not match. */
  readonly indirectCount: number;
  private readonly isIndirect: Uint8Array | null;
  /** Indexes into `positions` and `values`, in the list's order: the first few, or all. */
  private ranks: Int32Array | null = null;

  constructor(view: ArrangedTree) {
    const { measure } = view.options;
    const positions = view.matches ? positionsOf(view, view.matches) : new Int32Array(0);
    const amounts = view.measures.column(sumBehind(measure));
    const durations = isRate(measure) ? view.measures.column('duration') : null;
    const values = new Float64Array(positions.length);
    for (let index = 0; index < values.length; index++) {
      const amount = amounts.total(positions[index]);
      values[index] = durations ? perSecond(amount, durations.total(positions[index])) : amount;
    }
    this.positions = positions;
    this.values = values;
    this.isIndirect = indirectMatches(view, positions);
    this.indirectCount = this.isIndirect?.reduce((sum, one) => sum + one, 0) ?? 0;
  }

  /** At least the first `count` of them. */
  ranked(count: number): Int32Array {
    const { values, isIndirect } = this;
    if (this.ranks && this.ranks.length >= Math.min(count, values.length)) return this.ranks;
    if (isIndirect) this.ranks = orderOf(values, true).sort((a, b) => isIndirect[a] - isIndirect[b]);
    else if (count > FIRST_RANKS) this.ranks = orderOf(values, true);
    else {
      const largest = new Largest<number>(FIRST_RANKS);
      for (let index = 0; index < values.length; index++)
        if (values[index] > largest.floor) largest.offer(index, values[index]);
      this.ranks = Int32Array.from(largest.entries, ({ item }) => item);
    }
    return this.ranks;
  }

  /** -1 for a span that is no match. */
  rankOf(position: Position): number {
    const { positions, values } = this;
    const own = firstAtLeast(positions, position);
    if (positions[own] !== position) return -1;
    if (this.isIndirect) return this.ranked(0).indexOf(own);
    let rank = 0;
    for (let index = 0; index < values.length; index++) {
      if (values[index] > values[own] || (values[index] === values[own] && index < own)) rank++;
    }
    return rank;
  }
}

const matchesOf = remembered((view: ArrangedTree) => new RankedMatches(view));

const outsideOf = remembered((view: ArrangedTree): MatchListAnswer['outside'] => {
  const { snapshot } = view.forest;
  const { search, measure, range } = view.options;
  const inRange = view.matches?.total(ROOT) ?? 0;
  const inTrace = search && range && spanMatches(snapshot, search, snapshot.whole, measure)?.total(ROOT);
  return { focus: inRange - matchesOf(view).positions.length, range: Math.max(0, (inTrace ?? 0) - inRange) };
});

export function matchList(view: ArrangedTree, { offset, limit, selected }: ParamsOf<'matchList'>): MatchListAnswer {
  const matches = matchesOf(view);
  const { positions, values } = matches;
  const end = Math.min(positions.length, offset + limit);
  const ranks = matches.ranked(end);
  const span = view.forest.find(selected);
  return {
    count: positions.length,
    rows: Array.from({ length: Math.max(0, end - offset) }, (_, nth) => ({
      ...view.forest.linkToSpan(positions[ranks[offset + nth]]),
      value: values[ranks[offset + nth]],
    })),
    firstValue: values[matches.ranked(1)[0]] ?? 0,
    indirectCount: matches.indirectCount,
    selectedIndex: span?.kind === 'span' ? matches.rankOf(span.first) : -1,
    outside: outsideOf(view),
  };
}

export function searchTotals(view: ArrangedTree): SearchAnswer {
  const { positions } = matchesOf(view);
  const column = view.measures.column(sumBehind(view.options.measure));
  const focus = view.top.node;
  const value =
    focus.kind === 'bottom-up'
      ? selfOf(column, positions)
      : totalOf(column, outermost(positions, view.forest.snapshot.tree.after));
  const { search } = view.options;
  const fault = search && patternFaultOf(view.forest.snapshot, search);
  return {
    spans: positions.length,
    value,
    share: value > 0 ? value / focus.total(column) : 0,
    ...(fault && { fault }),
  };
}
