// What the JavaScript of a recorded build did: where it ran, what it waited for, what it kept, and where it was stuck.
// Times come from call stacks sampled every 10 ms, so a few milliseconds mean little. Paths are relative to the app's
// folder, with forward slashes. `process` is an index in `RecordedBuild.processes`.
import type { BuildWork, PhaseName } from './whole-build.ts';

/** A place in one of the user's source files, never in the build's output or in `node_modules`. */
export interface CodePlace {
  file: string;
  /** From 1. For time and memory, where the function begins; for a wait, the call itself. Null if it is not known. */
  line: number | null;
  /** Null for a function without a name, and for a file's top level. */
  function: string | null;
}

/** The `library` of code in the build's output that cannot be traced to a source file. */
export const BUNDLED_CODE = 'bundled code';

/** What matters of a call stack. */
export interface CodeOrigin {
  /** The innermost frame in the user's own code. Null if there is none, or its bundle cannot be traced to source files. */
  own: CodePlace | null;
  /** The outermost such frame: the page, hook or script that led there. Null just when `own` is. */
  outermostOwn: CodePlace | null;
  /**
   * The package, or module of Node such as `node:fs`, that `own` had called. Null if `own` itself ran. Without `own`, it
   * is the outermost package other than Next.js and React, such as a plugin, or else the innermost one.
   */
  library: string | null;
  /** The function by which `library` was entered, such as `readFileSync`. Null for Next.js's own work. */
  libraryFunction: string | null;
}

/** A sum for one origin, in one process, phase and piece of work. */
export interface CodeTotal extends CodeOrigin {
  process: number;
  /** Null if the build has no phases. */
  phase: PhaseName | null;
  /** The route, loader, PostCSS plugin or reading of the config that it was part of. Only a route has its `file`. */
  work: BuildWork | null;
  /** The first and the last moment at which it was seen. */
  from: number;
  to: number;
}

/** No moment of a thread is in two of these, or in two of the three amounts. */
export interface CodeTime extends CodeTotal {
  runningUs: number;
  /** Garbage collection that interrupted this code. */
  collectingUs: number;
  /** Inside `execSync` and its like, while the child process ran. */
  blockedUs: number;
}

export const WAIT_KINDS = ['request', 'socket', 'timer', 'child'] as const;
export type WaitKind = (typeof WAIT_KINDS)[number];

/** Something that was pending while its thread had nothing to run. The origin is the code that asked for it. */
export interface CodeWait extends CodeTotal {
  kind: WaitKind;
  /** The host and port of a request or socket, or the role of a child process. Null for a timer. */
  target: string | null;
  /** How many were asked for. */
  count: number;
  /**
   * How long the thread was idle with at least one of them pending. Different waits overlap, so do not add them up: an
   * open socket or an interval may be pending without anything awaiting it. `execSync` is in `CodeTime.blockedUs`.
   */
  waitingUs: number;
}

export interface LiveBytes extends CodeOrigin {
  bytes: number;
}

/** What was alive in a thread's JavaScript heap, by the code that allocated it. Buffers lie outside the heap. */
export interface HeapReading {
  process: number;
  at: number;
  phase: PhaseName | null;
  /** Of all origins, listed or not. */
  liveBytes: number;
  /** The ten largest, largest first. */
  origins: LiveBytes[];
}

/** What one thread did during a stall. */
export interface StalledCode extends CodeOrigin {
  process: number;
  /** The route or other work that it was part of. */
  work: BuildWork | null;
  /** `running` is a loop or a long computation. Any other is what was pending while the thread was idle or blocked. */
  state: 'running' | WaitKind;
  /** As in `CodeWait`. */
  target: string | null;
  /** For how much of the stall. */
  us: number;
}

/** A time in which no route, loader, request, phase or process finished, and the bundler reported nothing. */
export interface BuildStall {
  from: number;
  to: number;
  /** The likeliest culprit first: the user's own code, then code that a route or loader ran, then the rest. */
  code: StalledCode[];
}

/** All is empty for a recording without call stacks. */
export interface RecordedCode {
  /** The 500 largest, largest first. */
  times: CodeTime[];
  /** The 200 longest, longest first. */
  waits: CodeWait[];
  /** In order of time. A heap is read when it has grown well past its last reading, so a process's last is near its peak or death. */
  heaps: HeapReading[];
  /** The stall of 5 s or more in which the recording ends, give or take the 3 s that stopping a build can take. One that succeeds can have it too. */
  finalStall: BuildStall | null;
}

export const NO_RECORDED_CODE: RecordedCode = { times: [], waits: [], heaps: [], finalStall: null };
