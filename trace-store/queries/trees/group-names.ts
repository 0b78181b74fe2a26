import type { NodeName } from '../../protocol/index.ts';
import type { GroupIndex } from '../../store/indexes.ts';
import type { Labels } from '../../store/records/labels.ts';

export const NO_GROUP: GroupIndex = -1;

const keyOf = ({ category, title }: NodeName): string => `${category}\0${title}`;
const known = new WeakMap<Labels, { count: number; byName: Map<string, GroupIndex> }>();

/** `NO_GROUP` if the trace has none of that name, or not yet. */
export function groupNamed(labels: Labels, name: NodeName): GroupIndex {
  const names = known.get(labels) ?? { count: 1, byName: new Map() };
  known.set(labels, names);
  for (; names.count < labels.groupCount; names.count++)
    names.byName.set(keyOf(labels.groupName(names.count)), names.count);
  return names.byName.get(keyOf(name)) ?? NO_GROUP;
}
