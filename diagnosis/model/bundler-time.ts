// What a bundler's spans measure: the wall-clock time of each module and loader, and that of the work they all share.

import { sumOf } from '../../trace-store/base/lists.ts';
import { FILE_NAMING } from '../../trace-store/formats/file-names.ts';
import { BUILD_CATEGORY, PROCESS_ROLE } from '../../trace-store/protocol/index.ts';
import { type GroupWords, groupsAt, groupWordsOf } from '../../trace-store/queries/groups.ts';
import { BUNDLING_MODULE, FIRST_FILE, modulesOf, WITHOUT_MODULE } from '../../trace-store/queries/modules/modules.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { childrenOf, ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import { inPieces } from '../../trace-store/store/snapshot/workspace.ts';
import { FITTED } from '../fitted.ts';
import { busyTimeOf, coveredUs, integralOf, overlapUs } from '../periods.ts';
import type { SharedWork } from './build.ts';
import { isFrameworkLoader } from './framework.ts';
import { importsOf, ORIGIN } from './imports.ts';
import type { Outline } from './outline.ts';
import { NEXT_CATEGORY, TURBOPACK, WEBPACK } from './span-names.ts';
import type { SpanReader } from './span-reader.ts';

export interface BundlerTime {
  /** By module, without its loaders. */
  ownUs: Float64Array;
  spanCounts: Float64Array;
  /** By module: allocated less freed. Null if the trace has no heap figures. */
  keptBytes: Float64Array | null;
  /** By the span of a loader or a PostCSS plugin. */
  loaderUs: Map<Position, number>;
  /** By the span in which webpack lists the files that a server needs. */
  tracingUs: Map<Position, number>;
  shared: SharedWork;
}

export const isLoaderCall = ({ name }: GroupWords): boolean =>
  TURBOPACK.loaderCall.includes(name) || TURBOPACK.loaderQueue.includes(name);

const isTimedByProbe = ({ category, name }: GroupWords): boolean =>
  category === BUILD_CATEGORY.postcssPlugin || (category === BUILD_CATEGORY.loader && !isFrameworkLoader(name));

/**
 * Where the probe is in the loaders' processes, Turbopack's calls only wait. What the probe did not see in those
 * processes, such as loading a loader, goes back to the calls that its spans leave uncovered.
 */
function loaderTime(spans: SpanReader): Map<Position, number> {
  const probed = spans.where(isTimedByProbe);
  const calls = spans.named(TURBOPACK.loaderCall);
  const processes = spans.where(
    ({ category, name }) => category === BUILD_CATEGORY.process && name === PROCESS_ROLE.loader,
  );
  const coveredIn = integralOf(
    probed.map((at) => ({ ...spans.range(at), rate: 1 })),
    (rate) => Math.min(1, rate),
  );
  const uncoveredUs = (at: Position) => Math.max(0, spans.lengthUs(at) - coveredIn(spans.range(at)));
  const unseenRate = Math.min(
    1,
    sumOf(processes, (at) => spans.ownUs('duration', at)) / (sumOf(calls, uncoveredUs) || 1),
  );
  // Turbopack's own work of sending a file to a loader, and of reading the answer, would go with the loader too.
  const handOverUs = sumOf(spans.named(TURBOPACK.loaderRule), (at) => spans.ownUs('duration', at)) / calls.length;
  return new Map([
    ...[...probed, ...spans.named(TURBOPACK.loaderQueue)].map((at) => [at, spans.ownUs('duration', at)] as const),
    ...calls.map((at) => [at, spans.ownUs('duration', at) + unseenRate * uncoveredUs(at) + handOverUs] as const),
  ]);
}

/** By group: 1 for the work that Turbopack itself did. */
export function turbopacksGroups(snapshot: Snapshot): Uint8Array {
  const { fileNaming } = modulesOf(snapshot);
  return Uint8Array.from(groupWordsOf(snapshot), ({ category, name }, group) =>
    Number(
      category !== NEXT_CATEGORY &&
        fileNaming[group] !== FILE_NAMING.recordedFile &&
        !isLoaderCall({ category, name }) &&
        !TURBOPACK.loaderRule.includes(name),
    ),
  );
}

