// Notices when a build makes no progress, and what its threads do meanwhile. The recorder uses this to say where a
// running build is stuck, and the reader to say where a stopped one was.
import type { BuildStall, StalledCode } from '../../protocol/recorded-code.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY, type BuildCategory, type BuildWork } from '../../protocol/whole-build.ts';
import type { BuildEvent, DeclaredWork } from './events.ts';
import { type CallStack, isOfApp, originOf, stacksOf } from './stacks.ts';

const SHORTEST_STALL_US = 5e6;
/** Work fails and processes exit as a build is stopped, which would pass for progress. */
const STOPPING_US = 3e6;
/** A process that uses this share of a core while its JavaScript rests is doing native work, as Turbopack does. */
const NATIVE_CPU_SHARE = 0.1;
const CPU_WINDOW_US = 1e6;
/** A thread at rest reports every second. */
const LONGEST_REST_US = 2e6;
const MOST_CULPRITS = 10;
/** How much more likely each is to be the culprit. An interval is often pending without anything awaiting it, and a parent waits for a child that has its own reasons. */
const WEIGHT = { ownCode: 4, inWork: 2, timer: 0.6, parent: 0.2 };

/** `process` is a pid here. */
type Activity = Omit<StalledCode, 'us'>;

interface WatchedThread {
  /** Null until it has reported. */
  lastReport: { at: number; isResting: boolean } | null;
  /** By id. A module that a route loads, and what a route fetches, stand for that route. */
  works: Map<number, BuildWork>;
  blocked: { activity: Activity; from: number } | null;
}

interface WatchedProcess {
  threads: Map<number, WatchedThread>;
  lastLook: { at: number; cpuUs: number } | null;
}

export class Stalls {
  private readonly processes = new Map<number, WatchedProcess>();
  private readonly sinceProgress = new Map<string, StalledCode>();
  /** For each running function, the line at which it was last interrupted. */
  private readonly exactLines = new Map<string, number | null>();
  private readonly parents = new Map<number, number | undefined>();
  private readonly hasProbedDescendant = new Set<number | undefined>();
  private progressAt = 0;
  private lastStall: BuildStall | null = null;
  private isDev = false;

  constructor(private readonly shorten: (path: string) => string) {}

  take(event: BuildEvent): void {
    if (event.type === 'app') this.isDev ||= event.mode === 'dev';
    else if (event.type === 'process') this.parents.set(event.pid, event.parent ?? undefined);
    else if (event.type === 'probe') this.noteAncestorsOf(event.pid);
    else if (event.type === 'phase') this.progress(event.at);
    else if (event.type === 'look') this.takeLook(event);
    else if (event.type === 'begin') this.takeBegin(this.threadOf(event), event.work);
    else if (event.type === 'end') this.takeEnd(this.threadOf(event), event);
    else if (event.type === 'ran') this.takeReport(event);
    else if (event.type === 'blocked') {
      const activity = this.activity(event, event.work, stacksOf(event, this.shorten)(0), 'child', event.target);
      this.threadOf(event).blocked = { activity, from: event.at };
    } else if (event.type === 'exit') {
      this.unblock(this.processes.get(event.pid)?.threads.values() ?? [], event.at);
      this.processes.delete(event.pid);
      if (event.status === 0) this.progress(event.at);
    }
  }

  /** The time since the last progress. In it, `process` is a pid. Null for a dev server that only waits for its user. */
  current(now: number): BuildStall | null {
    const blocked = [...this.processes.values()]
      .flatMap(({ threads }) => [...threads.values()].flatMap((thread) => thread.blocked ?? []))
      .map(({ activity, from }) => ({ ...activity, us: now - Math.max(from, this.progressAt) }));
    const code = [...this.sinceProgress.values(), ...blocked]
      .sort((a, b) => this.weightOf(b) - this.weightOf(a))
      .slice(0, MOST_CULPRITS)
      .map((one) => {
        const line = one.state === 'running' && this.exactLines.get(functionKey(one));
        return { ...one, own: one.own && line ? { ...one.own, line } : one.own };
      });
    const isLooping = code[0]?.state === 'running' && code[0].own && code[0].us > (now - this.progressAt) / 2;
    return this.isDev && !isLooping ? null : { from: this.progressAt, to: now, code };
  }

  /** The stall in which a build that ends now has ended. */
  final(now: number): BuildStall | null {
    if (now - this.progressAt >= SHORTEST_STALL_US) return this.current(now);
    return this.lastStall && now - this.lastStall.to <= STOPPING_US ? this.lastStall : null;
  }

  /** How long the build has made no progress. */
  lengthUs(now: number): number {
    return now - this.progressAt;
  }

  private weightOf({ process, own, work, state, us }: StalledCode): number {
    const factors = [
      own && WEIGHT.ownCode,
      work && WEIGHT.inWork,
      state === 'timer' && WEIGHT.timer,
      state === 'child' && this.hasProbedDescendant.has(process) && WEIGHT.parent,
    ];
    return factors.reduce((weight: number, factor) => weight * (factor || 1), us);
  }

  private noteAncestorsOf(pid: number): void {
    const line = new Set([this.parents.get(pid)]);
    for (const ancestor of line) if (ancestor !== undefined) line.add(this.parents.get(ancestor));
    for (const ancestor of line) this.hasProbedDescendant.add(ancestor);
  }

  private progress(at: number): void {
    if (at <= this.progressAt) return;
    if (at - this.progressAt >= SHORTEST_STALL_US) this.lastStall = this.current(at);
    this.progressAt = at;
    this.sinceProgress.clear();
    this.exactLines.clear();
  }

