import { statSync } from 'node:fs';
import { messageOf, OutOfMemory, TraceError } from '../base/errors.ts';
import { clockOriginUs } from '../formats/common/clock.ts';
import { ReadAnew } from '../formats/format.ts';
import { FileSource } from '../input/file-source.ts';
import { openSource, type Source } from '../input/source.ts';
import type { TraceStatus } from '../protocol/index.ts';
import { formatCount } from '../protocol/units.ts';
import { Store } from '../store/store.ts';
import { Pipeline } from './pipeline.ts';
import { findTrace } from './places.ts';

export type LoaderState = Omit<TraceStatus, 'summary' | 'revision'>;

export interface LoaderOptions {
  /** Keep watching the file after its end. */
  follow: boolean;
  onChange(): void;
  /** How often a followed file is looked at. */
  pollMs?: number;
  /** A file that has not grown for this long counts as finished: what it lacks is then damage. */
  quietMs?: number;
}

const BUSY_MS = 8;
const DELETED = 'The file was deleted. What had been read stays on screen.';
const STOPPED_AT_END = 'Loading was stopped at the end of the file. What is added to it will not be shown.';
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

class Cancelled extends Error {}

/** When reading stops early, some formats still hold what they have read. */
async function keepWhatWasRead(pipeline: Pipeline): Promise<void> {
  try {
    await pipeline.flush();
  } catch (error) {
    if (!(error instanceof TraceError || error instanceof ReadAnew)) throw error;
  }
}

function warnOfMemory(store: Store, error: OutOfMemory, { bytesRead, bytesTotal }: Source): string {
  const where =
    bytesRead === bytesTotal
      ? ''
      : ` near byte ${formatCount(bytesRead)}${bytesTotal ? ` of ${formatCount(bytesTotal)}` : ''}`;
  const message = `${error.message} Reading stopped${where}, so part of the trace is missing.`;
  store.warn({ kind: 'out-of-memory', message, offset: bytesRead, count: 1 });
  return message;
}

/** Reads a file, a project folder's trace or standard input (`-`) once, to its end. Throws `TraceError`. */
export async function readTrace(
  path: string,
  onProgress?: (bytesRead: number, bytesTotal: number | null) => void,
): Promise<Store> {
  const source = await openSource(findTrace(path));
  const store = new Store();
  const pipeline = new Pipeline(store);
  try {
    for (;;) {
      const bytes = await source.read();
      if (bytes) {
        await pipeline.write(bytes);
        onProgress?.(source.bytesRead, source.bytesTotal);
      } else if (source instanceof FileSource || source.closed) break;
    }
    await pipeline.end();
  } catch (error) {
    if (!(error instanceof OutOfMemory)) throw error;
    await keepWhatWasRead(pipeline);
    warnOfMemory(store, error, source);
  } finally {
    pipeline.close();
    await source.close();
  }
  return store;
}

/** Changes whenever the file at a path does. */
function versionOf(path: string): string | null {
  try {
    const { ino, size, ctimeMs } = statSync(path);
    return `${ino} ${size} ${ctimeMs}`;
  } catch {
    return null;
  }
}

