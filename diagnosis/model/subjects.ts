// The spans that a row of the findings counted, so that the flame graph can show just those.
import type { Subject } from '../../trace-store/protocol/index.ts';
import { type ModuleIndex, modulesOf } from '../../trace-store/queries/modules/modules.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { hasCounter } from './findings/counters.ts';
import { executionsOf } from './findings/executions.ts';
import { ownLoadersOf } from './findings/own-loaders.ts';
import { importsOf } from './imports.ts';
import { projectFilesOf } from './project-files.ts';

/** Null for a subject that the trace store knows by itself. */
export function buildMemberTest(
  snapshot: Snapshot,
  { kind, id, detail }: Subject,
): ((position: Position) => boolean) | null {
  switch (kind) {
    case 'counter':
      return (at) => snapshot.group(at) === id && hasCounter(snapshot, snapshot.tree.label[at], detail);
    case 'execution': {
      const { kinds, keyAt } = executionsOf(snapshot);
      const wanted = kinds.findIndex(({ group, reason }) => group === id && reason === detail);
      return (at) => keyAt[at] >> 1 === wanted;
    }
    case 'file':
    case 'imports':
    case 'file and imports': {
      const { moduleAt } = modulesOf(snapshot);
      const { lastOwn } = importsOf(snapshot);
      const { sameFile } = projectFilesOf(snapshot);
      const isWanted = (module: ModuleIndex) =>
        kind === 'file and imports' || (lastOwn[module] === module) === (kind === 'file');
      return (at) => sameFile[lastOwn[moduleAt[at]]] === id && isWanted(moduleAt[at]);
    }
    case 'loader': {
      const spans = new Set(ownLoadersOf(snapshot).get(id));
      return (at) => spans.has(at);
    }
    default:
      return null;
  }
}
