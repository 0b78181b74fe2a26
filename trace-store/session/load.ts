// Reads a trace in short batches, and follows its file. Each step is a method that returns the next one:
//
//   opening ─▶ reading ◀─▶ watching ◀─▶ deleted       any step ─▶ refused, full ─▶ replaced
//    ▲  │         │           │
//    │  ▼         ▼           ▼
//    │ recalled ─▶ outdated or replaced ─┐            any step ─▶ done
//    └───────────────────────────────────┘
import { setTimeout as sleep } from 'node:timers/promises';
import { asOutOfMemory, messageOf, TraceError } from '../base/errors.ts';
import { clockOriginUs } from '../formats/common/clock.ts';
import { ReadAnew } from '../formats/format.ts';
import { statOrNull, versionOf } from '../input/file-stats.ts';
import type { FileChange } from '../input/source.ts';
import type { TraceStatus } from '../protocol/index.ts';
import { Store } from '../store/store.ts';
import { type LocatedTrace, locateTrace } from './places.ts';
import { hasSpans, previewOf } from './preview.ts';
import { Reading, type StoreCache } from './reading.ts';

export type LoaderState = Omit<TraceStatus, 'summary' | 'revision'>;

export interface LoaderOptions {
  /** Keep watching the file after its end. */
  follow: boolean;
  onChange(): void;
  /** How often a followed file is looked at. */
  pollMs?: number;
  /** A file that has not grown for this long counts as finished: what it lacks is then damage. */
  quietMs?: number;
  cache?: StoreCache;
}

type Step = 'opening' | 'recalled' | 'reading' | 'watching' | 'deleted' | 'outdated' | 'replaced' | 'refused' | 'full';
type NextStep = Step | 'done';

const STEP_AFTER: Record<FileChange, Step> = {
  none: 'watching',
  grown: 'reading',
  rewritten: 'outdated',
  replaced: 'replaced',
  deleted: 'deleted',
};

const NOTICES = {
  deleted: 'The file was deleted. What had been read stays on screen.',
  replaced: 'The file was replaced, so this is the new one.',
  stopped: 'Loading was stopped: this is only the start of the trace.',
  stoppedAtEnd: 'Loading was stopped at the end of the file. If the file grows, the new part will not be shown.',
};

const BUSY_MS = 8;
/** A large file gets a preview if this much of it has been read and the store still has no span. */
const PREVIEW_AFTER_BYTES = 2 << 20;

class Cancelled extends Error {}

/** The state of the current reading of the file. */
interface Pass {
  reading: Reading;
  /** The files, if they can be watched. */
  followed: string[] | null;
  /** The file's version when it was opened. */
  version: string | null;
  /** It has reached the end of the file at least once. */
  caughtUp: boolean;
  /** A file that was finished a moment ago looks the same as one being written, until it grows. */
  grew: boolean;
  /** When the file will count as finished, and whether the reading has been told so. */
  quietAt: number;
  ended: boolean;
  /** The reader is writing out what it held: every byte has been read. */
  settling: boolean;
  mayPreview: boolean;
  mayRemember: boolean;
}

export class TraceLoader {
  /** The store on screen. An outdated trace is read again into another, which then takes its place. */
  store = new Store();
  state: LoaderState;
  private readonly options: LoaderOptions & { pollMs: number; quietMs: number };
  private place!: LocatedTrace;
  private pass!: Pass;
  private nextStore = this.store;
  private showsPreview = false;
  /** The `Reading.leadUs` of the store on screen. */
  private leadUs = 0;
  private cancelled = false;
  private isSalvaging = false;
  private lastRest = 0;
  /** How long it last took to read the whole file. */
  private passMs = 0;
  private resume = () => {};

  constructor(
    private readonly path: string,
    options: LoaderOptions,
  ) {
    this.options = { pollMs: 150, quietMs: 3000, ...options };
    this.state = {
      phase: 'loading',
      file: path,
      bytesRead: 0,
      bytesTotal: null,
      epoch: 0,
      clockShiftUs: 0,
      live: false,
      awaitsMore: false,
      paused: false,
      notice: null,
      error: null,
    };
  }

  /** Resolves when nothing more will be read, which for a followed file is after `cancel`. It never rejects. */
  async start(): Promise<void> {
    try {
      this.place = locateTrace(this.path);
      this.update({ file: this.place.file });
      for (let step: NextStep = 'opening'; step !== 'done'; ) {
        // If opening fails, there is no reading to keep or to watch.
        step = await (step === 'opening' ? this.opening() : this.take(step));
        if (step === 'opening' || step === 'done') await this.pass.reading.close();
      }
    } catch (error) {
      if (!(error instanceof Cancelled)) this.fail(error);
    }
  }

  /** Stops reading and following. What was read stays. */
  cancel(): void {
    if (this.cancelled) return;
    this.cancelled = true;
    this.resume();
    const stopped = { phase: 'stopped', notice: NOTICES.stopped } as const;
    this.update({ live: false, paused: false, ...(this.state.phase === 'loading' && stopped) });
  }

