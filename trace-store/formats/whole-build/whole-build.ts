// Turns a recording's events into spans, samples and the facts of the build.
import {
  BUILD_CATEGORY,
  type BuildDeath,
  type BuildMachine,
  type BuildPhase,
  type BuildWork,
  type ExitStatus,
  PRESSURE_MEASURES,
  PROCESS_ROLE,
  type RecordedBuild,
} from '../../protocol/whole-build.ts';
import { phasesOf } from '../../protocol/whole-build-phases.ts';
import { TOP_LEVEL, type TraceBuilder } from '../../store/builder.ts';
import type { LaneIndex, SpanIndex } from '../../store/indexes.ts';
import { type Circumstances, deathOf } from './deaths.ts';
import type { BuildEvent, BuildStart } from './events.ts';
import { RecordedNextSpans } from './next-spans.ts';
import { missingDetail } from './notes.ts';
import { OpenSteps } from './open-steps.ts';
import { fromFolder } from './paths.ts';
import { RecordedProcess } from './processes.ts';
import { SpanEnds } from './span-ends.ts';
import type { SpanWriting } from './threads.ts';
import { WebpackLanes } from './webpack-lanes.ts';

/** Each costs memory and a lane, and the summary lists them all. */
const MOST_PROCESSES = 10_000;
const MOST_NOTES = 20;
/** Those who tell of one process's start agree this well. */
const START_SLACK_US = 50_000;
const SPANS_SETTLE_US = 2e6;
const LAST_MOMENTS_US = 3e6;
const SIGNAL_OF_SHELL_STATUS = new Map([
  [128 + 6, 'SIGABRT'],
  [128 + 9, 'SIGKILL'],
  [128 + 11, 'SIGSEGV'],
]);

export class WholeBuild {
  readonly nextSpans: RecordedNextSpans;
  /** Whether the probe has the time of Turbopack's loaders. */
  timesLoaders = false;
  private readonly writing: SpanWriting;
  private readonly processes: RecordedProcess[] = [];
  private readonly byPid = new Map<number, RecordedProcess>();
  /** What each process had open as it ended. */
  private readonly lastWork = new Map<RecordedProcess, BuildWork | null>();
  private readonly probedSteps = new OpenSteps();
  private readonly categoriesSeen = new Set<string>();
  private readonly notes = new Set<string>();
  private readonly webpackLanes: WebpackLanes;
  private app: BuildEvent<'app'> | null = null;
  private bundler: { name: RecordedBuild['bundler']; process: RecordedProcess } | null = null;
  private turbopackStartedAt: number | null = null;
  private machine: BuildEvent<'machine'> | null = null;
  private readonly memoryKillTimes: number[] = [];
  private turbopackThreads = 0;
  private nextSpansCameAt = 0;
  private now = 0;
  private exit: ExitStatus | null = null;
  /** The file has no end, and has stopped growing. */
  private isCutOff = false;

  constructor(
    private readonly builder: TraceBuilder,
    private readonly start: BuildStart,
  ) {
    const ends = new SpanEnds(builder);
    this.writing = { builder, ends, shorten: (path) => fromFolder(this.folder, path) };
    this.nextSpans = new RecordedNextSpans(builder, ends, start.monotonicUs);
    this.webpackLanes = new WebpackLanes(builder);
    builder.build.describe = () => this.describe();
    builder.build.pressureIsOfContainer = typeof start.memoryLimitBytes === 'number';
  }

  /** Whether anything of Next.js was recorded besides Turbopack's trace. */
  get hasNext(): boolean {
    return this.app !== null || this.nextSpans.facts.lastEnd > 0;
  }

  private get folder(): string {
    return this.app?.folder ?? this.start.folder;
  }

  take(event: BuildEvent): void {
    if (!this.exit) this.now = Math.max(this.now, event.at);
    if (event.type === 'process') this.addProcess(event);
    else if (event.type === 'look') this.look(event);
    else if (event.type === 'machine') this.takeMachine(event);
    else if (event.type === 'note') this.note(event.text);
    else {
      const process = this.byPid.get(event.pid);
      if (process) this.takeOf(process, event);
    }
  }

  turbopackStarts(at: number): void {
    this.turbopackStartedAt ??= at;
  }

  addTurbopackThread(lane: LaneIndex): void {
    this.bundlerProcess()?.addLane(lane, `Turbopack ${++this.turbopackThreads}`);
  }

  /** More of Next.js's trace has come. */
  hearOfNextSpans(): void {
    this.nextSpansCameAt = this.now;
  }

  /** Gives webpack's spans their time, once all that overlap are likely to have come. Their reader settles first. */
  flush(isFinal: boolean): void {
    if (!isFinal && this.now - this.nextSpansCameAt < SPANS_SETTLE_US) return;
    this.webpackLanes.shareOut(this.nextSpans, this.bundlerProcess());
  }

