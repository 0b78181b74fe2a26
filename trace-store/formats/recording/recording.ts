// What `spanscope record` writes: a Turbopack trace for each start of Turbopack, Next.js's own trace, samples, and the
// events of the whole build.
import { OutOfMemory, TraceError } from '../../base/errors.ts';
import { release } from '../../base/release.ts';
import { formatBytes, formatCount } from '../../base/units.ts';
import type { ExitStatus } from '../../protocol/whole-build.ts';
import type { TraceBuilder } from '../../store/builder.ts';
import type { Steps } from '../common/steps.ts';
import type { Format, FormatReader } from '../format.ts';
import { openNextJson } from '../nextjs/embedded.ts';
import { openTurbopackRun } from '../turbopack/turbopack.ts';
import { isBuildEvent, isBuildStart, LARGEST_AMOUNT } from '../whole-build/events.ts';
import { WholeBuild } from '../whole-build/whole-build.ts';
import {
  FILE_HEADER,
  FRAME,
  isPacked,
  parsedOrNull,
  READABLE_HEADERS,
  SIGNATURE,
  TURBOPACK_HEADER_BYTES,
  unpacked,
  VERSION,
} from './frames.ts';
import { NextTagFilter } from './kept-text.ts';
import { FrameSplitter } from './splitter.ts';

/** Each start of Turbopack costs memory, and no real dev session has this many. */
const MAX_RUNS = 1000;
/** Samples alone renew the views only this often: that costs time in proportion to the spans. */
const SAMPLES_SHOWN_EVERY_US = 1e6;
/** How a shell or npm reports that its command got SIGKILL. */
const KILLED_STATUS = 128 + 9;

const within = (value: unknown, most = LARGEST_AMOUNT): number =>
  typeof value === 'number' && value >= 0 && value <= most ? value : Number.NaN;

class RecordingReader implements FormatReader {
  private header = '';
  private readonly frames = new FrameSplitter(FILE_HEADER.length, (kind, payload) => this.take(kind, payload));
  /** Null from a Turbopack trace that cannot be read until the next one. */
  private run: FormatReader | null;
  private runs = 0;
  private runBytes = 0;
  private hasTrace = false;
  /** Null in a recording of Turbopack and samples alone, as the first releases wrote. */
  private whole: { build: WholeBuild; nextTrace: FormatReader } | null = null;
  /** Only for a recording whose writer did not yet filter the tags of Next.js's trace. */
  private tagFilter: NextTagFilter | null = null;
  private isChecksumWrong = false;
  private shownUpTo = Number.NEGATIVE_INFINITY;

  constructor(private readonly builder: TraceBuilder) {
    this.run = openTurbopackRun(builder, { startUs: 0 });
  }

  get resumable(): boolean {
    // A whole build's phases and deaths are written at its end, as they stand then.
    return !this.whole && this.run?.resumable === true;
  }

  push(chunk: Uint8Array): void {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    const headerPart = bytes.subarray(0, FILE_HEADER.length - this.header.length);
    this.header += headerPart.toString('latin1');
    if (!READABLE_HEADERS.some((header) => header.startsWith(this.header))) {
      throw new TraceError(
        `This recording is in a later format than v${VERSION}, which this Spanscope reads. Update Spanscope.`,
      );
    }
    for (const kind of ['recording-unfinished', 'no-trace']) this.builder.withdrawWarning(kind);
    this.frames.push(bytes.subarray(headerPart.length));
  }

  *settle(): Steps {
    yield* this.whole?.nextTrace.settle?.() ?? [];
  }

  flush(): void {
    this.run?.flush();
    this.whole?.nextTrace.flush();
    this.whole?.build.flush(false);
  }

  end(): void {
    this.endRun();
    this.whole?.nextTrace.end();
    this.whole?.build.flush(true);
    this.whole?.build.end();
    this.renewViews();
    this.warnOfWhatIsMissing();
  }

  private warnOfWhatIsMissing(): void {
    const { exit } = this.builder.build;
    const { bytes, offset } = this.frames.skipped;
    const warn = (kind: string, message: string, at: number | null = null) =>
      this.builder.warn({ kind, message, offset: at, count: 1 });
    if (bytes > 0) {
      const what = `${formatBytes(bytes)} could not be read and were skipped. If the file is a copy, copy it again.`;
      warn('recording-damaged', `The recording is damaged at byte ${formatCount(offset)}: ${what}`, offset);
    } else if (this.isChecksumWrong) {
      const advice = 'so any name or figure in it may be wrong. If the file is a copy, copy it again.';
      warn('recording-damaged', `The recording is damaged: it has changed since it was written, ${advice}`);
    }
    if (!exit) {
      const causes = 'the recorder is still running, or was killed, or this copy is incomplete';
      warn('recording-unfinished', `The recording has no end: ${causes}. All that it holds was read.`);
    } else if (exit.signal === 'SIGKILL' || exit.status === KILLED_STATUS) {
      const how = this.whole ? '' : ', as the system does when memory runs out';
      warn('killed', `The command was killed with SIGKILL${how}. The recording holds all that was written up to then.`);
    }
    if (!this.hasTrace && !this.whole?.build.hasNext) {
      const held = this.whole ? 'its processes' : 'samples and no spans';
      warn(
        'no-trace',
        `The command wrote no Turbopack trace, so there are only ${held}. Record a command that runs Next.js.`,
      );
    }
    if (this.runs > MAX_RUNS) {
      warn('too-many-runs', `Only the first ${formatCount(MAX_RUNS)} starts of Turbopack were read. Record less.`);
    }
  }

