// Follows which piece of work has the thread: a route, a loader, a file that is checked. Callbacks and promises belong to
// the work that made them. `reports.ts` joins this with the samples of the call stack.
import { createHook, executionAsyncResource } from 'node:async_hooks';
import { getHeapStatistics } from 'node:v8';
import { cpuUs, nowUs, report, reportDoing, safely, thisThread } from './log.ts';
import type { BuildCategory, DeclaredWork } from './words.ts';

/** The heap's growth is not measured after a shorter turn, and so counts for the next. */
const SHORT_TURN_US = 1000;
/** For a thread whose timer is held up, and that has no watcher. */
const LONGEST_UNREPORTED_US = 1e6;
/** Next.js kills a worker that has finished, so one that has nothing open reports early. */
const LONGEST_UNREPORTED_AT_REST_US = 100_000;

/** What following costs for each promise or callback, and for each change of work. Measured on Node 20. */
const COST_US = { resource: 0.25, turn: 3 };
/** Following pauses when it has cost this much, and that was more than this share of the CPU time. */
const CHECK_COST_EVERY_US = 2000;
const MOST_COST_SHARE = 0.2;

export interface WorkOptions {
  args?: Record<string, string | undefined>;
  /** Work that ends sooner is not reported, and its time goes to its parent. */
  shortestUs?: number;
  /** Its callbacks and promises, if it makes any, are not followed. */
  isUnfollowed?: boolean;
}

export interface Work extends WorkOptions {
  id: number;
  parent: Work | null;
  from: number;
  category: BuildCategory;
  name: string;
  isReported: boolean;
  hasEnded: boolean;
  doingLine?: string;
}

/** `work` had the thread from this time until the next turn. */
export interface Turn {
  work: Work | null;
  from: number;
}

export const thread = {
  /** The work that is charged for callbacks that belong to no other. */
  fallback: null as Work | null,
  /** While it does, Next.js's own trace accounts for the time that belongs to no work here. */
  runsWebpack: false,
  /** As Turbopack's loader processes do. Work then keeps the thread until it ends, and needs no following. */
  runsOneJobAtATime: false,
  /** Its heap is then all TypeScript's, so reading it would cost seconds and tell nothing. */
  checksTypes: false,
  reportIfOlderThan: (_us: number): void => {},
};

let lastId = 0;
let current: Work | null = null;
let shownAsDoing: Work | null = null;
let turns: Turn[] = [{ work: null, from: 0 }];
let heapGrowths = new Map<Work, number>();
let heapBytes = 0;

export const currentWork = (): Work | null => current;

function stillOpen(work: Work | null): Work | null {
  let open = work;
  while (open?.hasEnded) open = open.parent;
  return open;
}

function declaration({ id, parent, from, category, name, args }: Work): DeclaredWork {
  return { id, parent: parent?.id ?? 0, from, category, name, args: args as Record<string, string> };
}

function reportBegin(work: Work): void {
  if (work.isReported) return;
  work.isReported = true;
  if (work.parent) reportBegin(work.parent);
  report('begin', { ...thisThread, work: declaration(work) });
}

/** The id by which a report names this work, or its parent if it ended too soon to be reported. The process's is 0. */
export function reportedId(work: Work | null): number {
  let owner = work;
  while (owner?.hasEnded && !owner.isReported) owner = owner.parent;
  if (owner) reportBegin(owner);
  return owner?.id ?? 0;
}

function measureHeap(): void {
  const before = heapBytes;
  heapBytes = getHeapStatistics().used_heap_size;
  if (current && before > 0) heapGrowths.set(current, (heapGrowths.get(current) ?? 0) + heapBytes - before);
}

/** Those since the last call, and the bytes by which the heap grew during each work's. */
export function takeTurns(): { turns: Turn[]; heapGrowths: Map<Work, number> } {
  measureHeap();
  const taken = { turns, heapGrowths };
  turns = [{ work: current, from: turns[turns.length - 1].from }];
  heapGrowths = new Map();
  return taken;
}

function showAsDoing(work: Work | null): void {
  if (work === shownAsDoing) return;
  shownAsDoing = work;
  if (work) work.doingLine ??= `${JSON.stringify(declaration(work))}\n`;
  reportDoing(work?.doingLine ?? '\n');
}

/** `briefly` saves a write, for work that is entered many thousand times. */
export function switchTo(next: Work | null, briefly = false): void {
  const work = stillOpen(next) ?? thread.fallback ?? (isPaused ? heirOfPause() : null);
  if (work === current) return;
  const from = nowUs();
  if (from - turns[turns.length - 1].from >= SHORT_TURN_US) measureHeap();
  turns.push({ work, from });
  current = work;
  if (work ? !briefly : shownAsDoing?.hasEnded) showAsDoing(work);
  thread.reportIfOlderThan(LONGEST_UNREPORTED_US);
}