  /** The command has ended, at `at` if the recorder said when. */
  finish(exit: ExitStatus, at = this.now): void {
    if (this.exit) return;
    this.exit = exit;
    this.now = at;
  }

  /** Nothing follows. Whatever is open lasts to the last moment known. */
  end(): void {
    this.isCutOff = !this.exit;
    for (const process of this.processes) if (process.facts.running) process.extendTo(this.now);
    this.nextSpans.standInForUnwritten();
    const { phases, deaths } = this.describe();
    for (const { name, from, to } of phases) this.writeWaiting(TOP_LEVEL, BUILD_CATEGORY.phase, name, from, to);
    for (const { process, cause, at } of this.exit ? deaths : [])
      this.writeWaiting(this.processes[process].span, BUILD_CATEGORY.death, cause, at, at);
  }

  private writeWaiting(parent: SpanIndex, category: string, name: string, from: number, to: number): void {
    const span = this.builder.reserveSpan();
    this.builder.startSpan(span, parent, from, category, name, true);
    this.writing.ends.extend(span, to);
    this.builder.endSpan(span);
  }

  private note(text: string): void {
    if (this.notes.size < MOST_NOTES) this.notes.add(text);
  }

  private addProcess(event: BuildEvent<'process'>): void {
    let process = this.byPid.get(event.pid);
    if (!process || (!process.facts.running && event.at > process.facts.to + START_SLACK_US)) {
      if (this.processes.length === MOST_PROCESSES) {
        this.byPid.delete(event.pid);
        this.note(`Only the first ${MOST_PROCESSES} processes are shown.`);
        return;
      }
      process = new RecordedProcess(this.writing, this.processes.length, event);
      this.processes.push(process);
      this.byPid.set(event.pid, process);
    }
    process.hearRole(event.role, false);
    const parent = this.byPid.get(event.parent ?? -1);
    if (process.facts.parent !== null || !parent || parent.facts.id === process.facts.id) return;
    process.facts.parent = parent.facts.id;
    process.app ??= parent.app;
  }

  private look({ at, processes }: BuildEvent<'look'>): void {
    for (const [pid, ...figures] of processes) this.byPid.get(pid)?.look(at, ...figures);
  }

  private takeMachine(event: BuildEvent<'machine'>): void {
    if ((event.memoryKills ?? 0) > (this.machine?.memoryKills ?? 0)) this.memoryKillTimes.push(event.at);
    this.machine = event;
  }

  private takeOf(process: RecordedProcess, event: Extract<BuildEvent, { pid: number }>): void {
    const { facts } = process;
    switch (event.type) {
      case 'probe':
        facts.heapLimitBytes = event.heapLimit;
        process.hearRole(event.role, true);
        this.timesLoaders ||= event.role === PROCESS_ROLE.loader;
        break;
      case 'app':
        process.app = event.folder;
        this.app ??= event;
        if (event.folder !== this.folder) {
          this.note(
            `The command also ran the app in ${fromFolder(this.folder, event.folder)}. Phases are of the first app only.`,
          );
        }
        break;
      case 'bundler':
        if ((process.app ?? this.folder) !== this.folder) break;
        this.bundler = { name: event.name === 'webpack' ? 'webpack' : 'turbopack', process };
        if (event.name === 'webpack') this.webpackLanes.addCompiler(process, event.at);
        break;
      case 'phase':
        if ((process.app ?? this.folder) === this.folder)
          this.probedSteps.take(facts.id, event.name, event.open, event.at);
        break;
      case 'dismiss':
        facts.dismissed ||= facts.running;
        break;
      case 'exit':
        this.takeExit(process, event);
        break;
      case 'process':
        break;
      default:
        if (event.type === 'ran' && !event.thread) process.addHeap(event.at, event.heap);
        if (event.type === 'begin') this.takeBegin(process, event);
        if (facts.running) process.thread(event.thread ?? 0).take(event);
    }
  }

  private takeBegin(process: RecordedProcess, { work: { category } }: BuildEvent<'begin'>): void {
    process.start();
    this.categoriesSeen.add(category);
    // Turbopack can run loaders on threads, which have no process of their own.
    this.timesLoaders ||= category === BUILD_CATEGORY.loader || category === BUILD_CATEGORY.postcssPlugin;
  }

  /** Several tell of an exit. The parent, who is last, sees a signal that came after the process's own word. */
  private takeExit(process: RecordedProcess, event: BuildEvent<'exit'>): void {
    const { facts } = process;
    const { at, status = null, signal = null } = event;
    if (status !== null || signal !== null) facts.exit = { status, signal };
    this.hearFromShell(process, at);
    process.heapFailed ||= Boolean(event.heapFailed);
    process.addUsage(at, event.resident, event.cpuUs);
    if (!facts.running) return;
    this.lastWork.set(process, workOf(process));
    process.end(at);
    this.probedSteps.close(facts.id, at);
  }

