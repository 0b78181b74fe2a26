// A search's matching spans below the focus, heaviest first.
import { firstAtLeast } from '../../base/arrays.ts';
import { Largest, orderOf } from '../../base/sort.ts';
import {
  isRate,
  type MatchListAnswer,
  type ParamsOf,
  perSecond,
  type SearchAnswer,
  sumBehind,
} from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import type { Column } from '../../store/measures/column.ts';
import type { ArrangedTree } from '../trees/arranged-tree.ts';
import { outermost, selfOf, totalOf } from '../trees/tree-node.ts';
import { patternFaultOf } from './matches.ts';

/** So many are found without sorting all the matches, of which there may be millions. */
const FIRST_RANKS = 200;

/** Rising. */
function positionsOf({ top: { node: focus }, forest }: ArrangedTree, matches: Column): Int32Array {
  if (focus.kind === 'bottom-up') return focus.members().filter((at) => matches.selfUnits(at) > 0);
  const { after } = forest.snapshot.tree;
  const positions = new Int32Array(focus.total(matches));
  let count = 0;
  for (const top of outermost(focus.members(), after)) {
    for (let at = top; at < after[top]; at = matches.totalUnits(at) > 0 ? at + 1 : after[at]) {
      if (matches.selfUnits(at) > 0) positions[count++] = at;
    }
  }
  return positions;
}

class RankedMatches {
  readonly positions: Int32Array;
  readonly values: Float64Array;
  /** Indexes into the two, heaviest first: the first few, or all. */
  private ranks: ArrayLike<number> | null = null;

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
  }

  /** At least the first `count` of them. */
  ranked(count: number): ArrayLike<number> {
    const { values } = this;
    if (this.ranks && this.ranks.length >= count) return this.ranks;
    if (count > FIRST_RANKS) this.ranks = orderOf(values, true);
    else {
      const largest = new Largest<number>(FIRST_RANKS);
      for (let index = 0; index < values.length; index++)
        if (values[index] > largest.floor) largest.offer(index, values[index]);
      this.ranks = largest.entries.map(({ item }) => item);
    }
    return this.ranks;
  }

  /** -1 for a span that is no match. */
  rankOf(position: Position): number {
    const { positions, values } = this;
    const own = firstAtLeast(positions, position);
    if (positions[own] !== position) return -1;
    let rank = 0;
    for (let index = 0; index < values.length; index++) {
      if (values[index] > values[own] || (values[index] === values[own] && index < own)) rank++;
    }
    return rank;
  }
}

const known = new WeakMap<ArrangedTree, RankedMatches>();

function matchesOf(view: ArrangedTree): RankedMatches {
  if (!known.has(view)) known.set(view, new RankedMatches(view));
  return known.get(view) as RankedMatches;
}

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
    highest: positions.length > 0 ? values[matches.ranked(1)[0]] : 0,
    selectedIndex: span?.kind === 'span' ? matches.rankOf(span.first) : -1,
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