/** Of the spans that Turbopack itself recorded, but for the `hidden` ones and all below them. */
function sumsByModule(snapshot: Snapshot, hidden: Position[]) {
  const { moduleAt, packageOfModule } = modulesOf(snapshot);
  const { whole, tree } = snapshot;
  const groups = groupsAt(snapshot);
  const columns = whole.together('duration', 'allocations', 'deallocations');
  const [{ unitsPerValue }] = columns;
  const [walls, allocated, freed] = columns.map(({ sums }) => sums);
  const isTurbopacks = turbopacksGroups(snapshot);
  const [ownUs, spanCounts, keptBytes] = [0, 0, 0].map(() => new Float64Array(packageOfModule.length));
  const add = (from: Position, to: Position) => {
    for (let at = from; at < to; at++) {
      if (isTurbopacks[groups[at]] === 0) continue;
      const module = moduleAt[at];
      ownUs[module] += (walls[at + 1] - walls[at]) / unitsPerValue;
      spanCounts[module]++;
      keptBytes[module] += allocated[at + 1] - allocated[at] - (freed[at + 1] - freed[at]);
    }
  };
  let from = ROOT + 1;
  for (const top of hidden) {
    inPieces(from, top, add);
    from = tree.after[top];
  }
  inPieces(from, tree.size, add);
  return { ownUs, spanCounts, keptBytes };
}

function tracingSlowdownOf({ store }: Snapshot, spans: SpanReader): number | undefined {
  if (!store.traits.tracingOverhead) return undefined;
  return FITTED.tracingSlowdown[spans.hasNamed([TURBOPACK.task]) ? 'ofTasks' : 'usual'];
}

/** Corrected duration divides each instant among the threads that ran, so it is a share of the wall-clock time. */
export function turbopackTime(snapshot: Snapshot, spans: SpanReader, hidden: Position[]): BundlerTime {
  const { whole, tree } = snapshot;
  const { ownUs, spanCounts, keptBytes } = sumsByModule(snapshot, hidden);
  const duration = whole.column('duration');

  // The cache is saved while later phases go on, so the build does not wait for the part of it that they outlast.
  const later = spans.inCategory(BUILD_CATEGORY.typeCheck, BUILD_CATEGORY.pageData, BUILD_CATEGORY.prerender);
  const unnoticedUs = sumOf(later.length > 0 ? spans.named(TURBOPACK.shutdown) : [], (at) => {
    const aloneUs = spans.lengthUs(at) - overlapUs([spans.range(at)], later.map(spans.range));
    return Math.max(0, duration.total(at) - aloneUs);
  });
  const isOfLargeFiles = (at: Position) => duration.total(at) >= FITTED.largeFilesUsASpan * (tree.after[at] - at);
  const [bundlingUs, bookkeepingUs] = [ownUs[BUNDLING_MODULE], Math.max(0, ownUs[WITHOUT_MODULE] - unnoticedUs)];
  ownUs.fill(0, 0, FIRST_FILE);
  return {
    ownUs,
    spanCounts,
    keptBytes,
    loaderUs: loaderTime(spans),
    tracingUs: new Map(),
    shared: {
      bundlingUs,
      bookkeepingUs,
      largeFilesUs: sumOf(spans.named(TURBOPACK.bundling).filter(isOfLargeFiles), (at) => duration.total(at)),
      sourceMapsUs: sumOf(spans.named(TURBOPACK.sourceMap), (at) => duration.self(at)),
      tracingSlowdown: tracingSlowdownOf(snapshot, spans),
      periods: spans.named([...TURBOPACK.wholeCompile, ...TURBOPACK.shutdown]).map(spans.range),
    },
  };
}

