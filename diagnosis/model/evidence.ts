// Leads back from the modules and the work of a `Build` to their spans.
import { BUILD_ARGUMENT, BUILD_CATEGORY, type TimeRange } from '../../trace-store/protocol/index.ts';
import { FIRST_FILE, modulesOf } from '../../trace-store/queries/modules/modules.ts';
import type { MemberTest } from '../../trace-store/queries/transforms/span-sets.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import type { Module, Work } from './build.ts';
import { type CodeUse, ownerOf } from './code.ts';
import { packageOrFile } from './paths.ts';
import { readBuild } from './read-build.ts';
import { SpanReader } from './span-reader.ts';

/** The sampled calls of the functions in which this code ran, with all that they called. */
function callsOf(reader: SpanReader, code: CodeUse[]): Position[] {
  const owners = new Set(code.map(ownerOf));
  const isWanted = (call: Position) =>
    owners.has(packageOrFile(reader.argument(call, BUILD_ARGUMENT.location)?.replace(/:\d+$/, '') ?? ''));
  return code.length === 0 ? [] : reader.inCategory(BUILD_CATEGORY.call).filter(isWanted).flatMap(reader.subtree);
}

export function spansOf(snapshot: Snapshot, modules: Module[], work: Work[], code: CodeUse[] = []): MemberTest {
  const { build, idOf, spanOf } = readBuild(snapshot);
  const { moduleAt } = modulesOf(snapshot);
  const isWanted = new Uint8Array(build.modules.length);
  for (const { id } of modules) isWanted[id] = 1;
  const reader = new SpanReader(snapshot);
  const standsForSubtree = ({ kind }: Work) => kind === 'edit' || kind === 'route-compile' || kind === 'file-tracing';
  const spans = new Set(
    work.flatMap((one) => (standsForSubtree(one) ? reader.subtree(spanOf[one.id]) : reader.withCalls(spanOf[one.id]))),
  );
  for (const span of callsOf(reader, code)) spans.add(span);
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
