// Reports a few times a second what this thread has done: which work and which stack had each moment, what was awaited,
// and now and then what its heap holds.
import { getHeapStatistics } from 'node:v8';
import { isMainThread } from 'node:worker_threads';
import { type Stack, StackTable } from './frames.ts';
import { cpuUs, isProbeRunning, nowUs, pid, report, safely, stopIfRecorderHasEnded, thisThread } from './log.ts';
import { Profilers, type Sample } from './profilers.ts';
import { rememberPositions, stackHere } from './stacks.ts';
import { takeWaitRows } from './waits.ts';
import { startWatcher, type Watcher, whenInterrupted } from './watcher.ts';
import type { SliceRow, TimeRange } from './words.ts';
import { currentWork, onTimer, reportedId, type Turn, takeTurns, thread, withoutFollowing } from './work.ts';
import { alsoWatchingWorkers, watcherOfWorker } from './worker-watcher.ts';

const REPORT_EVERY_MS = 250;
/** A thread at rest reports less often, but still does, so that silence means that it is held up. */
const LONGEST_SILENCE_US = 1e6;
/** A thread that seems busy for this long, and gets less than this share of a core, is blocked. */
const BLOCKED_AFTER_US = 200_000;
const BLOCKED_CPU_SHARE = 0.04;

/** Reading the heap costs a full garbage collection, so a small heap is never read, and a larger one only as it grows. */
const FIRST_READING_BYTES = 256e6;
const GROWTH_BETWEEN_READINGS = { usual: 2, whileCheap: 1.25 };
const CHEAP_SHARE_OF_TIME = 0.01;
/** A heap is also read as it passes these shares of its limit, since it may be about to die. */
const SHARES_OF_LIMIT = [0.25, 0.6];
const LARGEST_STACKS = 200;
const FRAMES_OF_ROOM = 1000;

let profilers: Profilers | null = null;
let threadStartedAt = 0;
const last = { sampledTo: 0, cpuUs: 0 };
const lastReading = { heapBytes: 0, allReadingsUs: 0 };
/** The calls of `execSync`, `Atomics.wait` and their like since the last report. */
let blockingCalls: (TimeRange & { stack?: Stack })[] = [];

/** Nothing can be reported during a call such as `execSync`, so it is reported first. Returns what to call after it. */
export function beginBlockingCall(target: string): () => void {
  const call = { from: nowUs(), to: Number.POSITIVE_INFINITY, stack: stackHere() };
  const table = new StackTable();
  table.indexOf(call.stack);
  report('blocked', { ...thisThread, work: reportedId(currentWork()), target, ...table.logged });
  blockingCalls.push(call);
  return () => {
    call.to = nowUs();
  };
}

/** A thread that waits for another in this way looks busy to the profiler, and the other's CPU time would bear that out. */
function watchAtomicWaits(): void {
  Atomics.wait = new Proxy(Atomics.wait, {
    apply(wait, self, args) {
      const call = { from: nowUs(), to: Number.POSITIVE_INFINITY };
      safely(() => blockingCalls.push(call));
      try {
        return Reflect.apply(wait, self, args);
      } finally {
        call.to = nowUs();
      }
    },
  });
}

/** Each sample stands for the time up to the next. The first also takes the moment before it. */
function periodsOf(samples: Sample[], from: number, to: number): (Sample & TimeRange)[] {
  const inOrder = samples.filter(({ at }) => at >= from && at < to).sort((a, b) => a.at - b.at);
  return inOrder.map((sample, index) => ({
    ...sample,
    from: index === 0 ? from : sample.at,
    to: inOrder[index + 1]?.at ?? to,
  }));
}

function sliceRows(busy: (Sample & TimeRange)[], turns: Turn[], table: StackTable, isBlocked: boolean): SliceRow[] {
  const rows: SliceRow[] = [];
  let turn = 0;
  for (const { at, from, to, state, stack } of busy) {
    while (turns[turn + 1]?.from <= at) turn++;
    const call = blockingCalls.find((call) => call.from <= at && at < call.to);
    // Before Node 20, an idle thread's samples look like those of native code.
    if (isBlocked && !call && stack.length === 0) continue;
    const { work, from: turnFrom } = turns[turn];
    const start = Math.min(at, Math.max(from, turnFrom));
    const [busyUs, blockedUs] = call || isBlocked ? [0, to - start] : [to - start, 0];
    const row: SliceRow = [reportedId(work), start, busyUs, 0, table.indexOf(call?.stack ?? stack), blockedUs];
    row[6] = state === 'collecting';
    const before = rows.at(-1);
    const goesOn = before && before[1] + before[2] + (before[5] ?? 0) === start && before[2] > 0 === busyUs > 0;
    if (goesOn && before[0] === row[0] && before[4] === row[4] && before[6] === row[6]) {
      before[2] += busyUs;
      before[5] = (before[5] ?? 0) + blockedUs;
    } else rows.push(row);
  }
  return rows;
}

