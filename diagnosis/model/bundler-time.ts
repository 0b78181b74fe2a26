// What a bundler's spans measure: the wall-clock time of each module and loader, and that of the work they all share.

import { sumOf } from '../../trace-store/base/lists.ts';
import { BUILD_CATEGORY, PROCESS_ROLE } from '../../trace-store/protocol/index.ts';
import { type GroupWords, groupsAt, groupWordsOf } from '../../trace-store/queries/groups.ts';
import {
  BUNDLING_MODULE,
  FIRST_FILE,
  modulesOf,
  SAYS,
  WITHOUT_MODULE,
} from '../../trace-store/queries/modules/modules.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { childrenOf, ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import { inPieces } from '../../trace-store/store/snapshot/workspace.ts';
import { busyTimeOf } from '../costs/thread-time.ts';
import { coveredUs, integralOf, overlapUs } from '../periods.ts';
import { importsOf, ORIGIN } from './imports.ts';
import type { Outline } from './outline.ts';
import type { SpanReader } from './span-reader.ts';

export interface BundlerTime {
  /** By module, without its loaders. */
  ownUs: Float64Array;
  spanCounts: Float64Array;
  /** By module: allocated less freed. Null if the trace has no heap figures. */
  keptBytes: Float64Array | null;
  /** By the span of a loader or a PostCSS plugin. */
  loaderUs: Map<Position, number>;
  /** Shared work that grows with the amount of code, and shared work that grows with the number of modules. */
  bundlingUs: number;
  bookkeepingUs: number;
  /** The part of the bundling that was of few modules and still took long, and so of large files. */
  largeFilesUs: number;
}

/** Turbopack's account of a call into a loader's process. */
export const NODE_EVALUATION = 'Node.js evaluation';
/** The wait for a free process before it. Up to Next.js 16.3, the trace does not mark it as waiting. */
const NODE_QUEUE = 'Node.js operation';

export const isLoaderCall = ({ name }: GroupWords): boolean => name === NODE_EVALUATION || name === NODE_QUEUE;
/** Next.js's loaders are part of compiling a module, except for Babel. Its copy of sass-loader is elsewhere. */
const BUILT_IN_LOADER = /(^|\/)next\/dist\/build\/(?!babel)/;

const isTimedByProbe = ({ category, name }: GroupWords): boolean =>
  category === BUILD_CATEGORY.postcssPlugin || (category === BUILD_CATEGORY.loader && !BUILT_IN_LOADER.test(name));

/**
 * Where the probe is in the loaders' processes, Turbopack's calls only wait. What the probe did not see in those
 * processes, such as loading a loader, goes back to the calls that its spans leave uncovered.
 */
function loaderTime({ whole }: Snapshot, spans: SpanReader): Map<Position, number> {
  const duration = whole.column('duration');
  const probed = spans.where(isTimedByProbe);
  const calls = spans.named(NODE_EVALUATION);
  const processes = spans.where(
    ({ category, name }) => category === BUILD_CATEGORY.process && name === PROCESS_ROLE.loader,
  );
  const coveredIn = integralOf(
    probed.map((at) => ({ ...spans.range(at), rate: 1 })),
    (rate) => Math.min(1, rate),
  );
  const uncoveredUs = (at: Position) => Math.max(0, spans.lengthUs(at) - coveredIn(spans.range(at)));
  const unseenRate = Math.min(1, sumOf(processes, (at) => duration.self(at)) / (sumOf(calls, uncoveredUs) || 1));
  return new Map([
    ...[...probed, ...spans.named(NODE_QUEUE)].map((at) => [at, duration.self(at)] as const),
    ...calls.map((at) => [at, duration.self(at) + unseenRate * uncoveredUs(at)] as const),
  ]);
}

/** Bundling has a span or more for each module, and an ordinary module takes a millisecond. */
const LARGE_FILES_US_A_SPAN = 40e3;