const WORK = Symbol('spanscope');
/** Null if it was made outside any work, and undefined if nothing was being followed then. */
type Resource = { [WORK]?: Work | null };

let openFollowedWorks = 0;
let isInReport = false;
let isPaused = false;
const cost = { us: 0, since: 0, works: new Set<Work | null>() };
/** The work that ran as following last paused. What was made during the pause is taken to be of the first that is open. */
let worksAtPause: Work[] = [];
const heirOfPause = (): Work | null => worksAtPause.find(({ hasEnded }) => !hasEnded) ?? null;

/** Node's hooks make code that does little but await several times as slow. So then they pause until the next timer or work. */
function addCost(us: number): void {
  cost.us += us;
  if (cost.us < CHECK_COST_EVERY_US) return;
  const now = cpuUs();
  const isCostly = cost.us > MOST_COST_SHARE * (now - cost.since);
  const works = new Set([current, ...cost.works, ...worksAtPause]);
  Object.assign(cost, { us: 0, since: now, works: new Set() });
  if (!isCostly || isPaused) return;
  worksAtPause = [...works].filter((work): work is Work => work?.hasEnded === false);
  isPaused = true;
  // If the last hook is disabled from inside a hook, Node goes on tracking every promise.
  queueMicrotask(() => isPaused && hooks.disable());
}

// There is no hook after a callback, so its work is charged until the next one starts.
const hooks = createHook({
  init(_id, _type, _trigger, resource: Resource) {
    Reflect.set(resource, WORK, current);
    addCost(COST_US.resource);
  },
  before() {
    const maker = (executionAsyncResource() as Resource)[WORK];
    const work = maker === undefined ? heirOfPause() : maker;
    if (work === current || isInReport) return;
    safely(() => switchTo(work));
    cost.works.add(work);
    addCost(COST_US.turn);
  },
});

function resumeFollowing(): void {
  if (isPaused) cost.since = cpuUs();
  isPaused = false;
  // Once the hooks have been on, V8 never again takes its fastest way through `await`.
  if (openFollowedWorks > 0 && !thread.runsOneJobAtATime) hooks.enable();
}

/** The inspector answers through a callback, which must not count as a change of work. */
export function withoutFollowing(run: () => void): void {
  if (isInReport) return;
  isInReport = true;
  try {
    run();
  } finally {
    isInReport = false;
  }
}

/** The event loop has come round, so no work holds the thread. */
export function onTimer(): void {
  showAsDoing(null);
  resumeFollowing();
}

/** After a pause the current work may be a guess, and one page or loader must not end up below another. */
function parentFor(category: BuildCategory): Work | null {
  for (let work = heirOfPause() && current; work; work = work.parent)
    if (work.category === category) return work.parent;
  return current;
}

/** Begins a child of the current work, without switching to it. */
export function begin(category: BuildCategory, name: string, options: WorkOptions = {}): Work {
  const state = { isReported: false, hasEnded: false };
  const work = { id: ++lastId, parent: parentFor(category), from: nowUs(), category, name, ...state, ...options };
  if (!options.isUnfollowed) {
    openFollowedWorks++;
    resumeFollowing();
  }
  if (!options.shortestUs) reportBegin(work);
  return work;
}

export function end(work: Work): void {
  if (work.hasEnded) return;
  if (nowUs() - work.from >= (work.shortestUs ?? 0)) reportBegin(work);
  work.hasEnded = true;
  if (thread.fallback === work) thread.fallback = null;
  if (work === current) switchTo(work.parent);
  if (work.isReported) report('end', { ...thisThread, id: work.id });
  if (work.isUnfollowed || --openFollowedWorks > 0) return;
  hooks.disable();
  thread.reportIfOlderThan(LONGEST_UNREPORTED_AT_REST_US);
}

/** A call that began some work has returned, though the work may go on. */
export function returnTo(caller: Work | null): void {
  if (!thread.runsOneJobAtATime) switchTo(caller);
}

/** Calls `run`, then `after` once it has returned, thrown, or settled the promise that it returned. */
export function followedBy<Result>(run: () => Result, after: () => void): Result {
  let isPending = false;
  try {
    const result = run();
    if (!(result instanceof Promise)) return result;
    isPending = true;
    return result.finally(() => safely(after)) as Result;
  } finally {
    if (!isPending) safely(after);
  }
}

/** Calls `run` as the work that `start` begins, if it begins any. */
export function timed<Result>(start: () => Work | null, run: () => Result): Result {
  const caller = current;
  const work = safely(start);
  if (!work) return run();
  safely(() => switchTo(work));
  try {
    return followedBy(run, () => end(work));
  } finally {
    safely(() => returnTo(caller));
  }
}
