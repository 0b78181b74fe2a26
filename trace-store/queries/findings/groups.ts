// What the findings and the rules of `explain` need to know about groups of spans.
import type { GroupIndex, Label, StringId } from '../../store/indexes.ts';
import { type Keys, sumByKey } from '../../store/measures/measure-passes.ts';
import type { Measures } from '../../store/measures/measures.ts';
import type { Labels } from '../../store/records/labels.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { remembered } from './remembered.ts';

/** By position, in as few bytes as will do. */
export const groupsAt = remembered(({ tree: { size, label }, store }: Snapshot): Keys => {
  const { group, groupCount } = store.labels;
  const groups = new (groupCount <= 2 ** 8 ? Uint8Array : groupCount <= 2 ** 16 ? Uint16Array : Int32Array)(size);
  for (let at = 0; at < size; at++) groups[at] = group[label[at]];
  return groups;
});

/** By label: how many of its spans overlap the range. */
export function aliveByLabel({ tree, store }: Snapshot, measures: Measures): Float64Array {
  const [{ held }] = measures.together('alive');
  return sumByKey(tree, held.pieces(), { keys: tree.label, keyCount: store.labels.count, first: ROOT });
}

export interface GroupWords {
  category: string;
  /** The span's name, without any argument. */
  name: string;
}

/** By group. */
export const groupWordsOf = remembered(({ store: { labels } }: Snapshot): GroupWords[] =>
  Array.from({ length: labels.groupCount }, (_, group: GroupIndex) => {
    const { category, title } = group === 0 ? { category: '', title: '' } : labels.groupName(group);
    return { category, name: title };
  }),
);

/** The value of the label's first argument with this key; 0 if it has none. */
export function firstValue(labels: Labels, label: Label, key: StringId): StringId {
  let value = 0;
  for (let cell = label; labels.previous(cell) !== 0; cell = labels.previous(cell)) {
    if (labels.key(cell) === key) value = labels.value(cell);
  }
  return value;
}
