// The lines of JSON in a recording's `events` frames, for the recorder, the probe and the reader alike.
// docs/internals/recorder.md describes them. Every event has a `type`, and a time `at` in microseconds from the command's start.
// Others import only its types, so that zod is loaded when a recording is read, and never into a build.
import * as z from 'zod/mini';
import { CACHE_FINDINGS } from '../../protocol/recorded-cache.ts';
import { WAIT_KINDS } from '../../protocol/recorded-code.ts';

/** 35 years in microseconds, or a petabyte; anything larger is damage. */
export const LARGEST_AMOUNT = 2 ** 50;

const change = z.number().check(z.gte(-LARGEST_AMOUNT), z.lte(LARGEST_AMOUNT));
const amount = z.number().check(z.gte(0), z.lte(LARGEST_AMOUNT));
const text = z.string();
const flag = z.boolean();
const maybe = z.nullish;
/** A later writer may add columns to a row. */
const further = z.unknown();

/** Thread 0, or none, is a process's main thread. */
const THREAD = { pid: amount, thread: maybe(amount) };
/** Ids are a thread's own, from 1. As a parent, and in `ran`, 0 is the process itself. */
const WORK = z.object({
  id: amount,
  parent: amount,
  from: amount,
  category: text,
  name: text,
  args: maybe(z.record(text, text)),
});

/** A function's name, its file, a line from 1, and its package or module of Node unless the code is the user's own. */
const FRAME = z.tuple([text, text, z.nullable(amount), z.nullable(text)], further);
/** Each stack lists indexes of `places`, outermost first. The event's other fields name a stack by its index. */
const STACKS = { places: maybe(z.array(FRAME)), stacks: maybe(z.array(z.array(amount))) };
/**
 * A stretch of a thread's time: the work, its start, how long the thread was busy, and the heap's growth. Then, where the
 * stack was sampled: the stack, how long the thread was blocked instead, and whether it was collecting garbage.
 */
const SLICE = z.tuple(
  [amount, amount, amount, change, z.optional(amount), z.optional(amount), z.optional(flag)],
  further,
);
/**
 * Things of one kind that were pending: the work, when the thread was first idle with them, for how long, the stack that
 * asked for them, their kind and target, how many of them began, and how many requests were answered.
 */
const WAIT = z.tuple([amount, amount, amount, amount, z.enum(WAIT_KINDS), z.nullable(text), amount, amount], further);

const names = z.array(text);
const CONFIG = z.object({
  file: z.nullable(text),
  output: z.nullable(z.enum(['export', 'standalone'])),
  cacheComponents: flag,
  webpackMemoryOptimizations: flag,
  workerThreads: flag,
  cpus: z.nullable(amount),
  staticGenerationMaxConcurrency: z.nullable(amount),
  optimizePackageImports: names,
  serverExternalPackages: names,
  builtInServerExternalPackages: z.nullable(names),
  transpilePackages: names,
  ignoreBuildErrors: flag,
  ignoreLintDuringBuilds: flag,
  reactCompiler: z.union([z.literal(false), z.object({ compilationMode: text, rustPort: flag })]),
  sassImplementation: z.nullable(text),
});
const AMOUNTS = { files: amount, bytes: amount };
const SCANNED = z.nullable(z.object(AMOUNTS));
const PLACE = { file: text, line: amount };
const SOURCE = z.object({ ...PLACE, argument: text, negated: flag, folder: z.nullable(text), scanned: SCANNED });
const STYLE_SHEET = z.object({
  file: text,
  importedAt: z.nullable(z.object(PLACE)),
  importSource: z.nullable(SOURCE),
  sources: z.array(SOURCE),
  scanned: SCANNED,
  folders: z.array(z.object({ folder: text, ...AMOUNTS })),
  largestFile: z.optional(z.object({ file: text, bytes: amount })),
});