  private processOf(pid: number): WatchedProcess {
    const process = this.processes.get(pid) ?? { threads: new Map(), lastLook: null };
    this.processes.set(pid, process);
    return process;
  }

  private threadOf({ pid, thread }: { pid: number; thread?: number | null }): WatchedThread {
    const { threads } = this.processOf(pid);
    const watched = threads.get(thread ?? 0) ?? { lastReport: null, works: new Map(), blocked: null };
    threads.set(thread ?? 0, watched);
    return watched;
  }

  private takeLook({ at, processes }: BuildEvent<'look'>): void {
    for (const [pid, , cpuUs] of processes) {
      const process = this.processOf(pid);
      const { lastLook } = process;
      if (typeof cpuUs !== 'number' || (lastLook && at - lastLook.at < CPU_WINDOW_US)) continue;
      process.lastLook = { at, cpuUs };
      const isInUse = lastLook && cpuUs - lastLook.cpuUs > NATIVE_CPU_SHARE * (at - lastLook.at);
      if (isInUse && isJavaScriptResting(process, at)) this.progress(at);
    }
  }

  private takeBegin({ works }: WatchedThread, { id, parent, category, name, args }: DeclaredWork): void {
    const isPartOfParent = category === BUILD_CATEGORY.moduleLoad || category === BUILD_CATEGORY.fetch;
    const file = args?.[BUILD_ARGUMENT.file];
    const isRoute = args?.[BUILD_ARGUMENT.router] !== undefined;
    const work = {
      category: category as BuildCategory,
      name: isRoute ? name : this.shorten(name),
      file: file ? this.shorten(file) : null,
    };
    works.set(id, (isPartOfParent && works.get(parent)) || work);
  }

  /** A request is progress only if it was answered, which the thread's next report says. */
  private takeEnd({ works }: WatchedThread, { id, at }: BuildEvent<'end'>): void {
    const work = works.get(id);
    works.delete(id);
    if (!work || ![...works.values()].includes(work)) this.progress(at);
  }

  private takeReport(event: BuildEvent<'ran'>): void {
    const stackAt = stacksOf(event, this.shorten);
    const thread = this.threadOf(event);
    const blockedOn = thread.blocked?.activity.target ?? null;
    thread.blocked = null;
    const webpackSlices = event.webpackSlices ?? [];
    const isCompiling = webpackSlices.some(([, , , , stack]) => stackAt(stack).length > 0 && !isOfApp(stackAt(stack)));
    if (isCompiling || event.waits?.some(([, , , , , , , answered]) => answered > 0)) this.progress(event.at);

    const others = [...this.processOf(event.pid).threads.values()].filter((other) => other !== thread);
    const isOtherThreadBusy = others.some(({ lastReport }) => isBusy(lastReport, event.at));
    let allBusyUs = 0;
    for (const [work, from, busyUs, , stack, blockedUs = 0] of [...event.slices, ...webpackSlices]) {
      allBusyUs += busyUs;
      const isInChild = blockedUs > 0 && blockedOn !== null;
      if (blockedUs > 0 && !isInChild && isOtherThreadBusy) continue;
      const activity = this.activity(
        event,
        work,
        stackAt(stack),
        isInChild ? 'child' : 'running',
        isInChild ? blockedOn : null,
      );
      this.add(activity, from, busyUs + blockedUs);
    }
    for (const [work, from, waitingUs, stack, kind, target] of event.waits ?? [])
      this.add(this.activity(event, work, stackAt(stack), kind, target), from, waitingUs);
    const exact = originOf(stackAt(event.interruptedAt));
    if (exact.own) this.exactLines.set(functionKey({ ...exact, process: event.pid }), exact.own.line);
    const isResting = allBusyUs < (event.at - (thread.lastReport?.at ?? 0)) / 2;
    thread.lastReport = { at: event.at, isResting };
  }

  private unblock(threads: Iterable<WatchedThread>, at: number): void {
    for (const { blocked } of threads) if (blocked) this.add(blocked.activity, blocked.from, at - blocked.from);
  }

  private activity(
    event: BuildEvent<'ran' | 'blocked'>,
    workId: number,
    stack: CallStack,
    state: StalledCode['state'],
    target: string | null,
  ): Activity {
    const work = this.threadOf(event).works.get(workId) ?? null;
    return { ...originOf(stack), process: event.pid, work, state, target };
  }

  private add(activity: Activity, from: number, us: number): void {
    const counted = Math.min(us, from + us - this.progressAt);
    if (counted <= 0) return;
    const { process, own, library, work, state, target } = activity;
    const key = JSON.stringify([process, own ?? library, work, state, target]);
    const total = this.sinceProgress.get(key) ?? { ...activity, us: 0 };
    total.us += counted;
    this.sinceProgress.set(key, total);
  }
}

const isBusy = (report: WatchedThread['lastReport'], now: number): boolean =>
  report !== null && !report.isResting && now - report.at < LONGEST_REST_US;

/** A main thread that is silent is held up, but a worker that is silent may have ended. */
function isJavaScriptResting({ threads }: WatchedProcess, now: number): boolean {
  const isHeldUp = now - (threads.get(0)?.lastReport?.at ?? now) >= LONGEST_REST_US;
  return !isHeldUp && ![...threads.values()].some(({ lastReport }) => isBusy(lastReport, now));
}

const functionKey = ({ process, own }: Pick<StalledCode, 'process' | 'own'>): string =>
  `${process} ${own?.file} ${own?.function}`;
