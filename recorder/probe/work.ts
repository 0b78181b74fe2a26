// Follows which piece of work is running on this thread. Work is reported as it begins and ends, and its time in slices
// a few times a second. Callbacks and promises belong to the work that made them.
import { createHook, executionAsyncResource } from 'node:async_hooks';
import { performance } from 'node:perf_hooks';
import { getHeapStatistics } from 'node:v8';
import { nowUs, report, reportDoing, safely, stopIfRecorderHasEnded, thisThread } from './log.ts';
import type { BuildCategory, DeclaredWork } from './words.ts';

const REPORT_EVERY_US = 100_000;
/** A shorter slice is added to an earlier one of the same work, and the heap is not measured after it. */
const SHORT_SLICE_US = 1000;
const NOTABLE_HEAP_CHANGE = 1e6;
/** A thread that seems busy and gets less of a core than this is blocked, as in `execSync`. */
const BLOCKED_CPU_SHARE = 0.04;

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
  told: boolean;
  ended: boolean;
  doingLine?: string;
}

interface Slice {
  work: Work | null;
  from: number;
  busyUs: number;
  heapGrowth: number;
}

const idleUs = (): number => performance.nodeTiming.idleTime * 1000;
const heapBytes = (): number => getHeapStatistics().used_heap_size;
const cpuUsage = process.cpuUsage.bind(process);

export function cpuUs(): number {
  const { user, system } = cpuUsage();
  return user + system;
}

let lastId = 0;
let current: Work | null = null;
let shownAsDoing: Work | null = null;
let slices: Slice[] = [];
const mark = { time: 0, idle: 0, heap: 0 };
const reported = { time: 0, cpu: 0, heap: 0 };

export const thread = {
  /** The work that is charged for callbacks that belong to no other. */
  fallback: null as Work | null,
  /** Whether time outside any work is reported. While webpack runs it is not, as Next.js's own trace has it. */
  tellsOwnTime: true,
};

function stillOpen(work: Work | null): Work | null {
  let open = work;
  while (open?.ended) open = open.parent;
  return open;
}

export const currentWork = (): Work | null => current;

function declaration({ id, parent, from, category, name, args }: Work): DeclaredWork {
  return { id, parent: parent?.id ?? 0, from, category, name, args: args as Record<string, string> };
}

function tell(work: Work): void {
  if (work.told) return;
  work.told = true;
  if (work.parent) tell(work.parent);
  report('begin', { ...thisThread, work: declaration(work) });
}

function closeSlice(): void {
  const [time, idle] = [nowUs(), idleUs()];
  const busyUs = Math.max(0, time - mark.time - (idle - mark.idle));
  const heap = busyUs < SHORT_SLICE_US ? mark.heap : heapBytes();
  const last = slices[slices.length - 1];
  const earlier = busyUs < SHORT_SLICE_US ? slices.findLast(({ work }) => work === current) : last;
  if (earlier?.work === current) {
    earlier.busyUs += busyUs;
    earlier.heapGrowth += heap - mark.heap;
  } else slices.push({ work: current, from: mark.time, busyUs, heapGrowth: heap - mark.heap });
  mark.time = time;
  mark.idle = idle;
  mark.heap = heap;
}

/** The work that a slice counts for: its own, or a parent's if its own was too short to report. */
function ownerOf({ work }: Slice): Work | null {
  let owner = work;
  while (owner?.ended && !owner.told) owner = owner.parent;
  return owner;
}

export function reportSlices(): void {
  closeSlice();
  const [cpu, heap] = [cpuUs(), heapBytes()];
  const busyUs = slices.reduce((sum, slice) => sum + slice.busyUs, 0);
  const cpuShare = (cpu - reported.cpu) / busyUs;
  const scale = busyUs > REPORT_EVERY_US && cpuShare < BLOCKED_CPU_SHARE ? cpuShare : 1;
  const rows: [id: number, from: number, busyUs: number, heapGrowth: number][] = [];
  for (const slice of slices) {
    const owner = ownerOf(slice);
    if (owner) tell(owner);
    else if (!thread.tellsOwnTime) continue;
    const id = owner?.id ?? 0;
    if (rows[rows.length - 1]?.[0] !== id) rows.push([id, Math.max(0, slice.from), 0, 0]);
    rows[rows.length - 1][2] += Math.round(slice.busyUs * scale);
    rows[rows.length - 1][3] += slice.heapGrowth;
  }
  slices = [];
  reported.time = mark.time;
  reported.cpu = cpu;
  if (busyUs < SHORT_SLICE_US && Math.abs(heap - reported.heap) < NOTABLE_HEAP_CHANGE) return;
  reported.heap = heap;
  report('ran', { ...thisThread, heap, slices: rows });
}

function showAsDoing(work: Work | null): void {
  if (work === shownAsDoing) return;
  shownAsDoing = work;
  if (work) work.doingLine ??= `${JSON.stringify(declaration(work))}\n`;
  reportDoing(work?.doingLine ?? '\n');
}

/** `briefly` saves a write, for work that is entered many thousand times. */
export function switchTo(next: Work | null, briefly = false): void {
  const work = stillOpen(next) ?? thread.fallback;
  if (work === current) return;
  closeSlice();
  if (mark.time - reported.time >= REPORT_EVERY_US) reportSlices();
  current = work;
  if (work ? !briefly : shownAsDoing?.ended) showAsDoing(work);
}

const WORK = Symbol('spanscope');
type Resource = { [WORK]?: Work };

// There is no hook after a callback. Its work is charged until the next one starts, less the event loop's idle time.
const callbacks = createHook({
  init(_id, _type, _trigger, resource: Resource) {
    // Node reuses some resource objects, which must not keep their earlier work.
    if (current || resource[WORK]) Reflect.set(resource, WORK, current);
  },
  before() {
    const work = (executionAsyncResource() as Resource)[WORK] ?? null;
    if (work !== current) safely(() => switchTo(work));
  },
});
let followed = 0;

/** Begins a child of the current work, without switching to it. */
export function begin(category: BuildCategory, name: string, options: WorkOptions = {}): Work {
  const work = { id: ++lastId, parent: current, from: nowUs(), category, name, told: false, ended: false, ...options };
  if (!options.isUnfollowed && followed++ === 0) callbacks.enable();
  if (!options.shortestUs) tell(work);
  return work;
}

export function end(work: Work): void {
  if (work.ended) return;
  if (nowUs() - work.from >= (work.shortestUs ?? 0)) tell(work);
  work.ended = true;
  if (thread.fallback === work) thread.fallback = null;
  if (work === current) switchTo(work.parent);
  if (work.told) report('end', { ...thisThread, id: work.id });
  if (!work.isUnfollowed && --followed === 0) callbacks.disable();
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
export function timed<Result>(start: () => Work | null, run: () => Result, finish = end): Result {
  const caller = current;
  const work = safely(start);
  if (!work) return run();
  safely(() => switchTo(work));
  try {
    return followedBy(run, () => finish(work));
  } finally {
    safely(() => switchTo(caller));
  }
}

/** `since` is when the thread started. */
export function startReporting(since: number): void {
  mark.time = since;
  mark.heap = heapBytes();
  const onTime = () => {
    stopIfRecorderHasEnded();
    reportSlices();
    showAsDoing(null);
  };
  setInterval(() => safely(onTime), REPORT_EVERY_US / 1000).unref();
}