  private take(kind: number, payload: Buffer): void {
    if (kind === FRAME.trace && this.runs <= MAX_RUNS) this.takeTrace(payload);
    else if (kind === FRAME.run && payload.length >= 8 && ++this.runs <= MAX_RUNS) {
      this.beginRun(Math.round(within(payload.readDoubleLE(0)) || 0));
    } else if (kind === FRAME.sample && payload.length >= 24) this.takeSample(payload);
    else if (kind === FRAME.about) this.takeAbout(this.parsed(payload.toString()));
    else if (kind === FRAME.events) this.takeEvents(payload.toString());
    else if (kind === FRAME.nextTrace) this.takeNextTrace(payload);
    else if (kind === FRAME.end) this.takeEnd(Object(this.parsed(payload.toString())));
    else if (kind === FRAME.checksum) this.isChecksumWrong = !this.frames.checksum.copy().digest().equals(payload);
    else if (isPacked(kind)) this.takePacked(kind, payload);
  }

  private takePacked(packing: number, payload: Buffer): void {
    const inner = unpacked(payload, packing);
    if (!inner) this.frames.countAsSkipped(payload.length);
    else if (!isPacked(inner.kind)) this.take(inner.kind, inner.payload);
    if (inner && payload[0] === FRAME.trace) release(inner.payload);
  }

  /** Text that is not JSON is damage, while JSON of an unknown shape may be a later writer's. */
  private parsed(text: string): unknown {
    const value = parsedOrNull(text);
    if (value === null && text !== '') this.frames.countAsSkipped(text.length);
    return value;
  }

  private takeTrace(bytes: Buffer): void {
    this.runBytes += bytes.length;
    try {
      this.run?.push(bytes);
    } catch (error) {
      if (!(error instanceof TraceError) || error instanceof OutOfMemory) throw error;
      this.run = null;
      const message = 'Turbopack’s trace is left out. Its header is damaged, or it needs a later Spanscope.';
      this.builder.warn({ kind: 'unreadable-trace', message, offset: null, count: 1 });
    }
  }

  private takeAbout(about: unknown): void {
    if (this.whole || !isBuildStart(about)) return;
    if (!('tagsFiltered' in about)) this.tagFilter = new NextTagFilter();
    const build = new WholeBuild(this.builder, about);
    this.whole = { build, nextTrace: openNextJson(this.builder, build.nextSpans) };
  }

  private takeEvents(lines: string): void {
    for (const line of lines.split('\n')) {
      const event = this.parsed(line);
      if (!isBuildEvent(event)) continue;
      this.whole?.build.take(event);
      // Only Turbopack has heap figures. Should it start after all, its reader says so.
      if (event.type === 'bundler' && event.name !== 'turbopack' && this.runs === 0) {
        this.builder.describe({ format: 'turbopack', ticksPerUs: 1, hasTime: true, hasHeap: false });
      }
    }
  }

  private takeNextTrace(lines: Buffer): void {
    this.whole?.nextTrace.push(this.tagFilter ? this.filtered(lines, this.tagFilter) : lines);
    this.whole?.build.hearOfNextSpans();
  }

  private filtered(lines: Buffer, filter: NextTagFilter): Buffer {
    const spans = lines
      .toString()
      .split('\n')
      .flatMap((line) => this.parsed(line) ?? []);
    return Buffer.from(`${JSON.stringify(spans.map((span) => filter.kept(Object(span))))}\n`);
  }

  private beginRun(startUs: number): void {
    const build = this.whole?.build;
    this.endRun();
    build?.turbopackStarts(startUs);
    this.run = openTurbopackRun(this.builder, {
      startUs,
      onThread: (lane) => build?.addTurbopackThread(lane),
      evaluationsWait: () => build?.timesLoaders ?? false,
    });
    this.runBytes = 0;
  }

  /** A process that was killed early leaves its trace empty, which is no fault of the recording's. */
  private endRun(): void {
    if (this.runBytes < TURBOPACK_HEADER_BYTES) return;
    this.hasTrace = true;
    this.run?.end();
  }

  private takeSample(payload: Buffer): void {
    const time = within(payload.readDoubleLE(0));
    if (Number.isNaN(time)) return;
    this.builder.build.addSample(time, within(payload.readDoubleLE(8)), within(payload.readDoubleLE(16), 100));
    if (Math.abs(time - this.shownUpTo) < SAMPLES_SHOWN_EVERY_US) return;
    this.shownUpTo = time;
    this.renewViews();
  }

  private takeEnd({ status, signal, at, lost }: Record<string, unknown>): void {
    const exit: ExitStatus = {
      status: typeof status === 'number' ? status : null,
      signal: typeof signal === 'string' ? signal : null,
    };
    this.builder.build.exit = exit;
    if (typeof lost === 'string') this.builder.warn({ kind: 'detail-lost', message: lost, offset: null, count: 1 });
    this.whole?.build.finish(exit, within(at) || undefined);
  }

  /** The store does not notice what is added to the build's facts. */
  private renewViews(): void {
    this.builder.kernelAccess().beginWrite();
  }
}

export const recordingFormat: Format = {
  recognises: (head) => Buffer.from(head.subarray(0, SIGNATURE.length)).toString('latin1') === SIGNATURE,
  open: (builder) => new RecordingReader(builder),
};