  pause(paused: boolean): void {
    if (this.cancelled) return;
    this.update({ paused });
    if (!paused) this.resume();
  }

  private async opening(): Promise<NextStep> {
    const version = versionOf(this.place.file);
    const reading = await Reading.open(this.place, this.nextStore, (settling) => this.betweenBatches(settling));
    const { files } = reading;
    const isOnScreen = reading.store === this.store;
    this.pass = {
      reading,
      followed: this.options.follow ? files : null,
      version,
      caughtUp: false,
      grew: this.state.live,
      quietAt: 0,
      ended: false,
      settling: false,
      mayPreview: isOnScreen && files !== null,
      mayRemember: isOnScreen && files !== null,
    };
    const recalled = isOnScreen && files && (await this.options.cache?.recall(files));
    if (!recalled) return 'reading';
    this.show({ phase: 'ready', bytesRead: reading.source.bytesTotal ?? 0 }, recalled);
    return this.pass.followed ? 'recalled' : 'done';
  }

  /** The store came from the cache, so there is no reader to add to it. */
  private async recalled(): Promise<NextStep> {
    const { reading, followed } = this.pass;
    const [first] = followed as string[];
    const versions = () => (reading.files as string[]).map(versionOf).join();
    const [before, wasStats] = [versions(), statOrNull(first)];
    while (versions() === before) await this.wait();
    const stats = statOrNull(first);
    if (stats && (stats.ino !== wasStats?.ino || stats.size < wasStats.size)) return 'replaced';
    return 'outdated';
  }

  /** Reads all that the file has now. */
  private async reading(): Promise<NextStep> {
    const { pass } = this;
    const { reading } = pass;
    const { quietMs } = this.options;
    const began = performance.now();
    if (pass.caughtUp) this.noteGrowth();
    await reading.drain(() => this.pace());
    if (!pass.followed) {
      await this.end();
      return 'done';
    }
    const change = reading.look();
    if (change === 'replaced') return change;
    if (change === 'grown') this.noteGrowth();
    // A file dated in the future comes from another machine's clock, not from a writer at work.
    if (reading.modified <= Date.now() + quietMs) pass.quietAt = Math.max(pass.quietAt, reading.modified + quietMs);
    const isQuiet = Date.now() >= pass.quietAt;
    pass.ended = false;
    if (isQuiet) await this.end();
    else {
      await reading.flush();
      if (reading.recognised) this.show({ phase: 'ready', live: pass.grew, awaitsMore: true });
    }
    if (!pass.caughtUp) this.passMs = performance.now() - began;
    pass.caughtUp = true;
    return change === 'rewritten' ? 'outdated' : 'watching';
  }

  private async watching(): Promise<NextStep> {
    await this.wait();
    const change = this.pass.reading.look();
    if (change === 'none') await this.endIfQuiet();
    return STEP_AFTER[change];
  }

  private async deleted(): Promise<NextStep> {
    const { reading } = this.pass;
    await this.whileDeleted(async () => {
      // The writer may still hold the file, and add to it.
      if (await reading.drain(() => this.pace())) await this.end();
      else await this.endIfQuiet();
    });
    return 'watching';
  }

  /** New data changed earlier spans. The file is read again in the background, and the window keeps its place. */
  private async outdated(): Promise<NextStep> {
    // Waiting as long as the last reading took keeps a large file that grows all the time to half a core.
    await sleep(this.passMs);
    await this.whileDeleted();
    if (this.pass.reading.look() === 'replaced') return 'replaced';
    this.nextStore = new Store();
    return 'opening';
  }

  private async replaced(): Promise<NextStep> {
    this.store = this.nextStore = new Store();
    this.showsPreview = false;
    const notice = this.state.phase === 'failed' ? null : NOTICES.replaced;
    this.update({ phase: 'loading', epoch: this.state.epoch + 1, bytesRead: 0, notice, error: null });
    return 'opening';
  }

  /** A file that was empty, or half downloaded, may yet become a trace. */
  private async refused(): Promise<NextStep> {
    while ([this.pass.version, null].includes(versionOf(this.place.file))) await this.wait();
    return 'replaced';
  }

  /** Memory ran out, so what the file adds cannot be read. */
  private async full(): Promise<NextStep> {
    while (this.pass.reading.look() !== 'replaced') await this.wait();
    return 'replaced';
  }

  private take(step: Step): Promise<NextStep> {
    return this[step]().catch((error) => this.stepAfter(error, step));
  }

