// A build as plain data: all that costs, rules and remedies may know about it. It can be written as JSON, which is how
// the tests keep real builds. Times are microseconds on the trace's clock, and paths start at the app's folder.
import { sumOf } from '../../trace-store/base/lists.ts';
import type {
  AppSettings,
  BuildDeath,
  BuildMachine,
  BuildPhase,
  BuildProcess,
  CacheVerdict,
  Explanation,
  FoundCache,
  HeavySpans,
  NodeId,
  PhaseName,
  RecordedCode,
  RecordedImports,
  TimePart,
  TimeRange,
} from '../../trace-store/protocol/index.ts';

export type Bundler = 'turbopack' | 'webpack' | 'rspack';

/**
 * What an input can show:
 * - `modules`: the time of each module, and who imported it first.
 * - `loaders`: the time of loaders and PostCSS, from the bundler's trace or from the probe.
 * - `steps`: the phases of the whole build, and not only the compiling.
 * - `node`: what ran inside Node: each route, loader, checked file and script.
 * - `stacks`: the functions that ran there, what they waited for and what they kept.
 * - `system`: the processes, their deaths, and the machine.
 */
export type Detail = 'modules' | 'loaders' | 'steps' | 'node' | 'stacks' | 'system';

/** Where a module runs. A client component is compiled for the `browser`, and for `ssr` on the server. */
export type Layer = 'browser' | 'ssr' | 'edge' | 'app server';

/**
 * How the bundler used a file. `traced` is code that it only followed to list the files that a server needs, `copied`
 * is a plain file on that list, and `mentioned` is a file that only some other work named.
 */
export type ModuleUse = 'bundled' | 'traced' | 'copied' | 'mentioned';

/**
 * One file, or many that no rule needs to tell apart, such as the small files of a package that came in through one
 * import. Each of the user's own source files stands alone.
 */
export interface Module {
  /** Its index in `Build.modules`, where it comes after its importer. */
  id: number;
  /** Of the first file, if it stands for many. A package's file starts with the package's name. */
  path: string;
  fileCount: number;
  origin: 'framework' | 'own' | 'package';
  package: string | null;
  use: ModuleUse;
  isScript: boolean;
  /** Known for packages only. */
  layers: Layer[];
  /** The first module that imported it. */
  importer: number | null;
  /** The nearest of the user's source files on its chain of importers, which may be itself. */
  ownFile: number | null;
  /** The package that the user's code imports, and that brought this one in. */
  viaPackage: string | null;
  /** It imports files by a pattern, as in ``import(`./${name}`)``. */
  hasImportPattern: boolean;
  /** The bundler's time on it, without loaders and without the work that all modules share. */
  ownUs: number;
  spanCount: number;
  /** Allocated less freed. Null if the trace has no heap figures. */
  keptBytes: number | null;
}

export interface GraphImport {
  /** An index in `ImportGraph.files`. */
  file: number;
  /** Null if only the bundler's trace shows the import. */
  line: number | null;
  /** An `import *` that is used as a whole, so that nothing can be left out. */
  isNamespace: boolean;
}

/** A barrel file can be two of these, as `RecordedImports` explains. */
export interface GraphFile extends Pick<Module, 'path' | 'package'> {
  /** An index in `ImportGraph.copies`. */
  copy: number | null;
  /** The module that stands for it. Null if the trace does not have it. */
  module: number | null;
  /** Next.js itself imports it. */
  isEntry: boolean;
  imports: GraphImport[];
}

export type PackageCopy = RecordedImports['packages'][number];

export interface ImportGraph {
  files: GraphFile[];
  copies: PackageCopy[];
}

/** The bundler's work that belongs to no single module. */
export interface SharedWork {
  /** It grows with the amount of code. */
  bundlingUs: number;
  /** The part of the bundling that was of few modules and still took long, and so was of large files. */
  largeFilesUs: number;
  /** It grows with the number of modules: the module graph, writing the output and saving the cache. */
  bookkeepingUs: number;
  /** The part of all its work, on modules too, that went into writing source maps. */
  sourceMapsUs: number;
  /** How many times as long all its work, on modules too, took for being traced. Absent if tracing cost it nothing. */
  tracingSlowdown?: number;
  /** When the bundler was at work. */
  periods: TimeRange[];
}

export type WorkKind =
  | 'process'
  | 'config-load'
  | 'config-script'
  | 'loader'
  | 'postcss-plugin'
  | 'type-check'
  | 'page-data'
  | 'static-params'
  | 'prerender'
  | 'module-load'
  | 'fetch'
  | 'file-tracing'
  | 'route-compile'
  | 'edit'
  | 'death';

export interface Script {
  /** In `package.json`. */
  name: string | null;
  /** What it starts: one of the user's files, or else a program. */
  program: string;
  isOwn: boolean;
  /** It and all below it, as indexes in `Build.processes`. */
  processes: number[];
}

/** The name of the work of all PostCSS plugins, where the trace does not tell them apart. */
export const ALL_OF_POSTCSS = 'PostCSS';

