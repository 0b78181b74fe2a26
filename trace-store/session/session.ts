// One open trace, as its host sees it: a worker thread that can be asked, and that may die without taking the host along.
import { Worker } from 'node:worker_threads';
import { Superseded } from '../base/checkpoint.ts';
import { messageOf } from '../base/errors.ts';
import type { ExportChunk, ExportJob } from '../export/export.ts';
import type { ExportStep } from '../export/running-exports.ts';
import type { AnswerOf, ParamsOf, TraceMethod, TraceStatus } from '../protocol/index.ts';
import { endWorker } from './worker-ending.ts';
import type { FromWorker, ToWorker, WorkerOptions } from './worker-messages.ts';

export { Superseded };

/** Channels with a request under way at once; further ones are answered in turn, without replacing each other. */
const CHANNEL_SLOTS = 1024;

export interface SessionOptions {
  path: string;
  follow: boolean;
  /** False for a file of which nothing may stay behind: it gets no index. */
  remember?: boolean;
  /** The built worker.ts. */
  workerFile: string;
  onStatus?(status: TraceStatus): void;
}

interface Pending {
  channel: string | undefined;
  resolve(answer: never): void;
  reject(error: Error): void;
}

export class TraceSession {
  status: TraceStatus;
  private readonly worker: Worker;
  private readonly pending = new Map<number, Pending>();
  private readonly newest = new Int32Array(new SharedArrayBuffer(CHANNEL_SLOTS * 4));
  private readonly slots = new Map<string, number>();
  private readonly freeSlots = Array.from({ length: CHANNEL_SLOTS }, (_, slot) => slot);
  private waitingForLoad: ((status: TraceStatus) => void)[] = [];
  private lastId = 0;
  private ended: string | null = null;

  constructor(private readonly options: SessionOptions) {
    const { path, follow, workerFile, remember = true } = options;
    this.status = {
      phase: 'loading',
      file: path,
      bytesRead: 0,
      bytesTotal: null,
      revision: 0,
      epoch: 0,
      clockShiftUs: 0,
      live: false,
      awaitsMore: false,
      paused: false,
      notice: null,
      error: null,
      summary: null,
    };
    this.worker = new Worker(workerFile, {
      workerData: { path, follow, newest: this.newest } satisfies WorkerOptions,
      env: remember ? process.env : { ...process.env, SPANSCOPE_NO_CACHE: '1' },
      // The default is four times this, and a load's short-lived objects fill whatever there is.
      resourceLimits: { maxYoungGenerationSizeMb: 12 },
    });
    this.worker.on('message', (message: FromWorker) => this.receive(message));
    this.worker.on('error', (error: NodeJS.ErrnoException) =>
      this.die(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'it ran out of memory' : messageOf(error)),
    );
    this.worker.on('exit', (code) => this.die(`it ended with status ${code}`));
  }

  /** A newer request on the same `channel` replaces this one, which then rejects with `Superseded`. */
  request<Method extends TraceMethod>(
    method: Method,
    params: ParamsOf<Method>,
    channel?: string,
  ): Promise<AnswerOf<Method>> {
    const refusal = this.ended ?? this.status.error;
    if (refusal) return Promise.reject(new Error(refusal));
    const id = this.nextId();
    const slot = channel === undefined ? null : (this.slots.get(channel) ?? this.freeSlots.pop() ?? null);
    if (channel !== undefined && slot !== null) {
      this.slots.set(channel, slot);
      Atomics.store(this.newest, slot, id);
    }
    return new Promise((resolve, reject) => {
      this.send({ id, method, params, slot });
      this.pending.set(id, { channel, resolve, reject });
    });
  }

  /** The trace as it is now, in another format. The worker makes a chunk only when it is asked for. */
  async *exportChunks(job: ExportJob): AsyncGenerator<ExportChunk> {
    const key = this.nextId();
    try {
      for (let chunk = await this.stepExport({ key, job }); chunk; chunk = await this.stepExport({ key, job })) {
        yield chunk;
      }
    } finally {
      if (!this.ended) await this.stepExport({ key, job: null });
    }
  }

  /** Resolves when the first pass over the file is over, however it went. */
  loaded(): Promise<TraceStatus> {
    if (this.status.phase !== 'loading' || this.ended) return Promise.resolve(this.status);
    return new Promise((resolve) => this.waitingForLoad.push(resolve));
  }

  cancel(): void {
    this.send({ control: 'cancel' });
  }

  pause(paused: boolean): void {
    this.send({ control: 'pause', paused });
  }

  /** Frees all of the trace's memory. */
  async close(): Promise<void> {
    this.end('The trace was closed.');
    await endWorker(this.worker);
  }

  private nextId(): number {
    this.lastId = (this.lastId + 1) | 0;
    return this.lastId;
  }

  private stepExport(exportStep: ExportStep): Promise<ExportChunk | null> {
    if (this.ended) return Promise.reject(new Error(this.ended));
    const id = this.nextId();
    return new Promise((resolve, reject) => {
      this.send({ id, exportStep });
      this.pending.set(id, { channel: undefined, resolve, reject });
    });
  }

  private send(message: ToWorker): void {
    this.worker.postMessage(message);
  }

  private receive(message: FromWorker): void {
    if (this.ended) return;
    if ('status' in message) {
      this.setStatus(message.status);
      return;
    }
    const request = this.pending.get(message.id);
    if (!request) return;
    this.pending.delete(message.id);
    const slot = request.channel === undefined ? undefined : this.slots.get(request.channel);
    if (slot !== undefined && this.newest[slot] === message.id) {
      this.slots.delete(request.channel as string);
      this.freeSlots.push(slot);
    }
    if ('answer' in message) request.resolve(message.answer as never);
    else request.reject('error' in message ? new Error(message.error) : new Superseded());
  }

  private setStatus(status: TraceStatus): void {
    this.status = status;
    this.options.onStatus?.(status);
    if (status.phase !== 'loading') this.announceLoaded();
  }

  private announceLoaded(): void {
    for (const resolve of this.waitingForLoad) resolve(this.status);
    this.waitingForLoad = [];
  }

  private die(cause: string): void {
    if (this.ended) return;
    const error = `The reader of this trace stopped: ${cause.replace(/\.$/, '')}. Open the file again.`;
    this.setStatus({ ...this.status, phase: 'failed', live: false, error, summary: null });
    this.end(error);
  }

  private end(reason: string): void {
    this.ended ??= reason;
    for (const { reject } of this.pending.values()) reject(new Error(reason));
    this.pending.clear();
    this.announceLoaded();
  }
}
