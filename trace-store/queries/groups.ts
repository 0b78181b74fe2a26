// What the findings and the rules of `explain` need to know about groups of spans.
import type { GroupIndex, Label, StringId } from '../store/indexes.ts';
import type { Labels } from '../store/records/labels.ts';
import { type Keys, keysByLabel, narrowed } from '../store/snapshot/keys.ts';
import type { Snapshot } from '../store/snapshot/snapshot.ts';
import { remembered } from './remembered.ts';

/** By position. */
export const groupsAt = remembered((snapshot: Snapshot): Keys => {
  const { group, groupCount } = snapshot.store.labels;
  return narrowed(keysByLabel(snapshot, group), groupCount);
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
