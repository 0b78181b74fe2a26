// Leads back from the modules and the work of a `Build` to their spans.
import type { TimeRange } from '../../trace-store/protocol/index.ts';
import { FIRST_FILE, modulesOf } from '../../trace-store/queries/modules/modules.ts';
import type { MemberTest } from '../../trace-store/queries/transforms/span-sets.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import type { Module, Work } from './build.ts';
import { readBuild } from './read-build.ts';
import { SpanReader } from './span-reader.ts';

export function spansOf(snapshot: Snapshot, modules: Module[], work: Work[]): MemberTest {
  const { build, idOf, spanOf } = readBuild(snapshot);
  const { moduleAt } = modulesOf(snapshot);
  const isWanted = new Uint8Array(build.modules.length);
  for (const { id } of modules) isWanted[id] = 1;
  const reader = new SpanReader(snapshot);
  const standsForSubtree = ({ kind }: Work) => kind === 'edit' || kind === 'route-compile' || kind === 'file-tracing';
  const spans = new Set(
    work.flatMap((one) => (standsForSubtree(one) ? reader.subtree(spanOf[one.id]) : spanOf[one.id])),
  );
  return (span) => (moduleAt[span] >= FIRST_FILE && isWanted[idOf[moduleAt[span]]] === 1) || spans.has(span);
}

/** From the start of the first of their spans to the end of the last. */
export function rangeOfModules(snapshot: Snapshot, modules: Module[]): TimeRange | null {
  const isMember = spansOf(snapshot, modules, []);
  const range = { from: Number.POSITIVE_INFINITY, to: 0 };
  let coveredUntil = 0;
  for (const span of modulesOf(snapshot).tops) {
    if (span < coveredUntil || !isMember(span)) continue;
    range.from = Math.min(range.from, snapshot.start(span));
    range.to = Math.max(range.to, snapshot.end(span));
    coveredUntil = snapshot.tree.after[span];
  }
  return coveredUntil > 0 ? range : null;
}
