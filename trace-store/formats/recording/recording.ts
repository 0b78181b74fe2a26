// What `spanscope record` writes: Turbopack traces, one for each start of the process, between samples of our own.
import { TraceError } from '../../base/errors.ts';
import { RESIDENT_COUNTER } from '../../protocol/timeline.ts';
import { formatBytes, formatCount } from '../../protocol/units.ts';
import { SampleTable } from '../../store/samples/samples.ts';
import type { Store } from '../../store/store.ts';
import type { Format, FormatReader } from '../format.ts';
import { turbopackFormat } from '../turbopack/turbopack.ts';
import { type Ending, FILE_HEADER, FRAME, SIGNATURE, VERSION } from './frames.ts';
import { FrameSplitter } from './splitter.ts';

const TURBOPACK_HEADER_BYTES = 7;
/** 35 years; any later time is damage. */
const LAST_TIME_US = 2 ** 50;
/** Each one costs memory, and a dev server that restarts this often is not being used. */
const MAX_RUNS = 1000;
/** Samples alone renew the views only this often: that costs time in proportion to the spans. */
const SAMPLES_SHOWN_EVERY_US = 1e6;
/** How a shell or npm reports that its command got SIGKILL. */
const KILLED_STATUS = 128 + 9;

const within = (value: number, most: number): number => (value >= 0 && value <= most ? value : Number.NaN);

class RecordingReader implements FormatReader {
  private header = '';
  private readonly frames = new FrameSplitter(FILE_HEADER.length, (kind, payload) => this.take(kind, payload));
  private run: FormatReader;
  private runs = 0;
  private runBytes = 0;
  private hasTrace = false;
  private ending: Partial<Ending> | null = null;
  private shownUpTo = Number.NEGATIVE_INFINITY;
  private readonly resident = new SampleTable(['value'] as const);

  constructor(private readonly store: Store) {
    this.run = turbopackFormat.open(store);
  }

  get resumable(): boolean {
    return this.run.resumable;
  }

  push(chunk: Uint8Array): void {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    const headerPart = bytes.subarray(0, FILE_HEADER.length - this.header.length);
    this.header += headerPart.toString('latin1');
    if (!FILE_HEADER.startsWith(this.header)) {
      throw new TraceError(
        `This recording is in a later format than v${VERSION}, which this Spanscope reads. Update Spanscope.`,
      );
    }
    for (const kind of ['recording-unfinished', 'no-trace']) this.store.withdrawWarning(kind);
    this.frames.push(bytes.subarray(headerPart.length));
    // Where the trace has a footprint of its own, ours has no series to fill, and stands beside it.
    if (this.resident.count > 0 && this.store.ownSamples.has('footprint')) {
      this.store.counters.set(RESIDENT_COUNTER, this.resident);
    }
  }

  flush(): void {
    this.run.flush();
  }

  end(): void {
    this.endRun();
    this.store.beginWrite();
    const { ending } = this;
    const { bytes, offset } = this.frames.skipped;
    const warn = (kind: string, message: string, at: number | null = null) =>
      this.store.warn({ kind, message, offset: at, count: 1 });
    if (bytes > 0) {
      const what = `${formatBytes(bytes)} could not be read and were skipped. If the file is a copy, copy it again.`;
      warn('recording-damaged', `The recording is damaged at byte ${formatCount(offset)}: ${what}`, offset);
    }
    const kept = 'The recording holds all that was written up to then.';
    if (!ending) {
      const causes = 'the recorder is still running, or was killed, or this copy is incomplete';
      warn('recording-unfinished', `The recording has no end: ${causes}. All that it holds was read.`);
    } else if (ending.signal === 'SIGKILL' || ending.status === KILLED_STATUS) {
      warn('killed', `The command was killed with SIGKILL, as the system does when memory runs out. ${kept}`);
    }
    if (!this.hasTrace) {
      const advice = 'Record a command that runs Next.js with Turbopack.';
      warn('no-trace', `The command wrote no Turbopack trace, so there are only samples and no spans. ${advice}`);
    }
    if (this.runs > MAX_RUNS) {
      warn('too-many-runs', `Only the first ${formatCount(MAX_RUNS)} starts of Turbopack were read. Record less.`);
    }
  }

  private take(kind: number, payload: Buffer): void {
    if (kind === FRAME.trace && this.runs <= MAX_RUNS) {
      this.runBytes += payload.length;
      this.run.push(payload);
    } else if (kind === FRAME.run && payload.length >= 8 && ++this.runs <= MAX_RUNS) {
      this.endRun();
      this.store.kernel.call.beginTurbopackRun(Math.round(within(payload.readDoubleLE(0), LAST_TIME_US) || 0));
      this.run = turbopackFormat.open(this.store);
      this.runBytes = 0;
    } else if (kind === FRAME.sample && payload.length >= 24) {
      this.takeSample(payload);
    } else if (kind === FRAME.end) {
      try {
        this.ending = Object(JSON.parse(payload.toString()));
      } catch {
        this.ending = {};
      }
    }
  }

  private takeSample(payload: Buffer): void {
    const time = within(payload.readDoubleLE(0), LAST_TIME_US);
    if (Number.isNaN(time)) return;
    const resident = within(payload.readDoubleLE(8), Number.MAX_SAFE_INTEGER);
    this.store.recordedSamples.taken.add(time, { resident, pressure: within(payload.readDoubleLE(16), 100) });
    if (resident >= 0) this.resident.add(time, { value: resident });
    if (Math.abs(time - this.shownUpTo) < SAMPLES_SHOWN_EVERY_US) return;
    this.shownUpTo = time;
    this.store.beginWrite();
  }

  /** A process that was killed early leaves its trace empty, which is no fault of the recording's. */
  private endRun(): void {
    if (this.runBytes < TURBOPACK_HEADER_BYTES) return;
    this.hasTrace = true;
    this.run.end();
  }
}

export const recordingFormat: Format = {
  recognises: (head) => Buffer.from(head.subarray(0, SIGNATURE.length)).toString('latin1') === SIGNATURE,
  open: (store) => new RecordingReader(store),
};
