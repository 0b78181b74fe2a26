// The answer to "why was the build slow, or why did it die?" docs/internals/diagnosis.md says how each figure is found.
import type { Evidence, MemoryRise } from './findings.ts';
import type { TimeRange } from './measures.ts';
import type { NodeName } from './names.ts';

export const CAUSE_KINDS = [
  'package',
  'module',
  'import-pattern',
  'file-tracing',
  'loader',
  'css',
  'type-check',
  'prerender',
  'config',
  'out-of-memory',
  'workers',
  'invalidation',
  'machine',
  'hook',
  'route-compile',
  'source-maps',
  'function',
  'plugin',
  'script',
  'layout',
  'hang',
  'memory',
  'garbage-collection',
] as const;
export type CauseKind = (typeof CAUSE_KINDS)[number];

/**
 * `died`: a process crashed, was killed or ran out of memory. `hung`: it was stopped while it made no progress.
 * `unfinished`: it was stopped, is still running, or its trace breaks off.
 */
export type Outcome = 'succeeded' | 'failed' | 'died' | 'hung' | 'unfinished';

/** One step of a remedy. All but `by hand` are exact enough for a program to carry out. */
export type RemedyStep =
  | { kind: 'set option'; option: string; value: string | number | boolean }
  | { kind: 'add to option'; option: string; item: string }
  /** `key` is a list at the top of a JSON file that may have comments. It is made if the file has none. */
  | { kind: 'add to json list'; file: string; key: string; item: string }
  | { kind: 'add line'; file: string; line: number | null; text: string }
  | { kind: 'remove file'; file: string }
  | { kind: 'run apart'; command: string }
  | { kind: 'by hand'; file: string | null; how: string };

/** One way to remove a cause. The texts are parts of a sentence, without a capital or a full stop. */
export interface Remedy {
  name: string;
  steps: RemedyStep[];
  /** What must be so for it to be safe or of use, where the trace cannot tell. */
  onlyIf: string | null;
  /** What the app loses by it. */
  givesUp: string | null;
}

/** Some wall-clock time, and where to check it. */
export interface TracedTime {
  wallUs: number;
  evidence: Evidence;
  /**
   * What the evidence adds up to: its spans by a measure, or by the `clock` the length of its range. It differs from
   * `wallUs` where that is a share or an estimate, and then this is the figure that may lead to the evidence.
   */
  shown: { us: number; by: 'duration' | 'cpu' | 'clock' };
}

export interface CostPart extends TracedTime {
  /** In lower case, as in `waiting`. */
  name: string;
  basis: Cause['basis'];
}

/** Files are given from the project's folder, with forward slashes. */
export interface Cause {
  kind: CauseKind;
  /** What costs: a package, a file, a folder, a route or a process. With `kind`, it tells causes of two builds apart. */
  culprit: string;
  /** The user's own file to change. */
  edit: string | null;
  /** The line in `edit`, from 1. */
  line: number | null;
  /** How it got into the build, from a route's file to the culprit. Empty if no import led to it. */
  chain: string[];
  /** The routes that it is known to reach, as in `/shop/[id]`. */
  routes: string[];
  /** The wall-clock time that the build would lose without it. */
  wallUs: number;
  memoryBytes: number | null;
  /** `apportioned` if shared work was divided. Say "about" before such a figure. */
  basis: 'measured' | 'apportioned';
  /** What the cost is made of, adding up to `wallUs`. */
  parts: CostPart[];
  /** What was seen, without the cost, the chain and the routes. Plain text. */
  summary: string;
  /** The ways to remove it that fit this app, the best first. */
  remedies: Remedy[];
  /** The remedies in whole sentences. Plain text. */
  advice: string;
  evidence: Evidence;
}

/** `cold`: the cache is on, and was empty. `discarded`: one was there, and the build could not use it. */
export type CacheState = 'off' | 'cold' | 'warm' | 'discarded';

/** What the bundler's cache on disk did for this build. It is never among the causes. */
export interface CacheVerdict extends Pick<Cause, 'remedies' | 'advice'> {
  state: CacheState;
  /** Why, in whole sentences. Plain text. */
  reason: string;
  /** The time of compiling, without `writingUs`. A better cache cannot save more. */
  compileUs: number;
  /** How long the build waited for the cache to be written. */
  writingUs: number;
}

export interface ExplainedPhase extends TimeRange {
  /** In lower case: `compile`, `type check`, `page data`, `prerender`. A name may come twice. */
  name: string;
  evidence: Evidence;
}

/** A part of the wall-clock time. */
export interface TimeShare {
  /** `framework` is what any Next.js build costs, and `ordinary` is known work that is too small to be a cause. */
  kind: 'cause' | 'framework' | 'ordinary' | 'unexplained';
  name: string;
  wallUs: number;
  /** They add up to `wallUs`. Idle and unexplained time have none. */
  parts: CostPart[];
}

export interface HeavySpans extends NodeName, TracedTime {
  count: number;
}

export interface BuildPeak {
  /** Of all processes together. */
  residentBytes: number;
  at: number;
  limitBytes: number | null;
  /** At that moment, the largest first. */
  processes: { role: string; residentBytes: number }[];
}

export interface TimePart {
  name: string;
  wallUs: number;
}

/** A page load, named by its route, or an edit, named by its file. */
export interface DevWait extends TimePart {
  from: number;
  /** What it waited for, in words that follow "waited for". The largest is first, and they add up to `wallUs`. */
  parts: TimePart[];
}

export interface DevTimes {
  count: number;
  medianUs: number;
  /** Up to 100, the slowest first. */
  slowest: DevWait[];
}

export interface Explanation {
  /** `other` is no trace of Next.js: it has no causes and no phases, and a window should not open on it. */
  input: 'recording' | 'turbopack' | 'nextjs' | 'other';
  /** How long it took, in how much memory, how it ended, and whether the input was read whole. */
  headline: string;
  /** One sentence: the first cause, or that none stands out. */
  verdict: string;
  /** Null where the input cannot tell, and for a dev server that did not die. */
  outcome: Outcome | null;
  /** The input was not read whole. */
  partial: boolean;
  /** The kinds of cause that this input can show at all. */
  visibleKinds: CauseKind[];
  nextVersion: string | null;
  /** When `wallUs` begins. Times shown to a user count from here. */
  start: number;
  /** The command's wall-clock time, or the trace's without a recording. */
  wallUs: number;
  /** Null without a recording, and while the command runs. */
  exit: { status: number | null; signal: string | null } | null;
  /** Null unless all processes were recorded. */
  peak: BuildPeak | null;
  /** Where `peak` is null: the most that the one traced process had. */
  processPeak: { bytes: number; at: number; kind: 'heap' | 'resident' } | null;
  /** In order, covering `wallUs` without a gap. */
  phases: ExplainedPhase[];
  /** What ended the build first, then by `wallUs`. Empty for a healthy build. */
  causes: Cause[];
  /** Null where the input cannot tell, as without the probe, and for a dev server. */
  cache: CacheVerdict | null;
  /** Null except for `next dev`. Either part is null if the input shows none. */
  dev: { pageLoads: DevTimes | null; edits: DevTimes | null } | null;
  /** Where the time went, the largest first. The shares add up to `wallUs`. */
  shares: TimeShare[];
  /** The share that no rule explains, and the groups of spans that ran most in it. */
  unexplained: { wallUs: number; spans: HeavySpans[] };
  /** The largest first. */
  rises: MemoryRise[];
  /** What this input cannot show, and how to record that. */
  notes: string[];
}

export interface ExplainRequests {
  /** Always of the whole trace. */
  explain(params: Record<string, never>): Explanation;
}
