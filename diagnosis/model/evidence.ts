// Leads back from the modules and the work of a `Build` to their spans.
import { largest, sumOf } from '../../trace-store/base/lists.ts';
import { FILE_NAMING } from '../../trace-store/formats/file-names.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY, type Evidence, type TimeRange } from '../../trace-store/protocol/index.ts';
import { groupsAt } from '../../trace-store/queries/groups.ts';
import { FIRST_FILE, modulesOf } from '../../trace-store/queries/modules/modules.ts';
import { remembered } from '../../trace-store/queries/remembered.ts';
import type { MemberTest } from '../../trace-store/queries/transforms/span-sets.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import { inPieces } from '../../trace-store/store/snapshot/workspace.ts';
import { hullOf, lengthUs } from '../periods.ts';
import { type Module, type Work, workOf } from './build.ts';
import { turbopacksGroups } from './bundler-time.ts';
import { type CodeUse, ownerOf } from './code.ts';
import { packageOrFile } from './paths.ts';
import { readBuild } from './read-build.ts';
import { WEBPACK } from './span-names.ts';
import { SpanReader } from './span-reader.ts';

/** The sampled calls of the functions in which this code ran, with all that they called. */
function callsOf(reader: SpanReader, code: CodeUse[]): Position[] {
  const owners = new Set(code.map((use) => use.callbacksOf ?? ownerOf(use)));
  const isWanted = (call: Position) =>
    owners.has(packageOrFile(reader.argument(call, BUILD_ARGUMENT.location)?.replace(/:\d+$/, '') ?? ''));
  return code.length === 0 ? [] : reader.inCategory(BUILD_CATEGORY.call).filter(isWanted).flatMap(reader.subtree);
}

/** Some of a build's spans. */
export interface ChosenSpans {
  modules?: Module[];
  work?: Work[];
  code?: CodeUse[];
  /** Code that ran inside the work, and whose cost is counted elsewhere. */
  othersCode?: CodeUse[];
  /** The bundler's work that belongs to no module. */
  isCommonWork?: boolean;
}

export interface FoundSpans {
  evidence: Evidence;
  durationUs: number;
  cpuUs: number;
}

/** Which module has the time of each span, and what the spans of each add up to. The last id is the common work's. */
const bundlerSpansOf = remembered((snapshot: Snapshot) => {
  const { build, idOf, spanOf } = readBuild(snapshot);
  const { moduleAt, fileNaming } = modulesOf(snapshot);
  const groups = groupsAt(snapshot);
  const reader = new SpanReader(snapshot);
  const isWebpack = reader.hasNamed(WEBPACK.module);
  const isBundlers = isWebpack
    ? fileNaming.map((naming) => Number(naming !== FILE_NAMING.recordedFile))
    : turbopacksGroups(snapshot);
  const counts = new Uint8Array(groups.length);
  for (let at = ROOT + 1; at < groups.length; at++) counts[at] = isBundlers[groups[at]];
  // The calls that were sampled in one of webpack's spans have some of its time.
  for (const call of isWebpack ? reader.sampledCalls() : []) counts[call] = counts[snapshot.tree.parent[call]];
  // What an edit set off is the edit's cost.
  for (const { id } of workOf(build, 'edit')) counts.fill(0, spanOf[id], snapshot.tree.after[spanOf[id]]);
  const commonId = build.modules.length;
  const idAt = (at: Position) => (counts[at] === 0 ? -1 : moduleAt[at] < FIRST_FILE ? commonId : idOf[moduleAt[at]]);
  const [durationUs, cpuUs] = (['duration', 'cpu'] as const).map((measure) => {
    const [{ sums, unitsPerValue }] = snapshot.whole.together(measure);
    const units = new Float64Array(commonId + 1);
    inPieces(ROOT + 1, counts.length, (from, to) => {
      for (let at = from; at < to; at++) if (counts[at] === 1) units[idAt(at)] += sums[at + 1] - sums[at];
    });
    return units.map((sum) => sum / unitsPerValue);
  });
  return { idAt, commonId, durationUs, cpuUs };
});

const idsOf = (snapshot: Snapshot, { modules = [], isCommonWork }: ChosenSpans): number[] =>
  isCommonWork ? [bundlerSpansOf(snapshot).commonId] : modules.map(({ id }) => id);

function spansOfWork(snapshot: Snapshot, { work = [], code = [], othersCode = [] }: ChosenSpans): Set<Position> {
  const { spanOf } = readBuild(snapshot);
  const reader = new SpanReader(snapshot);
  if (work.length === 0) return new Set(callsOf(reader, code));
  const standsForSubtree = ({ kind }: Work) => kind === 'edit' || kind === 'route-compile' || kind === 'file-tracing';
  const spans = new Set(
    work.flatMap((one) => (standsForSubtree(one) ? reader.subtree(spanOf[one.id]) : reader.withCalls(spanOf[one.id]))),
  );
  for (const span of callsOf(reader, othersCode)) spans.delete(span);
  return spans;
}

export function spansOf(snapshot: Snapshot, chosen: ChosenSpans): MemberTest {
  const { idAt } = bundlerSpansOf(snapshot);
  const ids = new Set(idsOf(snapshot, chosen));
  const ofWork = spansOfWork(snapshot, chosen);
  return (span) => ids.has(idAt(span)) || ofWork.has(span);
}

/** From the start of the first of their spans to the end of the last. */
function rangeOfModules(snapshot: Snapshot, modules: Module[]): TimeRange | null {
  if (modules.length === 0) return null;
  const { idOf, build } = readBuild(snapshot);
  const { moduleAt, tops } = modulesOf(snapshot);
  const isWanted = new Uint8Array(build.modules.length);
  for (const { id } of modules) isWanted[id] = 1;
  const range = { from: Number.POSITIVE_INFINITY, to: 0 };
  let coveredUntil = 0;
  for (const span of tops) {
    if (span < coveredUntil || moduleAt[span] < FIRST_FILE || isWanted[idOf[moduleAt[span]]] === 0) continue;
    range.from = Math.min(range.from, snapshot.start(span));
    range.to = Math.max(range.to, snapshot.end(span));
    coveredUntil = snapshot.tree.after[span];
  }
  return coveredUntil > 0 ? range : null;
}

/** `key` is the id of their subject. */
export function findSpans(snapshot: Snapshot, key: string, chosen: ChosenSpans): FoundSpans {
  const { modules = [], work = [], code = [] } = chosen;
  const ofBundler = bundlerSpansOf(snapshot);
  const ids = idsOf(snapshot, chosen);
  const ofWork = [...spansOfWork(snapshot, chosen)];
  const sumBy = (measure: 'duration' | 'cpu') => {
    const column = snapshot.whole.column(measure);
    return sumOf(ids, (id) => ofBundler[`${measure}Us`][id]) + sumOf(ofWork, (span) => column.self(span));
  };
  // A function's calls can lie outside the time in which its cost arose.
  const workRange = hullOf([
    ...work,
    ...(work.length === 0 ? ofWork.map(new SpanReader(snapshot).range) : []),
    ...code,
  ]);
  return {
    evidence: {
      subject: { kind: 'cause', id: snapshot.store.strings.intern(key), detail: 0 },
      node: largest(work, lengthUs)?.node ?? null,
      range: hullOf([workRange, rangeOfModules(snapshot, modules)].filter((range) => range !== null)),
    },
    durationUs: sumBy('duration'),
    cpuUs: sumBy('cpu'),
  };
}
