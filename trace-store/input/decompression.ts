import { TraceError } from '../base/errors.ts';
import { formatBytes, formatCount } from '../base/units.ts';
import { RunAhead } from './run-ahead.ts';
import type { Stage, WarningSink } from './stage.ts';

/** The compressed bytes make no sense from here on. The message says why, in a few words. */
export class CorruptData extends Error {}

/** The bytes may be sound, but were made with an option that the decoder lacks. The message names it. */
export class UnsupportedData extends CorruptData {}

export interface Decompressor {
  /** Yields the decompressed pieces. Each is valid only until the next is asked for. Throws `CorruptData`. */
  expand(bytes: Uint8Array): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** Whether it runs on Node's thread pool. Its pieces then stay valid, so that several can be queued. */
  readonly usesThreadPool?: boolean;
  /** Whether the bytes so far end where a member or frame ends. */
  readonly whole: boolean;
  /** Compressed bytes taken in, as nearly as is known. */
  readonly position: number;
  /** Members that were expanded to their end but do not match their checksum. */
  readonly badChecksums: number;
  close(): void;
}

/** After a write this large, more usually follows at once, so it does not wait for all of its output. */
const LARGE_WRITE_BYTES = 1 << 18;

/** Passes on all that can be expanded, and warns of the rest. */
export class DecompressionStage implements Stage {
  private received = 0;
  private expanded = 0;
  private corruption: CorruptData | null = null;
  private readonly ahead: RunAhead | null;

  constructor(
    private readonly name: string,
    private readonly decompressor: Decompressor,
    private readonly next: Stage,
    private readonly warnings: WarningSink,
  ) {
    this.ahead = decompressor.usesThreadPool ? new RunAhead(decompressor) : null;
  }

  get recognised(): boolean {
    return this.next.recognised;
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.received += bytes.length;
    if (this.corruption !== null) return;
    this.warnings.withdrawWarning('compression-cut');
    this.ahead?.add(bytes);
    await this.passOn(this.ahead?.take(bytes.length >= LARGE_WRITE_BYTES ? 1 : 0) ?? this.decompressor.expand(bytes));
  }

  private async passOn(pieces: ReturnType<Decompressor['expand']>): Promise<void> {
    try {
      for await (const piece of pieces) {
        this.expanded += piece.length;
        await this.next.write(piece);
      }
    } catch (error) {
      // Part of a piece may have been lost, so none of the later ones can follow.
      this.ahead?.stop();
      if (!(error instanceof CorruptData)) throw error;
      this.corruption = error;
    }
  }

  async flush(): Promise<void> {
    await this.passOn(this.ahead?.take(0) ?? []);
    this.warnOfCorruption();
    await this.next.flush();
  }

  async end(): Promise<void> {
    await this.passOn(this.ahead?.take(0) ?? []);
    const { name, expanded, corruption, decompressor } = this;
    if (expanded === 0 && corruption instanceof UnsupportedData) {
      throw new TraceError(
        `This ${name} file was made with ${corruption.message}, which Spanscope does not read. Run "${name} -d" on it first.`,
      );
    }
    if (expanded === 0 && (corruption !== null || !decompressor.whole)) {
      const fault = corruption === null ? 'cut off' : `damaged (${corruption.message})`;
      throw new TraceError(`This ${name} file is ${fault} before any of its content. Download or copy it again.`);
    }
    this.warnOfCorruption();
    if (corruption === null && !decompressor.whole) {
      this.warn(
        'compression-cut',
        `The ${name} data is cut off at byte ${formatCount(this.received)}. ` +
          `The ${formatBytes(expanded)} of trace before the cut were read; whatever followed is missing.`,
      );
    }
    await this.next.end();
  }

  close(): void {
    this.ahead?.stop();
    this.decompressor.close();
    this.next.close();
  }

  private warnOfCorruption(): void {
    const { position, badChecksums } = this.decompressor;
    const read = formatBytes(this.expanded);
    if (this.corruption !== null) {
      this.warn(
        'compression-corrupt',
        `The ${this.name} data is damaged near byte ${formatCount(position)} (${this.corruption.message}). The ${read} of ` +
          `trace before that were read; the file's last ${formatBytes(this.received - position)} could not be.`,
      );
    }
    if (badChecksums > 0) {
      this.warn(
        'compression-checksum',
        `The ${this.name} data up to byte ${formatCount(position)} does not match its checksum. ` +
          `All ${read} of trace were read, but some of it may be wrong.`,
        badChecksums,
      );
    }
  }

  private warn(kind: string, message: string, count = 1): void {
    this.warnings.warn({ kind, message, offset: this.expanded, count });
  }
}
