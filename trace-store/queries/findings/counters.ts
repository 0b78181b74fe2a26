// Numeric arguments, summed by group and key. Spans are counted by label, so each label is read once.

import { checkpoint } from '../../base/checkpoint.ts';
import { release } from '../../base/release.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY, type Findings, type SearchText } from '../../protocol/index.ts';
import type { Label, StringId } from '../../store/indexes.ts';
import type { Measures } from '../../store/measures/measures.ts';
import { displayName } from '../../store/records/labels.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { inPieces } from '../../store/snapshot/workspace.ts';
import { keepMatching } from '../search/text-matcher.ts';
import { groupWordsOf } from './groups.ts';
import { remembered, rememberedByRange } from './remembered.ts';

const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
const LONGEST_NUMBER = 40;
const UNREAD = Number.POSITIVE_INFINITY;

interface NumericArguments {
  /** By string, for the values of numeric cells. */
  numberOf: Float64Array;
  /** By label: its last cell that holds a number; 0 if none does. */
  lastNumeric: Int32Array;
}

const numericArgumentsOf = remembered(({ store }: Snapshot): NumericArguments => {
  checkpoint();
  const { labels, strings, kernel } = store;
  const nameKey = strings.intern('name');
  const numberOf = new Float64Array(kernel.call.stringCount()).fill(UNREAD);
  const isNumber = (id: StringId) => {
    if (numberOf[id] === UNREAD) {
      const text = strings.byteLength(id) <= LONGEST_NUMBER ? strings.text(id) : '';
      numberOf[id] = NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : Number.NaN;
    }
    return !Number.isNaN(numberOf[id]);
  };
  const lastNumeric = new Int32Array(labels.count);
  for (let label = 1; label < labels.count; label++) {
    const previous = labels.previous(label);
    if (previous === 0) continue;
    const isNumeric = labels.key(label) !== nameKey && isNumber(labels.value(label));
    lastNumeric[label] = isNumeric ? label : lastNumeric[previous];
  }
  return { numberOf, lastNumeric };
});

/** By label: how many of its spans overlap the range. */
function aliveByLabel({ tree: { label, size }, store }: Snapshot, measures: Measures): Int32Array {
  const [{ sums }] = measures.together('alive');
  const counts = new Int32Array(store.labels.count);
  inPieces(ROOT, size, (from, to) => {
    if (sums[from] === sums[to]) return;
    for (let at = from; at < to; at++) counts[label[at]] += sums[at + 1] - sums[at];
  });
  return counts;
}

export function hasCounter(snapshot: Snapshot, label: Label, key: StringId): boolean {
  const { labels } = snapshot.store;
  const { lastNumeric } = numericArgumentsOf(snapshot);
  let cell = lastNumeric[label];
  while (cell > 0 && labels.key(cell) !== key) cell = lastNumeric[labels.previous(cell)];
  return cell > 0;
}

interface CounterSum {
  group: number;
  key: number;
  count: number;
  sum: number;
  max: number;
  /** A key may repeat in a span, which still counts once. */
  lastLabel: number;
}

/** Those that most spans have come first. */
const sumsOf = rememberedByRange((snapshot, measures): CounterSum[] => {
  const { labels } = snapshot.store;
  const { numberOf, lastNumeric } = numericArgumentsOf(snapshot);
  const spansOfLabel = aliveByLabel(snapshot, measures);

  const sums = new Map<number, CounterSum>();
  for (let label = 1; label < lastNumeric.length; label++) {
    const spans = spansOfLabel[label];
    for (let cell = spans > 0 ? lastNumeric[label] : 0; cell > 0; cell = lastNumeric[labels.previous(cell)]) {
      const group = labels.group[label];
      const key = labels.key(cell);
      const value = numberOf[labels.value(cell)];
      const both = key * labels.groupCount + group;
      let entry = sums.get(both);
      if (!entry) {
        entry = { group, key, count: 0, sum: 0, max: value, lastLabel: 0 };
        sums.set(both, entry);
      }
      if (entry.lastLabel !== label) entry.count += spans;
      entry.lastLabel = label;
      entry.sum += value * spans;
      entry.max = Math.max(entry.max, value);
    }
  }
  release(spansOfLabel);
  // A recorded process's numbers only name it.
  const ids = [BUILD_ARGUMENT.pid, BUILD_ARGUMENT.process].map((key) => snapshot.store.strings.intern(key));
  return [...sums.values()]
    .filter(
      ({ group, key }) => !(ids.includes(key) && groupWordsOf(snapshot)[group].category === BUILD_CATEGORY.process),
    )
    .sort((a, b) => b.count - a.count || a.group - b.group || b.sum - a.sum);
});

export function counters(
  snapshot: Snapshot,
  measures: Measures,
  limit: number,
  search?: SearchText,
): Findings['counters'] {
  const { labels, strings } = snapshot.store;
  const textOf = ({ group, key }: CounterSum) => `${displayName(labels.groupName(group))} ${strings.text(key)}`;
  const sorted = keepMatching(sumsOf(snapshot, measures), textOf, search);
  return {
    rows: sorted.slice(0, limit).map(({ group, key, count, sum, max }) => ({
      ...labels.groupName(group),
      key: strings.text(key),
      count,
      sum,
      max,
      subject: { kind: 'counter', id: group, detail: key },
    })),
    size: sorted.length,
  };
}
