// Numeric arguments, summed by group and key. Spans are counted by label, so each label is read once.

import { checkpoint } from '../../../trace-store/base/checkpoint.ts';
import { release } from '../../../trace-store/base/release.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY, type Findings, type SearchText } from '../../../trace-store/protocol/index.ts';
import { groupWordsOf } from '../../../trace-store/queries/groups.ts';
import { remembered, rememberedByRange } from '../../../trace-store/queries/remembered.ts';
import { keepMatching } from '../../../trace-store/queries/search/text-matcher.ts';
import type { Label, StringId } from '../../../trace-store/store/indexes.ts';
import { sumByKey } from '../../../trace-store/store/measures/measure-passes.ts';
import type { Measures } from '../../../trace-store/store/measures/measures.ts';
import { displayName } from '../../../trace-store/store/records/labels.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { ROOT } from '../../../trace-store/store/snapshot/span-tree.ts';

const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
const LONGEST_NUMBER = 40;
/** A minus sign is below it too, and every letter above. */
const HIGHEST_DIGIT = 0x39;

interface NumericArguments {
  /** By label: 0 if it is certain to have no counter. */
  mayHaveNumber: Uint8Array;
  /** Of a label's last cell; NaN if it is no counter. */
  numberIn(cell: Label): number;
}

const numericArgumentsOf = remembered(({ store }: Snapshot): NumericArguments => {
  checkpoint();
  const { labels, strings, kernel } = store;
  const nameKey = strings.intern('name');
  const numberOf = new Float64Array(kernel.call.stringCount());
  const isNumber = new Uint8Array(numberOf.length);
  for (let id = 1; id < numberOf.length; id++) {
    if (strings.firstByte(id) > HIGHEST_DIGIT || strings.byteLength(id) > LONGEST_NUMBER) continue;
    const text = strings.text(id);
    if (!NUMBER.test(text) || !Number.isFinite(Number(text))) continue;
    numberOf[id] = Number(text);
    isNumber[id] = 1;
  }
  return {
    mayHaveNumber: labels.search(isNumber, ({ inOtherArgument }) => Number(inOtherArgument)),
    numberIn: (cell) =>
      isNumber[labels.value(cell)] === 1 && labels.key(cell) !== nameKey ? numberOf[labels.value(cell)] : Number.NaN,
  };
});

/** By label: how many of its spans overlap the range. */
function aliveByLabel({ tree, store }: Snapshot, measures: Measures): Float64Array {
  const { held } = measures.forPass('alive');
  return sumByKey(tree, held.pieces(), { keys: tree.label, keyCount: store.labels.count, first: ROOT });
}

export function hasCounter(snapshot: Snapshot, label: Label, key: StringId): boolean {
  const { labels } = snapshot.store;
  const { mayHaveNumber, numberIn } = numericArgumentsOf(snapshot);
  for (let cell = label; mayHaveNumber[cell] === 1; cell = labels.previous(cell)) {
    if (labels.key(cell) === key && !Number.isNaN(numberIn(cell))) return true;
  }
  return false;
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
  const { mayHaveNumber, numberIn } = numericArgumentsOf(snapshot);
  const spansOfLabel = aliveByLabel(snapshot, measures);

  const sums = new Map<number, CounterSum>();
  for (let label = 1; label < mayHaveNumber.length; label++) {
    const spans = spansOfLabel[label];
    for (let cell = spans > 0 ? label : 0; mayHaveNumber[cell] === 1; cell = labels.previous(cell)) {
      const value = numberIn(cell);
      if (Number.isNaN(value)) continue;
      const group = labels.group[label];
      const key = labels.key(cell);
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
