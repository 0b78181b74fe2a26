// What the findings and the rules of `explain` need to know about groups of spans.
import type { GroupIndex, Label, StringId } from '../../store/indexes.ts';
import { type Keys, narrowKeys } from '../../store/measures/measure-passes.ts';
import type { Labels } from '../../store/records/labels.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { inPieces } from '../../store/snapshot/workspace.ts';
import { remembered } from './remembered.ts';

/** By position. */
export const groupsAt = remembered(({ tree: { size, label }, store }: Snapshot): Keys => {
  const { group, groupCount } = store.labels;
  const groups = narrowKeys(size, groupCount);
  inPieces(ROOT, size, (from, to) => {
    for (let at = from; at < to; at++) groups[at] = group[label[at]];
  });
  return groups;
});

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