/** Reads a trace in short batches, and follows the file as it grows or is replaced. */
export class TraceLoader {
  store = new Store();
  state: LoaderState;
  private readonly options: Required<LoaderOptions>;
  private cancelled = false;
  private lastRest = 0;
  /** How long it last took to read the whole file. */
  private passMs = 0;
  /** The file grew after the last reading of it. */
  private expectsMore = false;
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
      paused: false,
      notice: null,
      error: null,
    };
  }

  /** Resolves when nothing more will be read, which for a followed file is after `cancel`. It never rejects. */
  async start(): Promise<void> {
    try {
      this.update({ file: findTrace(this.path) });
      let store = this.store;
      for (;;) {
        const outcome = await this.readInto(store);
        if (outcome === 'done') break;
        store = new Store();
        if (outcome === 'replaced') {
          this.store = store;
          const notice = this.state.phase === 'failed' ? null : 'The file was replaced, and has been read anew.';
          this.update({ phase: 'loading', epoch: this.state.epoch + 1, bytesRead: 0, notice, error: null });
        }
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
    const stopped = { phase: 'stopped', notice: 'Loading was stopped: this is only the start of the trace.' } as const;
    this.update({ live: false, paused: false, ...(this.state.phase === 'loading' && stopped) });
  }

  pause(paused: boolean): void {
    if (this.cancelled) return;
    this.update({ paused });
    if (!paused) this.resume();
  }

  /** `outdated`: the same trace has to be read again, out of sight, because what it added changes what came before. */
  private async readInto(store: Store): Promise<'done' | 'replaced' | 'outdated'> {
    const { file } = this.state;
    const version = versionOf(file);
    const source = await openSource(file);
    const followed = this.options.follow && file !== '-' && source instanceof FileSource ? source : null;
    let stopping = false;
    let stoppedAtEnd = false;
    const pipeline = new Pipeline(store, (settling) => {
      if (store === this.store) this.update({ bytesRead: source.bytesRead, bytesTotal: source.bytesTotal }, true);
      if (!stopping) stoppedAtEnd = settling;
      return stopping || settling ? this.rest() : this.pace();
    });
    try {
      if (followed) return await this.follow(followed, pipeline, store);
      await this.readOnce(source, pipeline, store);
    } catch (error) {
      if (error instanceof Cancelled) {
        if (this.state.phase !== 'stopped') throw error;
        stopping = true;
        await keepWhatWasRead(pipeline);
        this.update(stoppedAtEnd ? { phase: 'ready', notice: STOPPED_AT_END } : {}, true);
        return 'done';
      }
      if (error instanceof ReadAnew) return await this.beforeReadingAgain(followed);
      if (error instanceof OutOfMemory) {
        await keepWhatWasRead(pipeline);
        this.show(store, source, { phase: 'stopped', live: false, notice: warnOfMemory(store, error, source) });
        while (followed && followed.look() !== 'replaced') await this.wait();
      } else {
        this.fail(error);
        // A file that was empty, or half downloaded, may yet become a trace.
        while (followed && [version, null].includes(versionOf(file))) await this.wait();
      }
      if (followed) return 'replaced';
    } finally {
      pipeline.close();
      await source.close();
    }
    return 'done';
  }

  /** What is read next passes for the same trace, so the file must still be the same one. */
  private async beforeReadingAgain(source: FileSource | null): Promise<'replaced' | 'outdated'> {
    // A large file that keeps outdating what was read takes half a core at most.
    await sleep(this.passMs);
    while (source?.look() === 'deleted') {
      this.update({ live: false, notice: DELETED });
      await this.wait();
    }
    if (this.state.notice === DELETED) this.update({ notice: null });
    return source?.look() === 'replaced' ? 'replaced' : 'outdated';
  }

  /** A pipe cannot be read anew, so nothing is decided early while it is silent. */
  private async readOnce(source: Source, pipeline: Pipeline, store: Store): Promise<void> {
    do await this.drain(source, pipeline);
    while (!(source instanceof FileSource || source.closed));
    await pipeline.end();
    this.show(store, source, { phase: 'ready' });
  }

  private async follow(source: FileSource, pipeline: Pipeline, store: Store): Promise<'replaced'> {
    const { quietMs } = this.options;
    let quietAt = 0;
    const readsAgain = this.expectsMore && store !== this.store;
    this.expectsMore = false;
    // A file that was finished a moment ago looks the same as one being written, until it grows.
    let grew = this.state.live;
    const began = performance.now();
    for (let first = true; ; first = false) {
      await this.drain(source, pipeline);
      let change = source.look();
      if (change === 'replaced') return change;
      if (change === 'grown') {
        grew = true;
        quietAt = Date.now() + quietMs;
      }
      // A file dated in the future comes from another machine's clock, not from a writer at work.
      if (source.modified <= Date.now() + quietMs) quietAt = Math.max(quietAt, source.modified + quietMs);
      let ended = Date.now() >= quietAt;
      // A reader that is flushed first gets ready for more, which saves reading a large file again at every burst.
      if (!ended || (first && readsAgain)) await pipeline.flush();
      if (ended) await pipeline.end();
      if (first) this.passMs = performance.now() - began;
      if (pipeline.recognised) this.show(store, source, { phase: 'ready', live: grew && !ended });
      do {
        await this.wait();
        const wasDeleted = change === 'deleted';
        change = source.look();
        if (change === 'replaced') return change;
        if (change === 'deleted') {
          // The writer may have added to it since the last look.
          if (await this.drain(source, pipeline)) await pipeline.end();
          this.update({ live: false, notice: DELETED });
        } else if (wasDeleted) this.update({ notice: null });
        if (change !== 'grown' && !ended && Date.now() >= quietAt) {
          await pipeline.end();
          ended = true;
          this.show(store, source, { phase: 'ready', live: false });
        }
      } while (change !== 'grown');
      grew = true;
      this.expectsMore = true;
      quietAt = Date.now() + quietMs;
    }
  }

  /** Reads all that there is for now, and says whether there was any. */
  private async drain(source: Source, pipeline: Pipeline): Promise<boolean> {
    const before = source.bytesRead;
    for (;;) {
      await this.pace();
      const bytes = await source.read();
      if (!bytes) return source.bytesRead > before;
      await pipeline.write(bytes);
    }
  }

  private async wait(): Promise<void> {
    await sleep(this.options.pollMs);
    await this.pace();
  }

  /** Lets the event loop run, if it has had to wait for long. */
  private async rest(): Promise<void> {
    if (performance.now() - this.lastRest < BUSY_MS) return;
    await new Promise(setImmediate);
    this.lastRest = performance.now();
  }

  private async pace(): Promise<void> {
    await this.rest();
    while (this.state.paused) {
      await new Promise<void>((resolve) => {
        this.resume = resolve;
      });
    }
    if (this.cancelled) throw new Cancelled();
  }

  private show(store: Store, { bytesRead, bytesTotal }: Source, change: Partial<LoaderState>): void {
    if (this.cancelled) throw new Cancelled();
    const clockShiftUs = this.state.clockShiftUs + (clockOriginUs(this.store) - clockOriginUs(store) || 0);
    this.store = store;
    this.update({ bytesRead, bytesTotal, clockShiftUs, ...change }, true);
  }

  private fail(error: unknown): void {
    const message = error instanceof TraceError ? error.message : `Reading the trace failed: ${messageOf(error)}`;
    this.update({ phase: 'failed', live: false, notice: null, error: message });
  }

  private update(change: Partial<LoaderState>, storeChanged = false): void {
    const differs = Object.entries(change).some(([key, value]) => this.state[key as keyof LoaderState] !== value);
    this.state = { ...this.state, ...change };
    if (differs || storeChanged) this.options.onChange();
  }
}