const SHAPES = {
  /** Told by the system, by its parent's probe and by its own, in any order. `at` is its start. */
  process: { pid: amount, parent: maybe(amount), role: text, script: maybe(text) },
  /** For each process: pid, resident bytes, CPU time, and time without a core. */
  look: { processes: z.array(z.tuple([amount, maybe(amount), maybe(amount), maybe(amount)], further)) },
  /** With neither status nor signal, it was only found to be gone. */
  exit: {
    pid: amount,
    status: maybe(change),
    signal: maybe(text),
    /** It printed V8's message of a full heap. */
    heapFailed: maybe(flag),
    cpuUs: maybe(amount),
    resident: maybe(amount),
  },
  /** Its parent has told it to end. */
  dismiss: { pid: amount },
  /** Amounts since the start. */
  machine: {
    memoryKills: maybe(amount),
    throttledShare: maybe(amount),
    throttledUs: maybe(amount),
    memoryStallUs: maybe(amount),
    peakSwapBytes: maybe(amount),
    busyUs: maybe(amount),
  },
  /** The work that a thread was last seen to enter; none if it has left it. */
  doing: { ...THREAD, work: maybe(WORK) },
  note: { text },
  /** A folder of a bundler's cache that was there before the command started. */
  earlierCache: { folder: text, bytes: amount },
  /** A part of `RecordedImports`, with absolute paths. The last part has the `counts` of all. */
  imports: {
    files: maybe(names),
    imports: maybe(z.array(z.tuple([amount, amount, amount, flag]))),
    packages: maybe(z.array(z.object({ folder: text, version: z.nullable(text), needsReact: flag }))),
    counts: maybe(z.object({ entries: amount, files: amount, imports: amount })),
  },

  /** The probe is in a process. It may have learnt a better `role` than the command line gave. */
  probe: { pid: amount, role: text, heapLimit: amount, mainFile: maybe(text) },
  app: { pid: amount, folder: text, version: maybe(text), mode: text, distDir: maybe(text) },
  bundler: { pid: amount, name: text },
  phase: { pid: amount, name: text, open: flag },
  begin: { ...THREAD, work: WORK },
  end: { ...THREAD, id: amount },
  /** What a thread has done since its last such event. */
  ran: {
    ...THREAD,
    ...STACKS,
    heap: amount,
    slices: z.array(SLICE),
    /** Those outside any work while webpack ran. Next.js's own trace accounts for that time too. */
    webpackSlices: maybe(z.array(SLICE)),
    waits: maybe(z.array(WAIT)),
    /** The exact stack, if the thread was busy and had to be interrupted for this report. */
    interruptedAt: maybe(amount),
  },
  /** A thread begins a call such as `execSync`, from the event's only stack. `target` is the child's role. */
  blocked: { ...THREAD, ...STACKS, work: amount, target: text },
  /** What is alive in a thread's heap: in all, and for each of the stacks that allocated most. */
  heap: { ...THREAD, ...STACKS, liveBytes: amount, live: z.array(z.tuple([amount, amount], further)) },
  /** A process waited from `at` to `to` for TypeScript's native compiler. For each step: the file, `parse` or `check`, and its share of that time. */
  typeChecks: { pid: amount, to: amount, steps: z.array(z.tuple([text, text, amount], further)) },
  /** In recordings without stacks: for each script that a reading of `next.config` ran, its running and its waiting. */
  scripts: { ...THREAD, id: amount, scripts: z.array(z.tuple([text, amount, amount], further)) },

  // These four make up `AppSettings`, with absolute paths. Each event adds to what the earlier ones said.
  settings: {
    pid: amount,
    config: maybe(CONFIG),
    babel: maybe(z.object({ file: z.nullable(text), presets: z.nullable(names), plugins: z.nullable(names) })),
    typeScript: maybe(z.object({ file: text, skipLibCheck: z.nullable(flag) })),
    unimportedFolders: maybe(
      z.array(z.object({ folder: text, files: amount, shareOfText: amount, mayDeclareGlobals: flag })),
    ),
    sourceMaps: maybe(z.object({ browser: flag, server: flag, turbopack: z.nullable(flag) })),
    sassCompiler: maybe(z.enum(['sass', 'sass-embedded'])),
    cache: maybe(
      z.object({ name: text, folder: text, found: z.enum(CACHE_FINDINGS), bytes: amount, changedOptions: names }),
    ),
  },
  route: {
    pid: amount,
    route: text,
    dynamicParams: maybe(flag),
    dynamic: maybe(text),
    fallback: maybe(z.union([flag, z.literal('blocking')])),
    dataBytes: maybe(amount),
  },
  loader: { pid: amount, file: text, namedInConfig: flag },
  tailwind: { pid: amount, version: maybe(text), configFile: maybe(text), styleSheet: maybe(STYLE_SHEET) },
};

type Shapes = typeof SHAPES;
export type BuildEventType = keyof Shapes;
export type BuildEventFields<Type extends BuildEventType> = z.infer<z.ZodMiniObject<Shapes[Type]>>;
export type BuildEvent<Types extends BuildEventType = BuildEventType> = {
  [Type in Types]: { type: Type; at: number } & BuildEventFields<Type>;
}[Types];
export type DeclaredWork = z.infer<typeof WORK>;
export type PlaceRow = z.infer<typeof FRAME>;
export type SliceRow = z.infer<typeof SLICE>;
export type WaitRow = z.infer<typeof WAIT>;

/** Compiled, because a long recording has millions of events. */
const SCHEMAS = new Map(
  Object.entries(SHAPES).map(([type, shape]) => [type, z.compile(z.object({ ...shape, type: text, at: amount }))]),
);

/** False for an event that is damaged, or of a type that a later writer added. */
export function isBuildEvent(event: unknown): event is BuildEvent {
  const schema = SCHEMAS.get(Object(event).type);
  return schema !== undefined && z.validate(schema, event);
}

/** What the `about` frame has in a recording of a whole build. */
const BUILD_START = z.object({
  startedAt: z.optional(z.string()),
  platform: text,
  command: text,
  folder: text,
  /** The system's monotonic clock, which Next.js's own trace uses, at the command's start. */
  monotonicUs: change,
  probe: flag,
  cores: amount,
  memoryBytes: amount,
  memoryLimitBytes: maybe(amount),
  cpuQuota: maybe(amount),
  pressureMeasure: maybe(text),
});

export type BuildStart = z.infer<typeof BUILD_START>;

export const isBuildStart = (about: unknown): about is BuildStart => z.validate(BUILD_START, about);