/** `interrupted` is where the watcher found the thread. */
function reportTime(interrupted?: Stack): void {
  const samples = profilers?.takeSamples() ?? [];
  const [now, cpu, heap] = [nowUs(), cpuUs(), getHeapStatistics().used_heap_size];
  const periods = periodsOf(samples, last.sampledTo, now);
  const busy = periods.filter(({ state }) => state !== 'idle');
  const busyUs = busy.reduce((sum, { from, to }) => sum + to - from, 0);
  const isBlocked = busyUs > BLOCKED_AFTER_US && cpu - last.cpuUs < BLOCKED_CPU_SHARE * busyUs;
  const idle = periods.filter(({ state, stack }) => state === 'idle' || (isBlocked && stack.length === 0));

  const table = new StackTable();
  const { turns, heapGrowths } = takeTurns();
  const all = sliceRows(busy, turns, table, isBlocked);
  const isWebpacks = ([work]: SliceRow) => work === 0 && thread.runsWebpack;
  const slices = all.filter((row) => !isWebpacks(row));
  for (const [work, bytes] of heapGrowths) slices.push([reportedId(work), now, 0, bytes]);
  const waits = takeWaitRows(idle, table, now);
  // Only `Atomics.wait` can be interrupted, and so go on after a report.
  blockingCalls = blockingCalls.filter(({ to, stack }) => to > now && !stack);
  Object.assign(last, { sampledTo: now, cpuUs: cpu });

  const interruptedAt = interrupted && table.indexOf(interrupted);
  const webpackSlices = all.filter(isWebpacks);
  report('ran', { ...thisThread, heap, slices, webpackSlices, waits, interruptedAt, ...table.logged });
}

/** The time from `from` until now, in place of its samples. */
function reportOwnTime(from: number): void {
  last.sampledTo = nowUs();
  const heap = getHeapStatistics().used_heap_size;
  report('ran', { ...thisThread, heap, slices: [[0, Math.max(0, from), last.sampledTo - from, 0]] });
}

function readHeapIfGrown(): void {
  const from = nowUs();
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  const isCheap = lastReading.allReadingsUs < CHEAP_SHARE_OF_TIME * (from - threadStartedAt);
  const growth = GROWTH_BETWEEN_READINGS[isCheap ? 'whileCheap' : 'usual'];
  const isDue =
    used >= Math.max(FIRST_READING_BYTES, growth * lastReading.heapBytes) ||
    SHARES_OF_LIMIT.some((share) => lastReading.heapBytes < share * limit && share * limit <= used);
  if (!isDue || !profilers || thread.checksTypes) return;
  const all = profilers.liveAllocations();
  const table = new StackTable();
  const live = all
    .sort((a, b) => b.bytes - a.bytes)
    .slice(0, LARGEST_STACKS)
    .map(({ stack, bytes }): [number, number] => [table.indexOf(stack), bytes]);
  const liveBytes = all.reduce((sum, { bytes }) => sum + bytes, 0);
  report('heap', { ...thisThread, liveBytes, live, ...table.logged }, from);
  // This collection counts as the process's own time, since the build's code is not to blame for it.
  reportOwnTime(from);
  lastReading.heapBytes = used;
  lastReading.allReadingsUs += last.sampledTo - from;
}

export const reportNow = (): void => withoutFollowing(reportTime);

function reportAll(interrupted?: Stack): void {
  withoutFollowing(() => {
    reportTime(interrupted);
    readHeapIfGrown();
  });
}

/** Throws if the build has recursed so deep that a report would run out of stack halfway. */
const recurse = (frames: number): number => (frames === 0 ? 0 : 1 + recurse(frames - 1));

function onInterrupt(): void {
  // The probe's own state may be half changed.
  if (isProbeRunning()) return;
  safely(() => {
    recurse(FRAMES_OF_ROOM);
    const stack = stackHere();
    rememberPositions(stack);
    reportAll(stack);
  });
}

function watchThisThread(): Watcher | null {
  const watcher = isMainThread ? alsoWatchingWorkers(startWatcher(REPORT_EVERY_MS)) : watcherOfWorker();
  whenInterrupted(() => {
    onInterrupt();
    safely(() => watcher?.showLife());
  });
  return watcher;
}

/** `since` is when the thread started. Returns what to call as it exits. */
export function startReporting(since: number): () => void {
  threadStartedAt = since;
  const hasInspector = process.features.inspector && !process.versions.bun;
  if (hasInspector) profilers = new Profilers();
  else report('note', { text: `Process ${pid} has no inspector, so the time of its work is not recorded.` });
  const watcher = hasInspector ? watchThisThread() : null;
  watchAtomicWaits();
  last.cpuUs = cpuUs();
  // Node's own start comes before the first sample.
  reportOwnTime(since);
  thread.reportIfOlderThan = (us) => {
    if (nowUs() - last.sampledTo >= us) reportAll();
  };
  const timer = setInterval(() => {
    const isRecording = safely(() => {
      watcher?.showLife();
      stopIfRecorderHasEnded();
      const sinceReportUs = nowUs() - last.sampledTo;
      const isAtRest = cpuUs() - last.cpuUs < BLOCKED_CPU_SHARE * sinceReportUs;
      if (!isAtRest || sinceReportUs >= LONGEST_SILENCE_US) reportAll();
      onTimer();
      return true;
    });
    if (isRecording) return;
    // A daemon that the build started may live on for days, and an open profile grows.
    clearInterval(timer);
    watcher?.stop();
    profilers?.stop();
  }, REPORT_EVERY_MS).unref();
  return () => {
    watcher?.stop();
    safely(reportNow);
  };
}
