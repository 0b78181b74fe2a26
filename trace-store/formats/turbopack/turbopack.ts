// Turbopack's binary trace, TRACEv0 and TRACEv1. The kernel decodes the rows; this feeds it and handles all that is rare.

import { TraceError } from '../../base/errors.ts';
import { formatBytes, formatCount } from '../../base/units.ts';
import {
  INPUT_PADDING,
  MAX_STRING_BYTES,
  MAX_VALUES,
  NEEDS_SAMPLE_LAYOUT,
  ROW_BAD,
  TEXT_TOO_LONG,
  TOO_MANY_VALUES,
} from '../../kernel/assembly/layout.ts';
import type { Address } from '../../kernel/kernel.ts';
import type { KernelAccess, TraceBuilder } from '../../store/builder.ts';
import { warnOfNoSpans } from '../common/fault-count.ts';
import type { Format, FormatReader } from '../format.ts';
import { type RunOptions, turbopackHooks } from './hooks.ts';
import {
  chooseSampleLayout,
  findRows,
  leadingZeros,
  MAX_ROW_BYTES,
  type RowLayout,
  tryLargeRow,
} from './sample-layout.ts';

const MAGIC = 'TRACEv';
const HEADER_BYTES = MAGIC.length + 1;
/** Decoded at a time: small enough to stay in the processor's cache after being copied. */
const SLICE_BYTES = 256 << 10;
const BYTES_PER_SPAN = 128;

const LIMITS: Record<number, string> = {
  [TEXT_TOO_LONG]: `${MAX_STRING_BYTES >> 20} MiB in a name or value`,
  [TOO_MANY_VALUES]: `${formatCount(MAX_VALUES)} arguments in a row`,
};

class TurbopackReader implements FormatReader {
  /** False once `end` has decided something that more bytes could prove wrong. */
  resumable = true;
  private rowLayout: RowLayout | null = null;
  /** The bytes not yet decoded: where they are in the kernel, how many, and where the first was in the file. */
  private input: Address = 0;
  private held = 0;
  private offset = 0;
  /** An incomplete row is tried again only when this many bytes are buffered, so that a long row costs linear time. */
  private retryAt = 0;
  private lost = false;
  private readonly damage = { offset: 0, places: 0, bytes: 0, allZeros: true, limit: '' };

  /** By the kernel's reason: the rows that were over a limit. */
  private readonly trimmed = new Map<number, { offset: number; count: number }>();
  private readonly access: KernelAccess;
  /** False if this trace is only a part of the input, as in a recording. */
  private readonly isAlone: boolean;

  constructor(
    private readonly builder: TraceBuilder,
    options?: RunOptions,
  ) {
    this.access = builder.kernelAccess();
    this.isAlone = !options;
    builder.describe({ format: 'turbopack', ticksPerUs: 1, hasTime: true, hasHeap: true, tracingOverhead: true });
    Object.assign(this.access.kernel.hooks, turbopackHooks(builder, options ?? {}));
  }

  push(bytes: Uint8Array): void {
    const { kernel } = this.access;
    this.builder.withdrawWarning('cut');
    for (let from = 0; from < bytes.length; from += SLICE_BYTES) {
      const slice = bytes.subarray(from, from + SLICE_BYTES);
      this.access.beginWrite(Math.ceil(slice.length / BYTES_PER_SPAN));
      this.input = kernel.call.inputAddress(this.held + slice.length + INPUT_PADDING, this.held) >>> 0;
      kernel.bytes.set(slice, this.input + this.held);
      this.held += slice.length;
      if (this.held >= this.retryAt) this.decode(false);
    }
  }

  flush(): void {
    if (this.held > 0 && this.retryAt > this.held) this.decode(false);
  }

  end(): void {
    this.flush();
    const { held } = this;
    this.decode(true);
    if (this.held !== held) this.resumable = false;
    if (!this.rowLayout) throw new TraceError('The file ends inside its Turbopack header. Record the trace again.');
    if (this.isAlone && this.offset + this.held === HEADER_BYTES) {
      warnOfNoSpans(this.builder, 'it ends after its header. Record again, and let the process end by itself.');
    }
    if (this.held === 0) return;
    // A row can begin with two zeros.
    if (this.lost || (this.held > 2 && this.heldBytes().every((byte) => byte === 0))) {
      this.resumable = false;
      if (!this.lost) this.loseTrack();
      this.skipDamage(this.held);
      return;
    }
    this.builder.warn({
      kind: 'cut',
      offset: this.offset,
      count: 1,
      message:
        `The file ends inside a row at byte ${formatCount(this.offset)}, so its last ${formatBytes(this.held)} could ` +
        'not be read. The process was stopped while writing, or the copy is incomplete.',
    });
  }

  private heldBytes(): Buffer {
    return this.access.kernel.bytes.subarray(this.input, this.input + this.held);
  }

  private drop(bytes: number): void {
    this.access.kernel.bytes.copyWithin(this.input, this.input + bytes, this.input + this.held);
    this.held -= bytes;
    this.offset += bytes;
  }

