// Turns a recording's events into spans, samples and the facts of the build.
import { sumOf } from '../../base/lists.ts';
import type { BuildStall } from '../../protocol/recorded-code.ts';
import {
  BUILD_ARGUMENT,
  BUILD_CATEGORY,
  type BuildDeath,
  type BuildPhase,
  type ExitStatus,
  PROCESS_ROLE,
  type RecordedBuild,
} from '../../protocol/whole-build.ts';
import { TOP_LEVEL, type TraceBuilder } from '../../store/builder.ts';
import type { LaneIndex, SpanIndex } from '../../store/indexes.ts';
import { keptCommand } from '../recording/kept-text.ts';
import { CodeTotals } from './code-totals.ts';
import { type Circumstances, deathOf } from './deaths.ts';
import type { BuildEvent, BuildStart } from './events.ts';
import { importsFrom } from './import-parts.ts';
import { machineOf } from './machine.ts';
import { RecordedNextSpans } from './next-spans.ts';
import { missingDetail } from './notes.ts';
import { fromFolder } from './paths.ts';
import { phasesOf } from './phases.ts';
import { ProcessTable } from './process-table.ts';
import type { RecordedProcess } from './processes.ts';
import { RecordedSettings } from './settings.ts';
import { SpanEnds } from './span-ends.ts';
import { Stalls } from './stalls.ts';
import { OpenSteps, unprobedSteps } from './steps.ts';
import type { SpanWriting } from './threads.ts';
import { WebpackLanes } from './webpack-lanes.ts';

const MOST_NOTES = 20;
const SPANS_SETTLE_US = 2e6;
const OUTLIVED_US = 1e6;
const LAST_MOMENTS_US = 3e6;

