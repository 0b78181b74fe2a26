// The spans that a row of the findings counted, so that the flame graph can show just those.
import type { Subject } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { causeMemberTest } from '../explain/explain.ts';
import { hasCounter } from './counters.ts';
import { executionsOf } from './executions.ts';
import { importsOf } from './imports.ts';
import { modulesOf } from './modules.ts';
import { projectFilesOf } from './project-files.ts';

export function memberTest(snapshot: Snapshot, { kind, id, detail }: Subject): (position: Position) => boolean {
  switch (kind) {
    case 'cause':
      return causeMemberTest(snapshot, id);
    case 'group':
      return (at) => snapshot.group(at) === id;
    case 'counter':
      return (at) => snapshot.group(at) === id && hasCounter(snapshot, snapshot.tree.label[at], detail);
    case 'execution': {
      const { kinds, keyAt } = executionsOf(snapshot);
      const wanted = kinds.findIndex(({ group, reason }) => group === id && reason === detail);
      return (at) => keyAt[at] >> 1 === wanted;
    }
    case 'module': {
      const { moduleAt } = modulesOf(snapshot);
      return (at) => moduleAt[at] === id;
    }
    case 'file':
    case 'imports': {
      const { moduleAt } = modulesOf(snapshot);
      const { lastOwn } = importsOf(snapshot);
      const { sameFile } = projectFilesOf(snapshot);
      const isItself = kind === 'file';
      return (at) => sameFile[lastOwn[moduleAt[at]]] === id && (lastOwn[moduleAt[at]] === moduleAt[at]) === isItself;
    }
    case 'package': {
      const { moduleAt, packageOfModule } = modulesOf(snapshot);
      return (at) => packageOfModule[moduleAt[at]] === id;
    }
  }
}
