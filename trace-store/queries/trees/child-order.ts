// The orders in which a list of children can stand.

import { compareText, orderOf } from '../../base/sort.ts';
import { isRate, type Measure, type NodeName, perSecond, RATES } from '../../protocol/index.ts';
import type { ColumnSource } from '../../store/measures/measures.ts';
import type { Forest } from './forest.ts';
import type { ChildList } from './tree-node.ts';

export function valuesOf(list: ChildList, source: ColumnSource, measure: Measure): Float64Array {
  if (!isRate(measure)) return list.totals(source.column(measure));
  const durations = list.totals(source.column('duration'));
  return list.totals(source.column(RATES[measure])).map((amount, index) => perSecond(amount, durations[index]));
}

export function startsOf(forest: Forest, list: ChildList): Float64Array {
  const starts = new Float64Array(list.length);
  for (let index = 0; index < starts.length; index++) starts[index] = forest.snapshot.startTick(list.first(index));
  return starts;
}

/** For each child, the place of its name among theirs, by title and then category. Each distinct name is decoded once. */
export function nameRanksOf(forest: Forest, list: ChildList): Float64Array {
  const textOf = ({ title, category }: NodeName) => `${title}\0${category}`;
  const ranks = new Float64Array(list.length).map((_, index) => list.nameKey(index));
  const named = [...new Set(ranks)].map((key) => ({ key, text: textOf(forest.nameOfKey(key)) }));
  named.sort((a, b) => compareText(a.text, b.text));
  const rankOfKey = new Map<number, number>();
  named.forEach(({ key, text }, at) => {
    rankOfKey.set(key, at > 0 && named[at - 1].text === text ? (rankOfKey.get(named[at - 1].key) as number) : at);
  });
  return ranks.map((key) => rankOfKey.get(key) as number);
}

/** Sorts `order`, a list of indexes into `keys`, keeping equals as they stand. */
export function sortedBy(order: Int32Array, keys: Float64Array, descending = false): Int32Array {
  const ownKeys = new Float64Array(order.length);
  let inOrder = true;
  for (let at = 0; at < order.length; at++) {
    ownKeys[at] = keys[order[at]];
    if (at > 0 && (descending ? ownKeys[at] > ownKeys[at - 1] : ownKeys[at] < ownKeys[at - 1])) inOrder = false;
  }
  return inOrder ? order : orderOf(ownKeys, descending).map((at) => order[at]);
}
