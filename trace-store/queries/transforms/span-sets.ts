// A subject is made of one store's numbers. A `SpanSet` says the same in words, so that a transform can be stored.
import { isOfModule, type SpanSet, type Subject } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { modulesOf } from '../modules/modules.ts';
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

/** Null if the trace has no such spans. */
export function subjectOf(snapshot: Snapshot, set: SpanSet): Subject | null {
  const id = numberOf(snapshot, set);
  return id < 0 ? null : { kind: set.kind, id, detail: snapshot.store.strings.intern(set.detail) };
}

export type MemberTest = (position: Position) => boolean;

/** For the subjects that any trace has. The others are those of a build, and `diagnosis/` knows their spans. */
export function memberTest(snapshot: Snapshot, { kind, id }: Subject): MemberTest {
  if (kind === 'group') return (at) => snapshot.group(at) === id;
  const { moduleAt, packageOfModule } = modulesOf(snapshot);
  if (kind === 'package') return (at) => packageOfModule[moduleAt[at]] === id;
  return (at) => kind === 'module' && moduleAt[at] === id;
}
