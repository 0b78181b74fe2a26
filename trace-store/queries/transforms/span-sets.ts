// A subject is made of one store's numbers. A `SpanSet` says the same in words, so that a transform can be stored.
import { isOfModule, type SpanSet, type Subject } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { modulesOf } from '../findings/modules.ts';
import { memberTest } from '../findings/subjects.ts';
import { groupNamed } from '../trees/group-names.ts';

export function spanSetOf(snapshot: Snapshot, { kind, id, detail }: Subject): SpanSet {
  const { labels, strings } = snapshot.store;
  if (kind === 'package') return { kind, category: '', title: modulesOf(snapshot).packageNames[id] ?? '', detail: '' };
  if (kind === 'cause') return { kind, category: '', title: strings.text(id), detail: '' };
  if (isOfModule(kind)) return { kind, category: '', title: modulesOf(snapshot).pathOf(id), detail: '' };
  return { kind, ...labels.groupName(id), detail: strings.text(detail) };
}

/** -1 if the trace has no such package, module or group. */
function numberOf(snapshot: Snapshot, set: SpanSet): number {
  if (set.kind === 'package') return modulesOf(snapshot).packageNames.indexOf(set.title);
  if (set.kind === 'cause') return snapshot.store.strings.intern(set.title);
  if (!isOfModule(set.kind)) return groupNamed(snapshot.store.labels, set);
  const { packageOfModule, pathOf } = modulesOf(snapshot);
  return packageOfModule.findIndex((_, module) => pathOf(module) === set.title);
}

export function memberTestOf(snapshot: Snapshot, set: SpanSet): (position: Position) => boolean {
  const id = numberOf(snapshot, set);
  if (id < 0) return () => false;
  return memberTest(snapshot, { kind: set.kind, id, detail: snapshot.store.strings.intern(set.detail) });
}