  /** A shell has no probe, but its status tells of the signal that ended its last command. */
  private hearFromShell({ facts: shell }: RecordedProcess, at: number): void {
    const signal = SIGNAL_OF_SHELL_STATUS.get(shell.exit?.status ?? 0);
    const child = signal && this.processes.findLast(({ facts }) => facts.parent === shell.id)?.facts;
    if (child && (child.running || at - child.to < LAST_MOMENTS_US)) child.exit ??= { status: null, signal };
  }

  private bundlerProcess(): RecordedProcess | undefined {
    const roles: string[] = [PROCESS_ROLE.next, PROCESS_ROLE.devServer];
    return this.bundler?.process ?? this.processes.findLast(({ facts }) => roles.includes(facts.role));
  }

  /** Without the probe, a build that died before it wrote its trace still has Turbopack's start and its processes. */
  private steps(): BuildPhase[] {
    if (this.probedSteps.steps.length > 0) return this.probedSteps.steps;
    const steps = [...this.nextSpans.facts.steps];
    const lacks = (name: string) => !steps.some((step) => step.name === name);
    if (!this.bundlerProcess() || !lacks('serve')) return steps;
    const checkers = this.processes
      .filter(({ facts }) => facts.role === PROCESS_ROLE.typeChecker)
      .map(({ facts }) => facts);
    if (lacks('compile') && this.turbopackStartedAt !== null) {
      const later = this.processes.find(
        ({ facts }) => facts.role === PROCESS_ROLE.worker && facts.from > (this.turbopackStartedAt ?? 0),
      );
      const to = Math.min(checkers[0]?.from ?? this.now, later?.facts.from ?? this.now);
      steps.push({ name: 'compile', from: this.turbopackStartedAt, to });
    }
    return lacks('type check')
      ? [...steps, ...checkers.map(({ from, to }) => ({ name: 'type check' as const, from, to }))]
      : steps;
  }

  private deaths(phases: BuildPhase[]): BuildDeath[] {
    const { memoryLimitBytes, memoryBytes } = this.start;
    const circumstances: Circumstances = {
      limit: memoryLimitBytes
        ? { kind: 'container', bytes: memoryLimitBytes }
        : { kind: 'machine', bytes: memoryBytes },
      memoryKillTimes: this.memoryKillTimes,
      residentNear: (time) => this.builder.build.mostResident(time - LAST_MOMENTS_US, time),
    };
    const ended = [...this.lastWork];
    const [largest] = this.processes.filter(({ facts }) => facts.running).sort((a, b) => b.resident - a.resident);
    if (this.isCutOff && largest) ended.push([largest, workOf(largest)]);
    return ended
      .flatMap(([process, work]) => deathOf(process, work, circumstances) ?? [])
      .map((death) => ({ ...death, phase: phases.findLast(({ from }) => from < death.at)?.name ?? null }))
      .sort((a, b) => a.at - b.at);
  }

  private describeMachine(): BuildMachine {
    const { cores, memoryBytes, memoryLimitBytes = null, cpuQuota = null } = this.start;
    const {
      throttledShare = null,
      throttledUs = null,
      memoryStallUs = null,
      peakSwapBytes = null,
      busyUs = null,
    } = this.machine ?? {};
    const ownUs = this.processes.reduce((sum, { facts }) => sum + (facts.cpuUs ?? 0), 0);
    const otherCpuUs = busyUs === null ? null : Math.max(0, busyUs - ownUs);
    return {
      cores,
      memoryBytes,
      memoryLimitBytes,
      cpuQuota,
      throttledShare,
      throttledUs,
      memoryStallUs,
      peakSwapBytes,
      otherCpuUs,
      pressureMeasure: PRESSURE_MEASURES.find((measure) => measure === this.start.pressureMeasure) ?? null,
    };
  }

  private describe(): RecordedBuild {
    const { start, app, now } = this;
    const traced = this.nextSpans.facts;
    const phases = phasesOf(this.steps(), now);
    const build: RecordedBuild = {
      command: start.command,
      folder: this.folder,
      nextVersion: app?.version ?? traced.version,
      bundler:
        this.turbopackStartedAt !== null
          ? 'turbopack'
          : (this.bundler?.name ?? (traced.usesWebpack ? 'webpack' : null)),
      mode: app ? (app.mode === 'dev' ? 'dev' : 'build') : traced.mode,
      probed: app !== null,
      wallUs: now,
      exit: this.exit,
      phases,
      processes: this.processes.map(({ facts }) => ({ ...facts })),
      deaths: this.deaths(phases),
      peak: this.builder.build.peak(),
      limitBytes: start.memoryLimitBytes ?? start.memoryBytes,
      machine: this.describeMachine(),
      notes: [...this.notes],
    };
    build.notes.push(...missingDetail(build, start, this.categoriesSeen));
    return build;
  }
}

const workOf = (process: RecordedProcess): BuildWork | null =>
  [...process.threads.values()].map((thread) => thread.work(process.facts.peakResidentBytes ?? 0)).find(Boolean) ??
  null;