/** Of the spans that Turbopack itself recorded, but for the `hidden` ones and all below them. */
function sumsByModule(snapshot: Snapshot, hidden: Position[]) {
  const { moduleAt, packageOfModule, says } = modulesOf(snapshot);
  const { whole, tree } = snapshot;
  const groups = groupsAt(snapshot);
  const columns = whole.together('duration', 'allocations', 'deallocations');
  const [{ unitsPerValue }] = columns;
  const [walls, allocated, freed] = columns.map(({ sums }) => sums);
  const isTurbopacks = Uint8Array.from(groupWordsOf(snapshot), ({ category, name }, group) =>
    Number(category !== 'nextjs' && says[group] !== SAYS.recordedFile && !isLoaderCall({ category, name })),
  );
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

/** Corrected duration divides each instant among the threads that ran, so it is a share of the wall-clock time. */
export function turbopackTime(snapshot: Snapshot, spans: SpanReader, hidden: Position[]): BundlerTime {
  const { whole, tree } = snapshot;
  const { ownUs, spanCounts, keptBytes } = sumsByModule(snapshot, hidden);
  const duration = whole.column('duration');

  // The cache is saved while later phases go on, so the build does not wait for the part of it that they outlast.
  const later = spans.inCategory(BUILD_CATEGORY.typeCheck, BUILD_CATEGORY.pageData, BUILD_CATEGORY.prerender);
  const unnoticedUs = sumOf(later.length > 0 ? spans.named('shutdown project') : [], (at) => {
    const aloneUs = spans.lengthUs(at) - overlapUs([spans.range(at)], later.map(spans.range));
    return Math.max(0, duration.total(at) - aloneUs);
  });
  const isOfLargeFiles = (at: Position) => duration.total(at) >= LARGE_FILES_US_A_SPAN * (tree.after[at] - at);
  const [bundlingUs, bookkeepingUs] = [ownUs[BUNDLING_MODULE], Math.max(0, ownUs[WITHOUT_MODULE] - unnoticedUs)];
  ownUs.fill(0, 0, FIRST_FILE);
  return {
    ownUs,
    spanCounts,
    keptBytes,
    loaderUs: loaderTime(snapshot, spans),
    bundlingUs,
    bookkeepingUs,
    largeFilesUs: sumOf(spans.named('chunking').filter(isOfLargeFiles), (at) => duration.total(at)),
  };
}

/** By position. Unlike a span's end, it leaves out the children. */
function lastIntervalEnds({ tree, stretches, ticksPerUs }: Snapshot): Float64Array {
  const ends = new Float64Array(tree.size + 1);
  for (const { spans, origin, columns } of stretches) {
    columns.endPlusOne?.forEach((endPlusOne, row) => {
      const at = tree.position[spans[row]];
      if (endPlusOne > 0) ends[at] = Math.max(ends[at], (origin + endPlusOne - 1) / ticksPerUs);
    });
  }
  return ends;
}

/** No module of the framework holds the thread for so long. */
const LONG_BLOCK_US = 2e6;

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
  const { tree, whole } = snapshot;
  const { moduleAt, packageOfModule, says } = modulesOf(snapshot);
  const { origin } = importsOf(snapshot);
  const isModule = (at: Position) => says[snapshot.group(at)] === SAYS.webpackRequest;
  const isShown = (at: Position) => !hidden.some((top) => at >= top && at < tree.after[top]);
  const loaders = spans.where(isTimedByProbe);
  const loadersRan = busyTimeOf(spans, loaders);
  const lastRan = lastIntervalEnds(snapshot);
  // A module's imports stand below it, and begin after it has ended.
  const ownEnd = (at: Position) => {
    const steps = [...childrenOf(tree, at)].filter((child) => !isModule(child));
    return steps.reduce((end, step) => Math.max(end, snapshot.end(step)), Math.max(snapshot.start(at), lastRan[at]));
  };
  const modules = spans.where(({ name }) => name.startsWith('build-module')).filter(isShown);
  const byEnd = [...modules, ...loaders]
    .map((at) => ({ at, from: snapshot.start(at), to: isModule(at) ? ownEnd(at) : snapshot.end(at) }))
    .sort((a, b) => a.to - b.to);

  const [ownUs, spanCounts] = [0, 0].map(() => new Float64Array(packageOfModule.length));
  const loaderUs = new Map(loaders.map((at) => [at, whole.column('cpu').self(at)]));
  const isFramework = (at: Position) => isModule(at) && origin[moduleAt[at]] === ORIGIN.framework;
  byEnd.forEach(({ at, from: start, to }, index) => {
    const from = Math.max(start, byEnd[index - 1]?.to ?? start);
    const us = Math.max(0, to - from - loadersRan({ from, to }));
    const blocker = us > LONG_BLOCK_US && byEnd.slice(index).find((one) => one.from <= from && !isFramework(one.at));
    const owner = blocker ? blocker.at : at;
    if (isModule(owner)) ownUs[moduleAt[owner]] += us;
    else loaderUs.set(owner, (loaderUs.get(owner) ?? 0) + us);
  });
  ownUs.fill(0, 0, FIRST_FILE);

  const compiling = isDev
    ? spans.named('webpack-compilation').filter(isShown).map(spans.range)
    : phases.filter(({ name }) => name === 'compile' || name === 'file tracing');
  const configUs = overlapUs(compiling, spans.inCategory(BUILD_CATEGORY.configLoad).map(spans.range));
  const measuredUs = sumOf(ownUs, Number) + sumOf(loaderUs.values(), Number) + configUs;
  const bundlingUs = Math.max(0, coveredUs(compiling) - measuredUs);
  return { ownUs, spanCounts, keptBytes: null, loaderUs, bundlingUs, bookkeepingUs: 0, largeFilesUs: 0 };
}
