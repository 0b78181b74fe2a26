// What a recording of a whole build says: the words of its spans, and the facts that stand beside them.
// Times are microseconds from the start of the command.
import type { AppSettings } from './app-settings.ts';
import type { RecordedCode } from './recorded-code.ts';

/**
 * The categories of a recorded build's own spans. A span's name is the thing to blame, so trees and tables group by it.
 * Paths are relative to the project folder, with forward slashes.
 *
 * Self time is the time for which a Node thread was busy with the span. For the rest of its length the span waited,
 * or another had the thread. No moment of a thread is counted twice: where the probe timed Turbopack's loader
 * processes, Turbopack's `Node.js evaluation` events only wait, as do Next.js's own spans other than webpack's.
 */
export const BUILD_CATEGORY = {
  /** Top-level, named by its `PhaseName`. It only waits. */
  phase: 'phase',
  /** Top-level, named by its role. All that follow stand below one. Its self time is what none of them covers. */
  process: 'process',
  /** One reading of `next.config`, named by that file. */
  configLoad: 'config-load',
  /** Below `configLoad`, named by a script. These do not overlap, so their lengths add up, waiting included. */
  configScript: 'config-script',
  /** Named by the loader's file; its title is its input. */
  loader: 'loader',
  /** Named by the plugin's file where that is known, else by its own name; its title is its input. */
  postcssPlugin: 'postcss-plugin',
  /** Named by the file; its title is `parse` or `check`. */
  typeCheck: 'type-check',
  /** Named by the route, as in `/shop/[id]`: loading its code to learn how it renders. */
  pageData: 'page-data',
  /** Below `pageData`, named by the route: `generateStaticParams` or `getStaticPaths`. */
  staticParams: 'static-params',
  /** Named by the route; its title is the path. A worker has several open at once. */
  prerender: 'prerender',
  /** Below what asked for it, named by its URL without query or credentials. It only waits. */
  fetch: 'fetch',
  /** Below a route's span, named by the package, or the chunk of the build's output, that a worker loaded. */
  moduleLoad: 'module-load',
  /** Next.js's JavaScript file tracer, which runs beside other phases. Turbopack's has spans of its own. */
  fileTracing: 'file-tracing',
  /** Webpack writing the source maps of one compiler, which it is named by. It only waits. */
  sourceMaps: 'source-maps',
  /**
   * A sampled call, below the span that ran it, or below its caller. It is named by the function and its place, and has
   * the self time that the span above would have without it. So that span's own time is its self time and its calls'.
   */
  call: 'call',
  /** Like a `call`, below the one that it interrupted. */
  garbageCollection: 'garbage-collection',
  /**
   * The top one is a thread's heap, below its process. The others are named like calls, and are those that allocated
   * something that was alive at a reading. They have no self time, only the measure `liveHeap`.
   */
  liveHeap: 'live-heap',
  /** Below its process, at its end, named by its `DeathCause`. A recording that was cut off has none. */
  death: 'death',
} as const;

export type BuildCategory = (typeof BUILD_CATEGORY)[keyof typeof BUILD_CATEGORY];

/** The keys of those spans' arguments. */
export const BUILD_ARGUMENT = {
  /** Shown after the span's name. */
  title: 'name',
  /**
   * The file that the work was for: a loader's or plugin's input, a checked file, a script, a route's page file. A
   * call has one if its function is the user's own.
   */
  file: 'file',
  /** Of a call: its function's file and line, as in `lib/posts.js:12`. */
  location: 'location',
  /** Of a route: `app` or `pages`. */
  router: 'router',
  /** Of a PostCSS plugin: the name that it gives itself. */
  plugin: 'plugin',
  /** Of a package's script in `next.config`: the config's file. */
  importer: 'importer',
  /** Bytes by which the JavaScript heap grew while the span itself ran, if that is 1 MB or more. */
  heapGrowth: 'heap growth',
  /** `true` if its process ended first. */
  unfinished: 'unfinished',
  /** Of a process: its index in `RecordedBuild.processes`. */
  process: 'process',
  pid: 'pid',
} as const;

/** A phase can come more than once. `start` and `finish` are all before and after the others; `serve` is `next dev`. */
export type PhaseName =
  | 'start'
  | 'config'
  | 'compile'
  | 'after compile'
  | 'type check'
  | 'lint'
  | 'page data'
  | 'prerender'
  | 'file tracing'
  | 'finish'
  | 'serve';

export interface BuildPhase {
  name: PhaseName;
  from: number;
  to: number;
}

/** Any other process has its program's name for a role, such as `npm`, `sh` or `git`. */
export const PROCESS_ROLE = {
  next: 'Next.js',
  devServer: 'dev server',
  /** Runs webpack loaders and PostCSS for Turbopack. */
  loader: 'loader',
  webpack: 'webpack worker',
  turbopack: 'Turbopack worker',
  typeChecker: 'type checker',
  linter: 'linter',
  /** Collects page data and prerenders. */
  staticWorker: 'static worker',
  fileTracer: 'file tracer',
  minifier: 'minifier',
  worker: 'worker',
} as const;

/** Any other role is only a program's name. */
export const isKnownRole = (role: string): boolean => Object.values<string>(PROCESS_ROLE).includes(role);
/** Of a process that showed no command line of its own. */
export const UNKNOWN_ROLE = 'unknown';

/** One of the two is null. */
export interface ExitStatus {
  status: number | null;
  signal: string | null;
}

