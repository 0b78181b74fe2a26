import { asOutOfMemory, type OutOfMemory, TraceError } from '../base/errors.ts';
import { formatCount } from '../base/units.ts';
import { ReadAnew } from '../formats/format.ts';
import { openSource } from '../input/open.ts';
import { type FileChange, isStored, type Source } from '../input/source.ts';
import type { Store } from '../store/store.ts';
import { type Join, joinFor } from './join.ts';
import { type Pace, Pipeline } from './pipeline.ts';
import { filesOf, type LocatedTrace, projectAround } from './places.ts';

/** Keeps stores for traces that were read before. */
export interface StoreCache {
  /** Asked before a stored trace is read, with all the files that it is made of. */
  recall(files: string[]): Store | null | Promise<Store | null>;
  /** Given, at most once, the store that those files were read into to their end. */
  remember(store: Store): void;
}

/** One pass over a trace's files into one store. It goes on for as long as they only grow. */
export class Reading {
  private readonly pipeline: Pipeline;

  private constructor(
    private readonly place: LocatedTrace,
    readonly store: Store,
    readonly source: Source,
    private readonly join: Join | null,
    pace?: Pace,
  ) {
    this.pipeline = new Pipeline(store, pace, (format) => join?.open(format) ?? format.open(store));
  }

  static async open(place: LocatedTrace, store: Store, pace?: Pace): Promise<Reading> {
    const join = await joinFor(place, store, pace);
    store.build.projectFolder = projectAround(place.file);
    return new Reading(place, store, await openSource(place.file), join, pace);
  }

  /** Null for a pipe or standard input, which can be read only once. */
  get files(): string[] | null {
    if (this.place.file === '-' || !isStored(this.source)) return null;
    return [...filesOf(this.place.file), ...(this.join?.files ?? [])];
  }

  get recognised(): boolean {
    return this.pipeline.recognised;
  }

  /** Milliseconds since 1970, as of the last look. */
  get modified(): number {
    return isStored(this.source) ? this.source.modified : 0;
  }

  /** How much later than in the file its times are in the store. */
  get leadUs(): number {
    return this.join?.leadUs ?? 0;
  }

  /** Reads all that there is for now, or all of a pipe, and says whether there was any. */
  async drain(beforeEachRead: () => Promise<void> | void): Promise<boolean> {
    const { source } = this;
    const before = source.bytesRead;
    for (;;) {
      await beforeEachRead();
      const bytes = await source.read();
      if (bytes) await this.pipeline.write(bytes);
      // A pipe cannot be read anew, so nothing is decided early while it is silent.
      else if (source.endsWhenEmpty) return source.bytesRead > before;
    }
  }

  /** More may come: puts all that is certain in the store. */
  async flush(): Promise<void> {
    await this.pipeline.flush();
    await this.join?.catchUp(this.modified);
  }

  /** The trace seems whole: decides what was left open, and warns of what is missing. */
  async end(): Promise<void> {
    await this.pipeline.end();
    this.source.warnOfLoss?.(this.store);
    await this.join?.catchUp(this.modified);
  }

  /** When reading stops early, some formats still hold what they have read. */
  async keepWhatWasRead(): Promise<void> {
    try {
      await this.pipeline.flush();
    } catch (error) {
      if (!(error instanceof TraceError || error instanceof ReadAnew || asOutOfMemory(error))) throw error;
    }
  }

  async stopForMemory(error: OutOfMemory): Promise<void> {
    await this.keepWhatWasRead();
    const { bytesRead, bytesTotal } = this.source;
    const total = bytesTotal ? ` of ${formatCount(bytesTotal)}` : '';
    const where = bytesRead === bytesTotal ? '' : ` near byte ${formatCount(bytesRead)}${total}`;
    const message = `${error.message} Reading stopped${where}, so part of the trace is missing.`;
    this.store.warn({ kind: 'out-of-memory', message, offset: bytesRead, count: 1 });
    this.store.stoppedAt = { bytesRead, bytesTotal };
  }

  look(): FileChange {
    const change = isStored(this.source) ? this.source.look() : 'none';
    return change === 'none' ? (this.join?.look() ?? change) : change;
  }

  async close(): Promise<void> {
    this.pipeline.close();
    await this.source.close();
    await this.join?.close();
  }
}