export class WholeBuild {
  readonly nextSpans: RecordedNextSpans;
  /** Whether the probe has the time of Turbopack's loaders. */
  timesLoaders = false;
  private readonly writing: SpanWriting;
  private readonly table: ProcessTable;
  private readonly probedSteps = new OpenSteps();
  private readonly categoriesSeen = new Set<string>();
  private readonly notes = new Set<string>();
  private readonly importParts: BuildEvent<'imports'>[] = [];
  private readonly webpackLanes: WebpackLanes;
  private readonly settings = new RecordedSettings((path) => fromFolder(this.folder, path));
  private readonly stalls = new Stalls((path) => fromFolder(this.folder, path));
  /** The last process that read the app's config. */
  private configReader: RecordedProcess | null = null;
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
    this.writing = { builder, ends, totals: new CodeTotals(), shorten: (path) => fromFolder(this.folder, path) };
    this.table = new ProcessTable(this.writing, (text) => this.note(text));
    this.nextSpans = new RecordedNextSpans(builder, ends, start.monotonicUs);
    this.webpackLanes = new WebpackLanes(this.writing);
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
    if (!this.exit) this.stalls.take(event);
    if (event.type === 'process') this.table.add(event);
    else if (event.type === 'look') this.table.look(event);
    else if (event.type === 'machine') this.takeMachine(event);
    else if (event.type === 'earlierCache') this.settings.takeEarlierCache(event);
    else if (event.type === 'note') this.note(event.text);
    else if (event.type === 'imports') this.takeImports(event);
    else {
      const process = this.table.withPid(event.pid);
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
    for (const process of this.table.all) if (process.facts.running) process.extendTo(this.now);
    this.webpackLanes.addRemainingSamples();
    this.nextSpans.standInForUnwritten();
    const { phases, deaths } = this.describe();
    for (const { name, from, to } of phases) this.writeWaiting(TOP_LEVEL, BUILD_CATEGORY.phase, name, from, to);
    for (const { process, cause, at } of this.exit ? deaths : [])
      this.writeWaiting(this.table.all[process].span, BUILD_CATEGORY.death, cause, at, at);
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

  private takeImports(part: BuildEvent<'imports'>): void {
    this.importParts.push(part);
    if (part.counts)
      this.builder.build.imports = importsFrom(this.importParts.splice(0), (path) => fromFolder(this.folder, path));
  }

  private takeMachine(event: BuildEvent<'machine'>): void {
    if ((event.memoryKills ?? 0) > (this.machine?.memoryKills ?? 0)) this.memoryKillTimes.push(event.at);
    this.machine = event;
  }

  private takeOf(process: RecordedProcess, event: Extract<BuildEvent, { pid: number }>): void {
    const { facts } = process;
    const isOfFirstApp = (process.app ?? this.folder) === this.folder;
    switch (event.type) {
      case 'probe':
        facts.heapLimitBytes = event.heapLimit;
        facts.mainFile = event.mainFile ?? null;
        process.hearRole(event.role, true);
        this.timesLoaders ||= event.role === PROCESS_ROLE.loader;
        break;
      case 'app':
        process.app = event.folder;
        this.app ??= event;
        if (event.folder === this.folder) this.configReader = process;
        else {
          this.note(
            `The command also ran the app in ${fromFolder(this.folder, event.folder)}. Phases are of the first app only.`,
          );
        }
        break;
      case 'bundler':
        if (!isOfFirstApp) break;
        this.bundler = {
          name: event.name === 'webpack' || event.name === 'rspack' ? event.name : 'turbopack',
          process,
        };
        if (this.bundler.name !== 'turbopack') this.webpackLanes.addCompiler(process, event.at);
        break;
      case 'phase':
        this.writing.totals.mayChangePhase(event.at);
        if (isOfFirstApp) this.probedSteps.take(facts.id, event.name, event.open, event.at);
        break;
      case 'settings':
      case 'route':
      case 'loader':
      case 'tailwind':
        if (isOfFirstApp) this.settings.take(event);
        break;
      case 'typeChecks':
        this.takeTypeChecks(process, event);
        break;
      case 'dismiss':
        facts.dismissed ||= facts.running;
        break;
      case 'exit':
        this.table.exit(process, event);
        this.probedSteps.close(facts.id, event.at);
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

  /** They were measured in a later run, so they are laid one after another, in the process that checked. */
  private takeTypeChecks(caller: RecordedProcess, { at, to, steps }: BuildEvent<'typeChecks'>): void {
    const { builder, shorten } = this.writing;
    const checkers = this.table.all.filter(
      ({ facts }) => facts.role === PROCESS_ROLE.typeChecker && facts.from >= at && facts.from < to,
    );
    const checker = checkers.at(-1) ?? caller;
    const lane = builder.addLane('TypeScript');
    checker.addLane(lane, 'TypeScript');
    checker.start();
    let from = Math.max(at, checker.facts.from);
    const scale = Math.min(1, Math.max(0, to - from) / sumOf(steps, ([, , us]) => us) || 0);
    for (const [path, step, us] of steps) {
      const [span, file, end] = [builder.reserveSpan(), shorten(path), from + Math.floor(us * scale)];
      builder.startSpan(span, checker.span, from, BUILD_CATEGORY.typeCheck, file);
      builder.addArgument(span, BUILD_ARGUMENT.title, step);
      builder.addArgument(span, BUILD_ARGUMENT.file, file);
      builder.addInterval(lane, span, from, end);
      builder.endSpan(span);
      from = end;
      this.categoriesSeen.add(BUILD_CATEGORY.typeCheck);
    }
  }

  private bundlerProcess(): RecordedProcess | undefined {
    const roles: string[] = [PROCESS_ROLE.next, PROCESS_ROLE.devServer];
    return this.bundler?.process ?? this.table.all.findLast(({ facts }) => roles.includes(facts.role));
  }

  /** `next typegen` and `next lint` read the config too, so the process that compiled, or its ancestor, comes first. */
  private nextProcess(): RecordedProcess | undefined {
    const isNext = ({ facts }: RecordedProcess) => facts.role === PROCESS_ROLE.next;
    const inside = this.bundler?.process ?? this.configReader;
    if (!inside) return this.table.all.findLast(isNext);
    // A custom server runs Next.js in a process of its own.
    return this.table.withAncestors(inside).find(isNext) ?? inside;
  }

  private deaths(phases: BuildPhase[]): BuildDeath[] {
    const { memoryLimitBytes, memoryBytes } = this.start;
    const circumstances: Circumstances = {
      limit: memoryLimitBytes
        ? { kind: 'container', bytes: memoryLimitBytes }
        : { kind: 'machine', bytes: memoryBytes },
      memoryKillTimes: this.memoryKillTimes,
      wentOnWithout: ({ facts: { parent, to } }) =>
        this.app?.mode === 'build' && parent !== null && this.table.all[parent].facts.to > to + OUTLIVED_US,
      residentNear: (time) => this.builder.build.mostResident(time - LAST_MOMENTS_US, time),
    };
    const ended = this.table.all.filter(({ facts }) => !facts.running);
    const [largest] = this.table.all.filter(({ facts }) => facts.running).sort((a, b) => b.resident - a.resident);
    if (this.isCutOff && largest) ended.push(largest);
    return ended
      .flatMap((process) => deathOf(process, circumstances) ?? [])
      .map((death) => ({ ...death, phase: phases.findLast(({ from }) => from < death.at)?.name ?? null }))
      .sort((a, b) => a.at - b.at);
  }

  /** Without call stacks, a long step cannot be told from a stall. */
  private finalStall(): BuildStall | null {
    const stall = this.table.all.some(({ facts }) => facts.collectingUs !== null) ? this.stalls.final(this.now) : null;
    const code = stall?.code.flatMap((one) => {
      const process = this.table.withPid(one.process);
      return process ? { ...one, process: process.facts.id } : [];
    });
    return stall && code ? { ...stall, code } : null;
  }

  private describe(): RecordedBuild {
    const { start, app, now } = this;
    const traced = this.nextSpans.facts;
    const processes = this.table.all.map(({ facts }) => ({
      ...facts,
      mainFile: facts.mainFile && fromFolder(this.folder, facts.mainFile),
    }));
    const { steps } = this.probedSteps;
    const phases = phasesOf(
      steps.length > 0 ? steps : unprobedSteps(traced.steps, processes, this.turbopackStartedAt),
      now,
    );
    const build: RecordedBuild = {
      command: keptCommand(start.command),
      startedAtMs: Date.parse(this.start.startedAt ?? '') || null,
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
      processes,
      nextProcess: this.nextProcess()?.facts.id ?? null,
      deaths: this.deaths(phases),
      peak: this.builder.build.peak(),
      limitBytes: start.memoryLimitBytes ?? start.memoryBytes,
      machine: machineOf(start, this.machine, processes),
      settings: this.settings.describe(),
      code: { ...this.writing.totals.describe(phases), finalStall: this.finalStall() },
      notes: [...this.notes],
    };
    build.notes.push(...missingDetail(build, start, this.categoriesSeen));
    return build;
  }
}
