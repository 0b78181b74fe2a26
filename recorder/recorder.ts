// Gathers all sources of one recording while its command runs: the system, the probe, and the two traces.
import { relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type BuildEvent,
  type ExitStatus,
  keptCommand,
  MAX_PAYLOAD_BYTES,
  messageOf,
  parsedOrNull,
} from '../trace-store/index.ts';
import { CodePlaces } from './code-places.ts';
import type { RunningCommand } from './command.ts';
import { earlierCaches } from './earlier-caches.ts';
import { Machine } from './machine.ts';
import { checkAgain, isSlow } from './native-type-check.ts';
import { NextTraceFollower } from './next-trace.ts';
import { monotonicUs } from './probe/files.ts';
import type { NativeTypeCheck, RecorderOnlyEvent } from './probe/recorder-only.ts';
import { ProbeFolder } from './probe-folder.ts';
import { type KnownProcesses, listProcesses } from './process-lists.ts';
import { ProcessTree } from './process-tree.ts';
import type { RecordingFile } from './recording-file.ts';
import { isRestoredTrace } from './restored-trace.ts';
import { roleOf } from './roles.ts';
import { StuckNotices } from './stuck.ts';
import { sendSignal } from './system.ts';
import { placesIn, type TracePlace, type TracePlaces } from './trace-places.ts';
import { TraceWatcher } from './trace-watcher.ts';

/** Turbopack's clock starts when it creates its trace. Without the file's birth time, that moment is known only this well. */
const LOOK_EVERY_MS = 20;
const COPY_EVERY_MS = 100;
/** Elsewhere than on Linux, a sample has to start a program. */
const SAMPLE_EVERY_MS = process.platform === 'linux' ? 100 : process.platform === 'win32' ? 1000 : 250;
const MACHINE_EVERY_US = 1e6;
/** A process that the command left behind may still be writing out its trace. */
const QUIET_MS = 200;
const LONGEST_WAIT_AFTER_EXIT_MS = 10_000;
/** Turbopack can write faster than one core packs. With more than this waiting, which a kill would lose, copying is plain. */
const MOST_BYTES_WAITING = 32e6;
const TURBOPACK_MAGIC = 'TRACEv';

export interface RecorderListener {
  onNextStart(): void;
  onMessage(message: string): void;
}

export class Recorder {
  hasNext = false;
  private readonly originUs = monotonicUs();
  private readonly machine = new Machine();
  private readonly turbopack: TraceWatcher;
  private readonly nextTrace: NextTraceFollower;
  private readonly earlierCaches: BuildEvent[];
  private readonly tree = new ProcessTree();
  private readonly codePlaces: CodePlaces;
  private readonly stuck: StuckNotices;
  private nativeTypeCheck: NativeTypeCheck | null = null;
  private probe: ProbeFolder | null = null;
  /** Why detail is missing that the recording was meant to have, if any is. */
  private lost: string | undefined;
  /** The folders in which the probe has seen Next.js start. */
  private readonly runningApps = new Set<string>();
  private readonly tracesOfOtherApps: TracePlace[] = [];
  /** Some of Turbopack's trace is not in the recording. */
  private missesTrace = false;
  private isDev = false;
  private usesWebpack = false;
  private runs = 0;
  /** The first bytes of the latest Turbopack trace. */
  private runHead = '';
  private knownProcesses: KnownProcesses | undefined;
  private machineWrittenAt = 0;
  private peakSwapBytes: number | null = null;

  /** Made just before the command starts. */
  constructor(
    private readonly file: RecordingFile,
    private readonly cwd: string,
    places: TracePlaces,
    private readonly listener: RecorderListener,
  ) {
    this.earlierCaches = earlierCaches(places);
    this.codePlaces = new CodePlaces(cwd);
    this.stuck = new StuckNotices(cwd);
    this.turbopack = new TraceWatcher(places.turbopack, {
      begin: (_path, ageMs) => {
        // The probe says which process runs Turbopack, and that must come first.
        this.copyProbeLog();
        file.beginRun(Math.max(0, this.nowUs() - Math.round(ageMs * 1000)));
        this.runHead = '';
        if (this.runs++ > 0)
          listener.onMessage('Turbopack has started again. The recording goes on, on the same clock.');
        this.noticeNext();
      },
      isRestored: (place, absentAt) => this.isRestored(place, absentAt),
      bytes: (bytes) => this.addTrace(bytes),
      onSecondApp: (place) => {
        this.tracesOfOtherApps.push(place);
        listener.onMessage(
          `A recording is of one app, so ${relative(cwd, place.path)} is left out. Record that app by itself.`,
        );
      },
    });
    this.nextTrace = new NextTraceFollower(places.next, (lines) => {
      file.addNextTrace(lines);
      this.noticeNext();
    });
  }

  /** Returns the probe's folder, or null if there is no place for one. */
  installProbe(bundle: string, env: NodeJS.ProcessEnv): string | null {
    try {
      this.probe = new ProbeFolder({ bundle, cwd: this.cwd, env, originUs: this.originUs });
    } catch (error) {
      this.lose(`Nothing inside Node is recorded, because the probe could not be set up: ${messageOf(error)}.`);
    }
    return this.probe?.path ?? null;
  }

