// Reads any Next.js input into a `Build`.
import {
  type BuildPeak,
  type HeavySpans,
  NO_RECORDED_CODE,
  type RecordedBuild,
  UNKNOWN_SETTINGS,
} from '../../trace-store/protocol/index.ts';
import { groupsAt } from '../../trace-store/queries/groups.ts';
import { FIRST_FILE, modulesOf } from '../../trace-store/queries/modules/modules.ts';
import { whyPartial } from '../../trace-store/queries/partial.ts';
import { remembered } from '../../trace-store/queries/remembered.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import { coveredUs } from '../periods.ts';
import type { Build, Bundler, Death, Detail, Module, Restart } from './build.ts';
import { turbopackTime, webpackTime } from './bundler-time.ts';
import { cacheUseOf } from './cache.ts';
import { editsOf } from './edits.ts';
import { rises } from './findings/rises.ts';
import { missingNames } from './missing-names.ts';
import { decisiveExit, outcomeOf } from './outcome.ts';
import { type Outline, outlineOf } from './outline.ts';
import { pageLoadsOf } from './page-loads.ts';
import { placedCode } from './placed-code.ts';
import { RecordedGraph } from './read-import-graph.ts';
import { type ReadModules, readModules } from './read-modules.ts';
import { loaderName, type ReadWork, readWork } from './read-work.ts';
import { NEXT, TURBOPACK, WEBPACK } from './span-names.ts';
import { SpanReader } from './span-reader.ts';
import { unwrittenImports } from './unwritten-imports.ts';

const HEAVIEST_GROUPS = 5;

function peakOf({ peak, processes, limitBytes }: RecordedBuild): BuildPeak | null {
  if (!peak) return null;
  const held = peak.processes.map(({ process, bytes }) => ({ role: processes[process].role, residentBytes: bytes }));
  return { residentBytes: peak.bytes, at: peak.at, limitBytes, processes: held };
}

function processPeakOf({ store: { samples, recordedSamples } }: Snapshot): Build['processPeak'] {
  const footprint = samples.peak('footprint');
  const peak = footprint ?? samples.peak('memory');
  const kind = footprint || recordedSamples.supplyMemory ? 'resident' : 'heap';
  return peak && { bytes: peak.value, at: peak.time, kind };
}

const deathsOf = ({ deaths, processes }: RecordedBuild): Death[] =>
  deaths.map((death) => {
    const { role, exit } = processes[death.process];
    return { ...death, role, signal: exit?.signal ?? null };
  });

const restartsOf = (spans: SpanReader): Restart[] =>
  spans.named(NEXT.memoryRestart).map((span) => ({
    at: spans.range(span).from,
    heapBytes: Number(spans.argument(span, 'memory.heapUsed')) || null,
    limitBytes: Number(spans.argument(span, 'memory.heapSizeLimit')) || null,
  }));

function detailsOf({ input, recorded, tracedBundler }: Outline): Detail[] {
  const isShown: Record<Detail, boolean> = {
    modules: tracedBundler !== null,
    loaders: tracedBundler !== null || recorded?.probed === true,
    steps: input === 'recording' || input === 'nextjs',
    node: input === 'recording' && recorded?.probed === true,
    stacks: input === 'recording' && (recorded?.code.times.length ?? 0) > 0,
    system: input === 'recording',
  };
  return (Object.keys(isShown) as Detail[]).filter((detail) => isShown[detail]);
}

function bundlerOf(spans: SpanReader, { recorded, tracedBundler }: Outline): Bundler | null {
  const [build] = spans.named(NEXT.build);
  const tagged = (['turbopack', 'webpack', 'rspack'] as const).find(
    (name) => build !== undefined && spans.argument(build, 'bundler') === name,
  );
  return recorded?.bundler ?? tagged ?? tracedBundler;
}

/** A dev server is active while it starts, compiles or answers a request. */
function activeUsOf(snapshot: Snapshot, spans: SpanReader, { isDev, range, tracedBundler }: Outline): number {
  if (!isDev) return range.to - range.from;
  if (tracedBundler === 'turbopack') return snapshot.whole.column('duration').total(ROOT);
  // Next.js hangs all that it does later below the span of its start, so that one counts only for its own length.
  const starting = spans.named(NEXT.devStart).map((span) => ({ from: snapshot.start(span), to: spans.ownEnd(span) }));
  return coveredUs([...starting, ...spans.named(NEXT.devWork).map(spans.range)]);
}