  private decode(atEnd: boolean): void {
    const { kernel } = this.access;
    const rowLayout = this.rowLayout ?? this.readHeader();
    while (rowLayout && this.held > 0) {
      if (this.lost) {
        const { at, found } = findRows(this.heldBytes(), rowLayout, kernel.call.turbopackClock(), atEnd);
        this.skipDamage(found || this.held - at < MAX_ROW_BYTES ? at : this.held);
        if (!found) break;
        this.lost = false;
      }
      const reason = this.decodeHeld();
      if (reason === NEEDS_SAMPLE_LAYOUT) {
        const final = atEnd || this.held > MAX_ROW_BYTES;
        rowLayout.sampleLayout = chooseSampleLayout(
          this.heldBytes(),
          rowLayout.version,
          kernel.call.turbopackClock(),
          final,
        );
        if (rowLayout.sampleLayout === null) break;
        kernel.call.configureTurbopack(rowLayout.version, rowLayout.sampleLayout);
      } else if (reason in LIMITS) {
        if (!this.takeLargeRow(rowLayout, reason, atEnd)) break;
      } else if (reason === ROW_BAD || this.held > MAX_ROW_BYTES) {
        this.loseTrack();
      } else {
        break;
      }
    }
    this.retryAt = this.held * 2;
  }

  /** Decodes the buffered rows, and returns the reason why it stopped. */
  private decodeHeld(): number {
    const { kernel } = this.access;
    const { input, held } = this;
    kernel.bytes.fill(0, input + held, input + held + INPUT_PADDING);
    // Should memory run out midway, no row must be applied a second time.
    this.held = 0;
    const reason = kernel.call.decodeRows(input, input + held);
    this.held = held;
    const decoded = (kernel.call.stopAddress() >>> 0) - input;
    this.drop(decoded);
    if (decoded > 0) this.access.beginWrite();
    return reason;
  }

  /** Keeps what the limits allow of the first row held. Returns false if it has to wait for the rest of that. */
  private takeLargeRow(rowLayout: RowLayout, reason: number, atEnd: boolean): boolean {
    const { kernel } = this.access;
    const { fault, length } = tryLargeRow(this.heldBytes(), rowLayout, kernel.call.turbopackClock());
    if (fault === 'cut' && !atEnd && this.held <= MAX_ROW_BYTES) return false;
    if (fault) {
      this.damage.limit = `One row there claims more than the limit of ${LIMITS[reason]}; a row of up to ${MAX_ROW_BYTES >> 20} MiB would have been shortened. `;
      this.loseTrack();
      return true;
    }
    kernel.call.decodeTrimmedRow(this.input, this.input + length);
    const kind = reason === TEXT_TOO_LONG ? 'text-limit' : 'argument-limit';
    const { offset, count: before } = this.trimmed.get(reason) ?? { offset: this.offset, count: 0 };
    const count = before + 1;
    this.trimmed.set(reason, { offset, count });
    const rows = count === 1 ? 'A row has more,' : `${formatCount(count)} rows have more, the first`;
    const message = `Spanscope keeps at most ${LIMITS[reason]}. ${rows} at byte ${formatCount(offset)}: the excess was left out. All spans and times are whole.`;
    this.builder.warn({ kind, offset, count, message });
    this.drop(length);
    this.access.beginWrite();
    return true;
  }

  private readHeader(): RowLayout | null {
    if (this.held < HEADER_BYTES) return null;
    const version = /^TRACEv(\d+)/.exec(this.heldBytes().toString('latin1', 0, HEADER_BYTES + 3))?.[1];
    if (version !== '0' && version !== '1') {
      throw new TraceError(
        `This is a Turbopack trace in format ${version ? `v${version}` : 'unknown'}, and this Spanscope reads v0 and v1. ` +
          'Update Spanscope.',
      );
    }
    this.rowLayout = { version: Number(version), sampleLayout: null };
    this.access.kernel.call.configureTurbopack(this.rowLayout.version, -1);
    this.drop(HEADER_BYTES);
    return this.rowLayout;
  }

  private loseTrack(): void {
    if (this.damage.places++ === 0) this.damage.offset = this.offset;
    this.lost = true;
    this.access.kernel.call.forgetCurrentThread();
    this.skipDamage(1);
  }

  private skipDamage(bytes: number): void {
    const { damage } = this;
    damage.allZeros &&= leadingZeros(this.heldBytes()) >= bytes;
    damage.bytes += bytes;
    this.drop(bytes);
    const where = `${damage.places > 1 ? `in ${formatCount(damage.places)} places, first ` : ''}at byte ${formatCount(damage.offset)}`;
    const amount = formatBytes(damage.bytes);
    this.builder.warn({
      kind: 'damaged',
      offset: damage.offset,
      count: damage.places,
      message: damage.allZeros
        ? `The file has ${amount} of zeros ${where}, as a crash leaves them. All around them was read.`
        : `The file is damaged ${where}: ${amount} could not be read as rows and were skipped. ${damage.limit}` +
          'Spans near there may be missing or have wrong times. If the file is a copy, copy it again.',
    });
  }
}

export const turbopackFormat: Format = {
  recognises: (head) => Buffer.from(head.subarray(0, MAGIC.length)).toString('latin1') === MAGIC,
  open: (builder) => new TurbopackReader(builder),
};

/** A reader for one of several traces in a builder: each process has ids of its own, and a clock that began at `startUs`. */
export function openTurbopackRun(builder: TraceBuilder, options: RunOptions & { startUs: number }): FormatReader {
  builder.kernelAccess().kernel.call.beginTurbopackRun(options.startUs);
  return new TurbopackReader(builder, options);
}