  /** The command's Turbopack traces that the recording makes needless. Only the probe can tell that a second app is the command's. */
  get needlessTraces(): string[] {
    if (this.missesTrace || this.file.failed) return [];
    const ofOtherApps = this.tracesOfOtherApps.filter(({ app }) => this.runningApps.has(app));
    return [...this.turbopack.copiedPaths, ...ofOtherApps.map(({ path }) => path)];
  }

  /** The command never started. */
  abandon(): void {
    this.probe?.close();
    this.file.abandon();
  }

  /** Records until the command has ended and its traces have stopped growing. */
  async follow(words: string[], { pid, ended }: RunningCommand, abort?: AbortSignal): Promise<ExitStatus> {
    const { file } = this;
    const command = keptCommand(words.join(' '));
    const probe = this.probe !== null;
    file.begin({
      platform: process.platform,
      command,
      folder: this.cwd,
      monotonicUs: this.originUs,
      probe,
      ...this.machine.describe(),
    });
    file.addEvents([{ type: 'process', at: 0, pid, role: roleOf(words) }, ...this.earlierCaches]);
    this.tree.adopt(pid);

    const stop = new AbortController();
    const report = (error: unknown) => this.lose(`Recording failed while the command went on: ${messageOf(error)}.`);
    const following = [this.keepSampling(stop.signal), this.keepCopying(stop.signal)].map((task) => task.catch(report));
    const terminate = () => this.terminateAll().catch(report);
    if (abort?.aborted) void terminate();
    abort?.addEventListener('abort', terminate, { signal: stop.signal });
    const exit = await ended;
    const at = this.nowUs();
    try {
      this.addEvents([this.machineEvent(at), { type: 'exit', at, pid, ...exit }], at);
    } catch (error) {
      report(error);
    }
    stop.abort();
    await Promise.all(following);
    this.missesTrace ||= this.turbopack.bytesWaiting > 0;
    this.turbopack.close();
    if (exit.status === 0) await this.timeNativeTypeCheck(abort).catch(report);
    if (this.probe?.hasLostReports) {
      this.lose(
        'Some of what ran inside Node was not recorded, because the temporary folder filled up or was emptied.',
      );
    }
    this.probe?.close();
    await this.addImports(at).catch((error) => this.note(`The app's imports could not be read: ${messageOf(error)}.`));
    file.end({ ...exit, at, lost: this.lost });
    return exit;
  }

  /** A shell does not pass a signal on to what it runs, so each process gets its own. */
  private async terminateAll(): Promise<void> {
    await this.sample();
    for (const pid of this.tree.pids) sendSignal(pid, 'SIGTERM');
  }

  /** They are read only now, so that the build never shares a core with the reading. */
  private async addImports(at: number): Promise<void> {
    const [app] = this.runningApps;
    if (!app) return;
    const { importEvents } = await import('./imports/events.ts');
    for (const event of await importEvents(app, at)) this.file.addEvents([event]);
  }

  private lose(why: string): void {
    this.lost ??= why;
    this.listener.onMessage(why);
  }

  private nowUs(): number {
    return monotonicUs() - this.originUs;
  }

  private noticeNext(): void {
    if (this.hasNext) return;
    this.hasNext = true;
    this.listener.onNextStart();
  }

  /** A script of the project may ask for compression itself, after the recorder has had its say. */
  private addTrace(bytes: Buffer): void {
    const wasPlain = TURBOPACK_MAGIC.startsWith(this.runHead);
    this.runHead += bytes.toString('latin1', 0, TURBOPACK_MAGIC.length - this.runHead.length);
    const pack = this.turbopack.bytesWaiting <= MOST_BYTES_WAITING;
    if (TURBOPACK_MAGIC.startsWith(this.runHead)) this.file.addTrace(bytes, { pack });
    else if (wasPlain) {
      this.missesTrace = true;
      this.note(
        'Turbopack’s trace is compressed, and is left out. Take gz or zstd out of NEXT_TURBOPACK_TRACING in the command.',
      );
    }
  }

  private async isRestored({ app, path }: TracePlace, absentAt: number): Promise<boolean> {
    this.copyProbeLog();
    if (this.runningApps.has(app) || !(await isRestoredTrace(path, absentAt))) return false;
    this.note(
      `${relative(this.cwd, path)} is the trace of an earlier build, put back from a cache, and is left out. ` +
        'To record a build, turn the task runner’s cache off, as with turbo --force.',
    );
    return true;
  }

  /** Says it now, and keeps it in the recording. */
  private note(text: string): void {
    this.file.addEvents([{ type: 'note', at: this.nowUs(), text }]);
    this.listener.onMessage(text);
  }

  private async keepSampling(stopped: AbortSignal): Promise<void> {
    for (; !stopped.aborted; await rest(SAMPLE_EVERY_MS, stopped)) await this.sample();
  }

