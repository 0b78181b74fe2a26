// The lines of JSON in a recording's `events` frames, for the recorder, the probe and the reader alike.
// docs/recording.md describes them. Every event has a `type`, and a time `at` in microseconds from the command's start.

type Check<Value> = (value: unknown) => value is Value;
type Checked<Shape> = { [Key in keyof Shape]: Shape[Key] extends Check<infer Value> ? Value : never };
type Present<Fields> = { [Key in keyof Fields as undefined extends Fields[Key] ? never : Key]: Fields[Key] };
type Fields<Shape> = Present<Checked<Shape>> & Partial<Checked<Shape>>;

/** 35 years in microseconds, or a petabyte; anything larger is damage. */
export const LARGEST_AMOUNT = 2 ** 50;

const change = (value: unknown): value is number => typeof value === 'number' && Math.abs(value) <= LARGEST_AMOUNT;
const amount = (value: unknown): value is number => change(value) && value >= 0;
const text = (value: unknown): value is string => typeof value === 'string';
const flag = (value: unknown): value is boolean => typeof value === 'boolean';
const maybe =
  <Value>(check: Check<Value>) =>
  (value: unknown): value is Value | null | undefined =>
    value === undefined || value === null || check(value);
const listOf =
  <Value>(check: Check<Value>) =>
  (value: unknown): value is Value[] =>
    Array.isArray(value) && value.every(check);
const objectOf = <Shape extends Record<string, Check<unknown>>>(shape: Shape) => {
  const checks = Object.entries(shape);
  return (value: unknown): value is Fields<Shape> =>
    typeof value === 'object' && value !== null && checks.every(([key, check]) => check(Reflect.get(value, key)));
};
const rowOf =
  <Checks extends Check<unknown>[]>(...checks: Checks) =>
  (value: unknown): value is Checked<Checks> =>
    Array.isArray(value) && checks.every((check, at) => check(value[at]));
const texts = (value: unknown): value is Record<string, string> =>
  typeof value === 'object' && value !== null && Object.values(value).every(text);

/** Thread 0, or none, is a process's main thread. */
const THREAD = { pid: amount, thread: maybe(amount) };
/** Ids are a thread's own, from 1. As a parent, and in `ran`, 0 is the process itself. */
const WORK = { id: amount, parent: amount, from: amount, category: text, name: text, args: maybe(texts) };

const SHAPES = {
  /** Told by the system, by its parent's probe and by its own, in any order. `at` is its start. */
  process: { pid: amount, parent: maybe(amount), role: text },
  /** For each process: pid, resident bytes, CPU time, and time without a core. */
  look: { processes: listOf(rowOf(amount, maybe(amount), maybe(amount), maybe(amount))) },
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
  doing: { ...THREAD, work: maybe(objectOf(WORK)) },
  note: { text },

  /** The probe is in a process. It may have learnt a better `role` than the command line gave. */
  probe: { pid: amount, role: text, heapLimit: amount },
  app: { pid: amount, folder: text, version: maybe(text), mode: text, distDir: maybe(text) },
  bundler: { pid: amount, name: text },
  phase: { pid: amount, name: text, open: flag },
  begin: { ...THREAD, work: objectOf(WORK) },
  end: { ...THREAD, id: amount },
  /** For each slice of a thread's time: the work, its start, how long it was busy, and the heap's growth. */
  ran: { ...THREAD, heap: amount, slices: listOf(rowOf(amount, amount, amount, change)) },
  /** How the time of a reading of `next.config` divides: for each script, its running and its waiting. */
  scripts: { ...THREAD, id: amount, scripts: listOf(rowOf(text, amount, amount)) },
};

type Shapes = typeof SHAPES;
export type BuildEventType = keyof Shapes;
export type BuildEventFields<Type extends BuildEventType> = Fields<Shapes[Type]>;
export type BuildEvent<Types extends BuildEventType = BuildEventType> = {
  [Type in Types]: { type: Type; at: number } & BuildEventFields<Type>;
}[Types];
export type DeclaredWork = Fields<typeof WORK>;

const CHECKS = new Map(Object.entries(SHAPES).map(([type, shape]) => [type, objectOf({ ...shape, at: amount })]));

export function parsedOrNull(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return null;
  }
}

/** Null for a line that is damaged, or of a type that a later writer added. */
export function parseEvent(line: string): BuildEvent | null {
  const event = parsedOrNull(line) as BuildEvent | null;
  return event && CHECKS.get(event.type)?.(event) ? event : null;
}

/** What the `about` frame has in a recording of a whole build. */
export const isBuildStart = objectOf({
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

export type BuildStart = typeof isBuildStart extends Check<infer Value> ? Value : never;