export interface BuildProcess {
  /** Its index in `RecordedBuild.processes`. Unlike a pid, it is never used twice. */
  id: number;
  pid: number;
  parent: number | null;
  role: string;
  /** The script of `package.json` that it is part of, such as `prebuild`. */
  script: string | null;
  /** The file that Node was started with, if that is one of the user's. */
  mainFile: string | null;
  from: number;
  /** The latest time known, while it is `running`. */
  to: number;
  /** It had not ended when the recording did. */
  running: boolean;
  /** Null if nobody saw how it ended. */
  exit: ExitStatus | null;
  /** Another process of the build told it to end, as Next.js does with workers that it has finished with. */
  dismissed: boolean;
  /** By the system's count, over all its threads. */
  cpuUs: number | null;
  /** How long its main thread was ready to run, and had no core. Linux only. */
  waitedForCoreUs: number | null;
  peakResidentBytes: number | null;
  peakResidentAt: number | null;
  /** Of the JavaScript heap; null without the probe. */
  peakHeapBytes: number | null;
  heapLimitBytes: number | null;
  /** How long garbage collection held up its threads. Null without call stacks. */
  collectingUs: number | null;
}

/**
 * `heap limit`: V8 gave up. `out of memory`: the kernel killed it, and says that it was for memory. `killed`: SIGKILL
 * from outside the build, not known to be for memory. `crashed`: another fatal signal. `cut off`: the recording stops
 * short, and this was its largest process; if the recorder is not still running, everything was killed at once.
 */
export type DeathCause = 'heap limit' | 'out of memory' | 'killed' | 'crashed' | 'cut off';

export interface BuildWork {
  category: BuildCategory;
  name: string;
  /** As `BUILD_ARGUMENT.file`. */
  file: string | null;
}

export interface BuildDeath {
  process: number;
  at: number;
  cause: DeathCause;
  /** The process's own, at their highest. */
  residentBytes: number | null;
  heapBytes: number | null;
  /** The limit that it met or, if the cause does not say, was nearest to. The last two are for all processes together. */
  limit: { kind: 'heap' | 'container' | 'machine'; bytes: number } | null;
  /** Whether memory is the certain or the likely reason. */
  forMemory: boolean;
  phase: PhaseName | null;
  /** What it was working on. Of several open routes, the one that grew the heap, else the one that was running. */
  work: BuildWork | null;
}

/** The share of time in which some task was stalled for memory; the share of memory in use; macOS's own level. */
export const PRESSURE_MEASURES = ['stalled', 'used', 'macos'] as const;
export type PressureMeasure = (typeof PRESSURE_MEASURES)[number];
/** From about here on, a machine is short of memory. A trace that does not name its measure is held to the lowest. */
export const HIGH_PRESSURE: Record<PressureMeasure, number> = { stalled: 10, used: 90, macos: 80 };

/** What cannot be read on a system is null. Amounts are for the time of the recording. */
export interface BuildMachine {
  cores: number;
  memoryBytes: number;
  /** The cgroup's tightest, if it is below the machine's memory. */
  memoryLimitBytes: number | null;
  /** In cores. */
  cpuQuota: number | null;
  /** The share of the quota's periods in which the build was stopped, 0 to 1, and for how long, summed over cores. */
  throttledShare: number | null;
  throttledUs: number | null;
  /** How long some task was stalled for memory, from the pressure figures of the cgroup, else of the machine. */
  memoryStallUs: number | null;
  /** The most that the build's processes had in swap at once. */
  peakSwapBytes: number | null;
  /** CPU time that the machine gave to anything but the build, or that its host took. */
  otherCpuUs: number | null;
  /** What the recorder's samples of pressure are: of the container if there is a `memoryLimitBytes`. */
  pressureMeasure: PressureMeasure | null;
}

export interface ResidentPeak {
  bytes: number;
  at: number;
  /** What each process held at that moment, largest first. */
  processes: { process: number; bytes: number }[];
}

/** Of a recording; or of a project folder's two traces joined, which has only phases, a version and a bundler. */
export interface RecordedBuild {
  /** Without any word that could be a secret. Null if it was not recorded. */
  command: string | null;
  /** When the command was started, by `Date.now`. */
  startedAtMs: number | null;
  /** The app's folder, absolute. */
  folder: string | null;
  nextVersion: string | null;
  bundler: 'turbopack' | 'webpack' | 'rspack' | null;
  mode: 'build' | 'dev' | null;
  /** Whether the probe reported from inside Next.js. */
  probed: boolean;
  /** So far, while the command runs. */
  wallUs: number;
  /** Null while it runs, or if the recorder was killed. */
  exit: ExitStatus | null;
  /** In order, covering 0 to `wallUs`. Empty if nothing tells of them. */
  phases: BuildPhase[];
  /** In order of appearance. */
  processes: BuildProcess[];
  /** The index in `processes` of `next build` or `next dev` itself, whatever started it. */
  nextProcess: number | null;
  /** In order of time. A build can outlive a death, when Next.js starts another worker. */
  deaths: BuildDeath[];
  peak: ResidentPeak | null;
  /** What all processes together may hold: the container's limit, else the machine's memory. */
  limitBytes: number | null;
  machine: BuildMachine | null;
  settings: AppSettings;
  code: RecordedCode;
  /** Whole sentences about detail that is missing, and why. */
  notes: string[];
}

/** Aligned index by index. Each point is the moment of a run of samples at which `total` was highest. */
export interface ProcessMemorySeries {
  time: Float64Array;
  /** The sum of the processes' `resident`. */
  total: Float64Array;
  /** Those that lived in the range. NaN outside a process's life; `heap` is null without the probe. */
  processes: { process: number; resident: Float64Array; heap: Float64Array | null }[];
}