/** Something other than a module that took time. */
export interface Work extends TimeRange {
  /** Its index in `Build.work`, where it comes after its parent. */
  id: number;
  kind: WorkKind;
  /** The thing to blame: a route, a file, a loader, a process's role or the address of a fetch. */
  name: string;
  parent: number | null;
  /** The work of the kind `process` that it ran in. */
  process: number | null;
  /** How long its thread was busy with it, and not with its children. */
  busyUs: number;
  /** Its share of the clock, where the bundler's trace tells that. */
  measuredUs?: number;
  /** A loader or plugin that is one of the user's own files. */
  isOwn?: boolean;
  /** A loader's input, or a route's page file. */
  file?: string;
  /** The path that was prerendered; for type checking, `parse` or `check`. */
  title?: string;
  router?: 'app' | 'pages';
  /** The config file that loads a package's script. */
  importer?: string;
  heapGrowthBytes?: number;
  /** Of a process that runs before or after Next.js, and not as part of another such. */
  script?: Script;
  /** What an edit in `next dev` made the bundler do. */
  setOff?: { ownFileUs: number; otherFiles: number; loaderCalls: number; modules: number[] };
  /** Its span, for the window. */
  node: NodeId;
}

/** A request that `next dev` answered, with the compiling that came before it. */
export interface PageLoad extends TimeRange {
  /** Its route, or else its path. */
  name: string;
  /** They add up to its length. Only the slowest page loads have any. */
  parts: TimePart[];
}

export interface Death extends BuildDeath {
  role: string;
  signal: string | null;
}

/** `next dev` starts its server anew when the heap is nearly full. */
export interface Restart {
  at: number;
  heapBytes: number | null;
  limitBytes: number | null;
}

/** The bundler's cache on disk. Under webpack, `bytes` is of all its caches, and the rest is of the largest. */
export interface CacheUse extends FoundCache, Pick<CacheVerdict, 'compileUs' | 'writingUs'> {
  /** Of the scripts that Turbopack read, those that it compiled again. Both are 0 unless it opened a cache. */
  scripts: { read: number; compiled: number };
}

export interface Build
  extends Pick<Explanation, 'input' | 'nextVersion' | 'outcome' | 'exit' | 'peak' | 'processPeak' | 'rises'> {
  shows: Detail[];
  /** Null without a recording. */
  command: string | null;
  bundler: Bundler | null;
  isDev: boolean;
  range: TimeRange;
  /** How much of `range` anything was going on. It is less than all of it only for a dev server. */
  activeUs: number;
  phases: BuildPhase[];
  settings: AppSettings;
  /** The first is the framework. */
  modules: Module[];
  /** Every import, where `modules` have only the first of each. Only a finished recording has it. */
  importGraph?: ImportGraph;
  shared: SharedWork;
  /** Null if the input cannot tell. */
  cache: CacheUse | null;
  /** The trace has every module of the app, the browser's too: none came from a cache, and compiling came to its end. */
  hasAllModules: boolean;
  /** Heavy packages that a file gets without naming them, as when a loader adds the import. */
  unwrittenImports: { file: string; package: string }[];
  work: Work[];
  processes: Pick<BuildProcess, 'role' | 'from' | 'to' | 'peakHeapBytes' | 'heapLimitBytes'>[];
  /** What the sampled call stacks show. */
  code: RecordedCode;
  /** Only `next dev` has them. */
  pageLoads?: PageLoad[];
  deaths: Death[];
  restarts: Restart[];
  machine: BuildMachine | null;
  /** The groups of spans that ran longest outside any module. */
  heaviestGroups: HeavySpans[];
  /** Whole sentences about detail that is missing, and why. */
  notes: string[];
}

export const workOf = ({ work }: Pick<Build, 'work'>, ...kinds: WorkKind[]): Work[] =>
  work.filter(({ kind }) => kinds.includes(kind));

export const phaseUs = ({ phases }: Build, wanted: PhaseName): number =>
  sumOf(phases, ({ name, from, to }) => (name === wanted ? to - from : 0));

export const fileCountOf = (modules: Module[]): number => sumOf(modules, ({ fileCount }) => fileCount);

/** The nearest work that passes the test, going up from `start`, which may be the one. */
export function workAbove({ work }: Build, start: Work, wanted: (work: Work) => boolean): Work | null {
  let found = start;
  while (!wanted(found)) {
    if (found.parent === null) return null;
    found = work[found.parent];
  }
  return found;
}

/** The route that the work was done for, if any. */
export const routeOfWork = (build: Build, work: Work): string | null =>
  workAbove(build, work, ({ kind }) => kind === 'page-data' || kind === 'prerender')?.name ?? null;

/** These, and all the work below them. */
export function withWorkBelow({ work }: Build, tops: Work[]): Work[] {
  const ids = new Set(tops.map(({ id }) => id));
  return work.filter(({ id, parent }) => ids.has(id) || (parent !== null && ids.has(parent) && ids.add(id)));
}

/** Null if the trace does not say which version of Next.js wrote it. */
export const isNextAtLeast = ({ nextVersion }: Build, major: number, minor = 0): boolean | null =>
  isAtLeast(nextVersion, major, minor);

export function isAtLeast(version: string | null, major: number, minor = 0): boolean | null {
  const [, first, second] = /^(\d+)\.(\d+)/.exec(version ?? '')?.map(Number) ?? [];
  return first === undefined ? null : first > major || (first === major && second >= minor);
}