  private async stepAfter(error: unknown, step: Step): Promise<NextStep> {
    const { reading, followed, settling } = this.pass;
    if (error instanceof ReadAnew) {
      this.update({ live: this.pass.grew && !this.cancelled });
      return 'outdated';
    }
    if (error instanceof Cancelled) {
      if (step !== 'reading' || this.state.phase !== 'stopped') return 'done';
      this.isSalvaging = true;
      await reading.keepWhatWasRead();
      this.show(settling ? { phase: 'ready', notice: NOTICES.stoppedAtEnd } : {});
      return 'done';
    }
    const outOfMemory = asOutOfMemory(error);
    if (outOfMemory) {
      this.isSalvaging = true;
      await reading.stopForMemory(outOfMemory);
      this.show({ phase: 'stopped', live: false, notice: null });
      this.isSalvaging = false;
      return followed ? 'full' : 'done';
    }
    this.fail(error);
    return followed ? 'refused' : 'done';
  }

  private noteGrowth(): void {
    this.pass.grew = true;
    this.pass.quietAt = Date.now() + this.options.quietMs;
  }

  private async endIfQuiet(): Promise<void> {
    if (!this.pass.ended && Date.now() >= this.pass.quietAt) await this.end();
  }

  private async end(): Promise<void> {
    const { pass } = this;
    await pass.reading.end();
    pass.ended = true;
    this.show({ phase: 'ready', live: false, awaitsMore: false });
    if (pass.mayRemember && !pass.grew) this.options.cache?.remember(pass.reading.store);
    pass.mayRemember = false;
  }

  private async whileDeleted(meanwhile?: () => Promise<void>): Promise<void> {
    const { notice } = this.state;
    while (this.pass.reading.look() === 'deleted') {
      await meanwhile?.();
      this.update({ live: false, notice: NOTICES.deleted });
      await this.wait();
    }
    this.update({ notice });
  }

  private async betweenBatches(settling: boolean): Promise<void> {
    const { pass } = this;
    const { store, source } = pass.reading;
    const { bytesRead, bytesTotal } = source;
    if (store === this.store || this.showsPreview) this.update({ bytesRead, bytesTotal }, true);
    if (this.isSalvaging) return this.rest();
    pass.settling = settling;
    if (pass.mayPreview && bytesRead >= PREVIEW_AFTER_BYTES) {
      pass.mayPreview = false;
      if (!hasSpans(store) && (bytesTotal ?? 0) >= 4 * bytesRead) await this.showPreview();
    }
    // To stop a reader that is settling would lose all that it has read and not yet written.
    return settling ? this.rest() : this.pace();
  }

  private async showPreview(): Promise<void> {
    const preview = await previewOf(this.place.file);
    if (!preview) return;
    this.store = preview;
    this.showsPreview = true;
    this.update({ epoch: this.state.epoch + 1 });
  }

  private async wait(): Promise<void> {
    await sleep(this.options.pollMs);
    await this.pace();
  }

  /** Yields to the event loop if this thread has been busy for `BUSY_MS`. */
  private async rest(): Promise<void> {
    if (performance.now() - this.lastRest < BUSY_MS) return;
    await new Promise(setImmediate);
    this.lastRest = performance.now();
  }

  /** Yields to the event loop, waits while reading is paused, and throws if it was cancelled. */
  private async pace(): Promise<void> {
    await this.rest();
    while (this.state.paused) {
      await new Promise<void>((resolve) => {
        this.resume = resolve;
      });
    }
    if (this.cancelled) throw new Cancelled();
  }

  private show(change: Partial<LoaderState>, store = this.pass.reading.store): void {
    if (this.cancelled && !this.isSalvaging) throw new Cancelled();
    const { source, leadUs } = this.pass.reading;
    // Only a store that was read again out of sight keeps the ids and the times of the one before.
    const replacesPreview = this.showsPreview;
    const isReadAgain = store !== this.store && this.state.phase !== 'loading' && !replacesPreview;
    const shiftUs = isReadAgain ? (clockOriginUs(this.store) - clockOriginUs(store) || 0) + leadUs - this.leadUs : 0;
    this.store = store;
    this.leadUs = leadUs;
    this.showsPreview = false;
    const { bytesRead, bytesTotal } = source;
    const { epoch, clockShiftUs } = this.state;
    this.update(
      {
        bytesRead,
        bytesTotal,
        epoch: epoch + Number(replacesPreview),
        clockShiftUs: clockShiftUs + shiftUs,
        ...change,
      },
      true,
    );
  }

  private fail(error: unknown): void {
    const message = error instanceof TraceError ? error.message : `Reading the trace failed: ${messageOf(error)}`;
    this.update({ phase: 'failed', live: false, notice: null, error: message });
  }

  private update(change: Partial<LoaderState>, storeChanged = false): void {
    const differs = Object.entries(change).some(([key, value]) => this.state[key as keyof LoaderState] !== value);
    this.state = { ...this.state, ...change };
    const { phase, bytesRead, bytesTotal } = this.state;
    this.store.stoppedAt = phase === 'stopped' ? { bytesRead, bytesTotal } : null;
    if (differs || storeChanged) this.options.onChange();
  }
}