  private async sample(): Promise<void> {
    const [list, pressure] = await Promise.all([listProcesses(this.knownProcesses), this.machine.pressure()]);
    this.knownProcesses = list.processes;
    const at = this.nowUs();
    const { residentBytes, swapBytes, events } = this.tree.update(list, at);
    if (swapBytes !== null) this.peakSwapBytes = Math.max(this.peakSwapBytes ?? 0, swapBytes);
    const gone = events.filter((event) => event.type === 'exit');
    const isMachineDue = gone.length > 0 || at - this.machineWrittenAt >= MACHINE_EVERY_US;
    this.addEvents(isMachineDue ? [this.machineEvent(at), ...events] : events, at);
    for (const { pid } of gone) this.probe?.forget(pid);
    for (const event of events) this.stuck.take(event);
    const whereStuck = this.stuck.messageAt(at);
    if (whereStuck) this.listener.onMessage(whereStuck);
    if (residentBytes !== null || pressure !== null) this.file.addSample(at, residentBytes, pressure);
  }

  private machineEvent(at: number): BuildEvent {
    this.machineWrittenAt = at;
    return { type: 'machine', at, ...this.machine.sinceStart(), peakSwapBytes: this.peakSwapBytes };
  }

  /** The probe's reports go first, so that a process's last work stands before its exit in the file. */
  private addEvents(events: BuildEvent[], at: number): void {
    this.copyProbeLog();
    this.file.addEvents([...(this.probe?.changesOfWork(at) ?? []), ...events]);
  }

  private copyProbeLog(): void {
    this.probe?.copyLog((lines) => {
      const events = lines
        .toString()
        .split('\n')
        .flatMap((line) => (parsedOrNull(line) as BuildEvent | RecorderOnlyEvent | null) ?? [])
        .flatMap((event) => this.toStore(event));
      // A parent can report a child's death before the next sample would read what the child was doing.
      if (events.some((event) => event.type === 'exit' && event.signal))
        this.file.addEvents(this.probe?.changesOfWork(this.nowUs()) ?? []);
      this.file.addEvents(events);
      for (const event of events) this.actOn(event);
    });
  }

  private toStore(event: BuildEvent | RecorderOnlyEvent): BuildEvent[] {
    if (event.type === 'webpackModules') this.codePlaces.webpackBundles.addModules(event.modules);
    else if (event.type === 'nativeTypeCheck') this.nativeTypeCheck ??= event;
    else return [this.codePlaces.inEvent(event)];
    return [];
  }

  private async timeNativeTypeCheck(abort?: AbortSignal): Promise<void> {
    if (!this.nativeTypeCheck || !isSlow(this.nativeTypeCheck)) return;
    this.listener.onMessage('The build has ended. TypeScript 7 now checks once more, to show which files are slow.');
    this.file.addEvents([await checkAgain(this.nativeTypeCheck, abort)]);
  }

  private actOn(event: BuildEvent): void {
    this.stuck.take(event);
    if (event.type === 'probe') this.tree.adopt(event.pid);
    else if (event.type === 'app') this.watchApp(event);
    else if (event.type === 'bundler') this.usesWebpack = event.name !== 'turbopack';
  }

  /** The config is a program, so only the probe knows for certain where the traces will be. */
  private watchApp({ folder, distDir, mode }: BuildEvent<'app'>): void {
    this.runningApps.add(folder);
    this.isDev ||= mode === 'dev';
    this.noticeNext();
    const places = placesIn(folder, distDir ? [distDir, distDir.replace(/[\\/]dev$/, '')] : []);
    for (const place of places.turbopack) this.turbopack.watch(place);
    for (const place of places.next) this.nextTrace.watch(place);
  }

  private async keepCopying(stopped: AbortSignal): Promise<void> {
    for (let nextTraceDue = 0; !stopped.aborted; ) {
      await this.turbopack.look();
      const isBehind = this.turbopack.bytesWaiting >= MAX_PAYLOAD_BYTES;
      if (performance.now() >= nextTraceDue) {
        nextTraceDue = performance.now() + COPY_EVERY_MS;
        this.nextTrace.look();
      }
      const expectsTurbopack = this.isDev || !(this.runs > 0 || this.usesWebpack);
      await rest(isBehind ? 1 : expectsTurbopack ? LOOK_EVERY_MS : COPY_EVERY_MS, stopped);
    }
    const ended = performance.now();
    const look = async () => [await this.turbopack.look(), this.nextTrace.look()].includes(true);
    // Only a process that is left can write more.
    const isAnyLeft = () => this.sample().then(() => this.tree.pids.length > 0);
    for (let grew = ended; performance.now() - grew < QUIET_MS && grew - ended < LONGEST_WAIT_AFTER_EXIT_MS; ) {
      const mayGrow = await isAnyLeft();
      if (await look()) grew = performance.now();
      else if (mayGrow) await sleep(LOOK_EVERY_MS);
      else break;
    }
  }
}

const rest = (ms: number, signal: AbortSignal): Promise<void> => sleep(ms, undefined, { signal }).catch(() => {});
