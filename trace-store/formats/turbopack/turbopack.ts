// Turbopack's binary trace, TRACEv0 and TRACEv1. The kernel decodes the rows; this feeds it and handles all that is rare.
import { TraceError } from '../../base/errors.ts';
import type { Address } from '../../kernel/kernel.ts';
import { formatBytes, formatCount } from '../../protocol/units.ts';
import type { Store } from '../../store/store.ts';
import type { Format, FormatReader } from '../format.ts';
import { turbopackHooks } from './hooks.ts';
import { chooseSampleLayout, type Dialect, findRows, leadingZeros } from './sample-layout.ts';

const MAGIC = 'TRACEv';
const HEADER_BYTES = MAGIC.length + 1;
/** The decoder reads this far past the last byte, and expects zeros. */
const PADDING = 128;
/** Decoded at a time: small enough to stay in the processor's cache after being copied. */
const SLICE_BYTES = 256 << 10;
/** No real row is this long, so waiting for the rest of one would only fill memory. */
const MAX_ROW_BYTES = 64 << 20;
const BYTES_PER_SPAN = 128;

/** Why `decodeRows` stopped, other than at the end or inside a row. */
const BAD_ROW = 2;
const NEEDS_SAMPLE_LAYOUT = 3;

class TurbopackReader implements FormatReader {
  /** False once `end` has decided something that more bytes could prove wrong. */
  resumable = true;
  private dialect: Dialect | null = null;
  /** The bytes not yet decoded: where they are in the kernel, how many, and where the first was in the file. */
  private input: Address = 0;
  private held = 0;
  private offset = 0;
  /** Trying again waits until this many are held, so that a long row costs linear time. */
  private retryAt = 0;
  private lost = false;
  private readonly damage = { offset: 0, places: 0, bytes: 0, allZeros: true };

  constructor(private readonly store: Store) {
    store.describe({ format: 'turbopack', ticksPerUs: 1, hasTime: true, hasHeap: true, tracingOverhead: true });
    Object.assign(store.kernel.hooks, turbopackHooks(store));
  }

  push(bytes: Uint8Array): void {
    const { kernel } = this.store;
    this.store.withdrawWarning('cut');
    for (let from = 0; from < bytes.length; from += SLICE_BYTES) {
      const slice = bytes.subarray(from, from + SLICE_BYTES);
      this.store.beginWrite(Math.ceil(slice.length / BYTES_PER_SPAN));
      this.input = kernel.call.inputAddress(this.held + slice.length + PADDING, this.held) >>> 0;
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
    if (!this.dialect) throw new TraceError('The file ends inside its Turbopack header. Record the trace again.');
    if (this.held === 0) return;
    // A row can begin with two zeros.
    if (this.lost || (this.held > 2 && this.heldBytes().every((byte) => byte === 0))) {
      this.resumable = false;
      if (!this.lost) this.loseTrack();
      this.skipDamage(this.held);
      return;
    }
    this.store.warn({
      kind: 'cut',
      offset: this.offset,
      count: 1,
      message:
        `The file ends inside a row at byte ${formatCount(this.offset)}, so its last ${formatBytes(this.held)} could ` +
        'not be read. The process was stopped while writing, or the copy is incomplete.',
    });
  }

  private heldBytes(): Buffer {
    return this.store.kernel.bytes.subarray(this.input, this.input + this.held);
  }

  private drop(bytes: number): void {
    this.store.kernel.bytes.copyWithin(this.input, this.input + bytes, this.input + this.held);
    this.held -= bytes;
    this.offset += bytes;
  }

  private decode(atEnd: boolean): void {
    const { kernel } = this.store;
    const dialect = this.dialect ?? this.readHeader();
    while (dialect && this.held > 0) {
      if (this.lost) {
        const { at, found } = findRows(this.heldBytes(), dialect, kernel.call.turbopackClock(), atEnd);
        this.skipDamage(found || this.held - at < MAX_ROW_BYTES ? at : this.held);
        if (!found) break;
        this.lost = false;
      }
      const end = this.input + this.held;
      kernel.bytes.fill(0, end, end + PADDING);
      const reason = kernel.call.decodeRows(this.input, end);
      const decoded = (kernel.call.stopAddress() >>> 0) - this.input;
      if (decoded > 0) this.store.writes++;
      this.drop(decoded);
      if (reason === NEEDS_SAMPLE_LAYOUT) {
        const final = atEnd || this.held > MAX_ROW_BYTES;
        dialect.sampleLayout = chooseSampleLayout(
          this.heldBytes(),
          dialect.version,
          kernel.call.turbopackClock(),
          final,
        );
        if (dialect.sampleLayout === null) break;
        kernel.call.configureTurbopack(dialect.version, dialect.sampleLayout);
      } else if (reason === BAD_ROW || this.held > MAX_ROW_BYTES) {
        this.loseTrack();
      } else {
        break;
      }
    }
    this.retryAt = this.held * 2;
  }

  private readHeader(): Dialect | null {
    if (this.held < HEADER_BYTES) return null;
    const version = /^TRACEv(\d+)/.exec(this.heldBytes().toString('latin1', 0, HEADER_BYTES + 3))?.[1];
    if (version !== '0' && version !== '1') {
      throw new TraceError(
        `This is a Turbopack trace in format ${version ? `v${version}` : 'unknown'}, and this Spanscope reads v0 and v1. ` +
          'Update Spanscope.',
      );
    }
    this.dialect = { version: Number(version), sampleLayout: null };
    this.store.kernel.call.configureTurbopack(this.dialect.version, -1);
    this.drop(HEADER_BYTES);
    return this.dialect;
  }

  private loseTrack(): void {
    if (this.damage.places++ === 0) this.damage.offset = this.offset;
    this.lost = true;
    this.store.kernel.call.forgetCurrentThread();
    this.skipDamage(1);
  }

  private skipDamage(bytes: number): void {
    const { damage } = this;
    damage.allZeros &&= leadingZeros(this.heldBytes()) >= bytes;
    damage.bytes += bytes;
    this.drop(bytes);
    const where = `${damage.places > 1 ? `in ${formatCount(damage.places)} places, first ` : ''}at byte ${formatCount(damage.offset)}`;
    const amount = formatBytes(damage.bytes);
    this.store.warn({
      kind: 'damaged',
      offset: damage.offset,
      count: damage.places,
      message: damage.allZeros
        ? `The file has ${amount} of zeros ${where}, as a crash leaves them. All around them was read.`
        : `The file is damaged ${where}: ${amount} could not be read as rows and were skipped. ` +
          'Spans near there may be missing or have wrong times. If the file is a copy, copy it again.',
    });
  }
}

export const turbopackFormat: Format = {
  recognises: (head) => Buffer.from(head.subarray(0, MAGIC.length)).toString('latin1') === MAGIC,
  open: (store) => new TurbopackReader(store),
};