function heaviestGroups(snapshot: Snapshot, spans: SpanReader): HeavySpans[] {
  const { labels } = snapshot.store;
  const { moduleAt } = modulesOf(snapshot);
  const groups = groupsAt(snapshot);
  const [{ sums, unitsPerValue }] = snapshot.whole.together('duration');
  const [units, counts, unitsWithModules] = [0, 0, 0].map(() => new Float64Array(labels.groupCount));
  for (let span = ROOT + 1; span < groups.length; span++) {
    unitsWithModules[groups[span]] += sums[span + 1] - sums[span];
    if (moduleAt[span] >= FIRST_FILE) continue;
    units[groups[span]] += sums[span + 1] - sums[span];
    counts[groups[span]]++;
  }
  return [...units.keys()]
    .filter(
      (group) => units[group] > 0 && !spans.isRecorded(group) && !WEBPACK.outer.test(labels.groupName(group).title),
    )
    .sort((a, b) => units[b] - units[a])
    .slice(0, HEAVIEST_GROUPS)
    .map((id) => ({
      ...labels.groupName(id),
      count: counts[id],
      wallUs: units[id] / unitsPerValue,
      evidence: { subject: { kind: 'group', id, detail: 0 }, node: null, range: null },
      shown: { us: unitsWithModules[id] / unitsPerValue, by: 'duration' },
    }));
}

/** React is compiled for the browser in any build, unless it comes from the cache or the build stops before that. */
function hasAllModules(snapshot: Snapshot, spans: SpanReader, outline: Outline, [framework]: Module[]): boolean {
  const { isDev, phases, tracedBundler } = outline;
  if (isDev || whyPartial(snapshot.store) !== null || !framework.layers.includes('browser')) return false;
  const hasGoneOn = phases.some(({ name }) => name === 'page data');
  return hasGoneOn || (tracedBundler === 'turbopack' && spans.named(TURBOPACK.wholeCompile).some(spans.hasEnded));
}

export interface ReadBuild extends Pick<ReadModules, 'idOf'>, Pick<ReadWork, 'spanOf'> {
  build: Build;
}

export const readBuild = remembered((snapshot: Snapshot): ReadBuild => {
  const spans = new SpanReader(snapshot);
  const outline = outlineOf(snapshot, spans);
  const { input, recorded, range, nextVersion, isDev, phases, tracedBundler } = outline;
  const edits = isDev ? editsOf(snapshot, spans) : [];
  const editSpans = edits.map(({ span }) => span);
  const time =
    tracedBundler === 'webpack'
      ? webpackTime(snapshot, spans, outline, editSpans)
      : turbopackTime(snapshot, spans, editSpans);
  const { imports } = snapshot.store.build;
  const graph = imports && new RecordedGraph(snapshot, imports);
  const { modules, idOf } = readModules(snapshot, spans, outline, time, graph?.viaPackages);
  const isWhole = hasAllModules(snapshot, spans, outline, modules);
  const { work, spanOf } = readWork(snapshot, spans, time, edits, idOf);
  // Where Spanscope itself stopped reading, the end of the build is unknown.
  const outcome = snapshot.store.stoppedAt && !outline.exit ? null : outcomeOf(spans, outline);
  const peak = recorded && peakOf(recorded);
  const settings = recorded?.settings ?? UNKNOWN_SETTINGS;
  const loaders = Object.entries(settings.loaders).map(([path, facts]) => [loaderName(snapshot, path), facts]);
  const cameToItsEnd = !isDev && (outcome ?? 'succeeded') === 'succeeded' && whyPartial(snapshot.store) === null;
  const build: Build = {
    input,
    shows: detailsOf(outline),
    command: recorded?.command ?? null,
    nextVersion,
    bundler: bundlerOf(spans, outline),
    isDev,
    outcome,
    exit: (recorded && !isDev && decisiveExit(recorded)) || outline.exit,
    range,
    activeUs: activeUsOf(snapshot, spans, outline),
    phases,
    settings: { ...settings, loaders: Object.fromEntries(loaders) },
    modules,
    shared: time.shared,
    cache: cacheUseOf(spans, outline),
    importGraph: graph?.withModules(modules, idOf, isWhole || isDev),
    hasAllModules: isWhole,
    unwrittenImports: unwrittenImports(modules, work, snapshot.store.build.projectFolder),
    work,
    processes: (recorded?.processes ?? []).map(({ role, from, to, peakHeapBytes, heapLimitBytes }) => ({
      role,
      from,
      to,
      peakHeapBytes,
      heapLimitBytes,
    })),
    code: recorded ? placedCode(recorded) : NO_RECORDED_CODE,
    pageLoads: isDev ? pageLoadsOf(snapshot, spans, { modules, idOf }, work) : undefined,
    deaths: recorded ? deathsOf(recorded) : [],
    restarts: restartsOf(spans),
    peak,
    processPeak: peak ? null : processPeakOf(snapshot),
    rises: rises(snapshot, null),
    machine: recorded?.machine ?? null,
    heaviestGroups: heaviestGroups(snapshot, spans),
    notes: [...(recorded?.notes ?? []), ...(cameToItsEnd ? missingNames(spans, outline) : [])],
  };
  return { build, idOf, spanOf };
});
