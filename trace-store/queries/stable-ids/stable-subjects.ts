import { isOfModule, type Subject } from '../../protocol/index.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { modulesOf } from '../modules/modules.ts';
import { GONE } from './renumbering.ts';

/** Above any number that a store gives out. */
const FIRST_SPARE_ID = 2 ** 30;

const keyOf = ({ kind, id, detail }: Subject): string => `${kind} ${id} ${detail}`;

function modulesByPath(snapshot: Snapshot): Map<string, number> {
  const { packageOfModule, pathOf } = modulesOf(snapshot);
  return new Map(packageOfModule.map((_, module) => [pathOf(module), module]));
}

/** Maps the subjects that a client was given to the current ones. They are few, so each is translated separately. */
export class StableSubjects {
  private readonly byStable = new Map<string, { stable: Subject; current: Subject }>();
  private readonly byCurrent = new Map<string, Subject>();

  stable(current: Subject): Subject {
    let stable = this.byCurrent.get(keyOf(current));
    if (stable) return stable;
    stable = this.byStable.has(keyOf(current)) ? { ...current, id: FIRST_SPARE_ID + this.byStable.size } : current;
    this.byStable.set(keyOf(stable), { stable, current });
    this.byCurrent.set(keyOf(current), stable);
    return stable;
  }

  current(stable: Subject): Subject {
    return this.byStable.get(keyOf(stable))?.current ?? stable;
  }

  carryOver(before: Snapshot, after: Snapshot, groups: Int32Array): void {
    let modules: Map<string, number> | undefined;
    const successor = ({ kind, id, detail }: Subject): Subject => {
      if (kind === 'package') {
        return { kind, id: modulesOf(after).packageNames.indexOf(modulesOf(before).packageNames[id]), detail };
      }
      if (isOfModule(kind)) {
        modules ??= modulesByPath(after);
        return { kind, id: modules.get(modulesOf(before).pathOf(id)) ?? GONE, detail };
      }
      const sameText = (text: number) => text && after.store.strings.intern(before.store.strings.text(text));
      return { kind, id: kind === 'cause' ? sameText(id) : groups[id], detail: sameText(detail) };
    };
    this.byCurrent.clear();
    for (const entry of this.byStable.values()) {
      if (entry.current.id === GONE) continue;
      entry.current = successor(entry.current);
      this.byCurrent.set(keyOf(entry.current), entry.stable);
    }
  }
}