/**
 * The probe times the step that writes them. The same maps also pass through the minifier and into the cache, and each of
 * those takes about as long again: so it was in the benchmark's `source-maps` app, and in a public one.
 */
function webpackSourceMapsUs(spans: SpanReader): number {
  const writingUs = coveredUs(spans.inCategory(BUILD_CATEGORY.sourceMaps).map(spans.range));
  const delayOf = (step: string[]) => Math.min(writingUs, coveredUs(spans.named(step).map(spans.range)));
  return writingUs + delayOf(WEBPACK.minifying) + delayOf(WEBPACK.cacheWrite);
}

/**
 * Webpack has a hundred modules open at once on one thread, and their spans are mostly waiting. But a module's span ends
 * right after its work, so the time since the span before it ended is that module's, less what loaders ran in it.
 */
export function webpackTime(
  snapshot: Snapshot,
  spans: SpanReader,
  { phases, isDev }: Outline,
  hidden: Position[],
): BundlerTime {
  const { tree } = snapshot;
  const { moduleAt, packageOfModule, fileNaming } = modulesOf(snapshot);
  const { origin } = importsOf(snapshot);
  const isModule = (at: Position) => fileNaming[snapshot.group(at)] === FILE_NAMING.webpackRequest;
  const isShown = (at: Position) => !hidden.some((top) => at >= top && at < tree.after[top]);
  const loaders = spans.where(isTimedByProbe);
  const loadersRan = busyTimeOf(loaders.map((at) => ({ ...spans.range(at), busyUs: spans.busyUs(at) })));
  // A module's imports stand below it, and begin after it has ended.
  const ownEnd = (at: Position) => {
    const steps = [...childrenOf(tree, at)].filter((child) => !isModule(child));
    return steps.reduce((end, step) => Math.max(end, snapshot.end(step)), spans.ownEnd(at));
  };
  const modules = spans.named(WEBPACK.module).filter(isShown);
  const byEnd = [...modules, ...loaders]
    .map((at) => ({ at, from: snapshot.start(at), to: isModule(at) ? ownEnd(at) : snapshot.end(at) }))
    .sort((a, b) => a.to - b.to);

  const [ownUs, spanCounts] = [0, 0].map(() => new Float64Array(packageOfModule.length));
  const loaderUs = new Map(loaders.map((at) => [at, spans.busyUs(at)]));
  const isFramework = (at: Position) => isModule(at) && origin[moduleAt[at]] === ORIGIN.framework;
  byEnd.forEach(({ at, from: start, to }, index) => {
    const from = Math.max(start, byEnd[index - 1]?.to ?? start);
    const us = Math.max(0, to - from - loadersRan({ from, to }));
    const blocker =
      us > FITTED.longestFrameworkModuleUs &&
      byEnd.slice(index).find((one) => one.from <= from && !isFramework(one.at));
    const owner = blocker ? blocker.at : at;
    if (isModule(owner)) ownUs[moduleAt[owner]] += us;
    else loaderUs.set(owner, (loaderUs.get(owner) ?? 0) + us);
  });
  ownUs.fill(0, 0, FIRST_FILE);

  const compiling = isDev
    ? spans.named(WEBPACK.compilation).filter(isShown).map(spans.range)
    : phases.filter(({ name }) => name === 'compile');
  const configUs = overlapUs(compiling, spans.inCategory(BUILD_CATEGORY.configLoad).map(spans.range));
  const tracingUs = new Map(spans.named(WEBPACK.fileTracing).map((at) => [at, spans.lengthUs(at)]));
  const measuredUs = sumOf([...ownUs, ...loaderUs.values(), ...tracingUs.values(), configUs], Number);
  const bundlingUs = Math.max(0, coveredUs(compiling) - measuredUs);
  const sourceMapsUs = webpackSourceMapsUs(spans);
  const shared = { bundlingUs, bookkeepingUs: 0, largeFilesUs: 0, sourceMapsUs, periods: compiling };
  return { ownUs, spanCounts, keptBytes: null, loaderUs, tracingUs, shared };
}
