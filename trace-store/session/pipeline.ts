import { TraceError } from '../base/errors.ts';
import { NO_SPANS } from '../formats/common/fault-count.ts';
import { type Format, type FormatReader, ReadAnew } from '../formats/format.ts';
import { findFormat } from '../formats/list.ts';
import { hasCodeFence, withoutCodeFences } from '../input/code-fence.ts';
import { COMPRESSIONS } from '../input/compressions.ts';
import { DecompressionStage } from '../input/decompression.ts';
import { MappingStage, type Stage, type WarningSink } from '../input/stage.ts';
import { markedEncoding, toUtf8 } from '../input/text.ts';
import type { TraceBuilder } from '../store/builder.ts';
import { refusal } from './refusals.ts';

/**
 * Awaited between batches: the place to pause, to throw, or to let the event loop run. While a reader is `settling`,
 * throwing would lose all that it has read and not yet written.
 */
export type Pace = (settling: boolean) => Promise<void> | undefined;

const HEAD_BYTES = 512;
/** A growing file that is shorter than this is not refused yet, because it may still turn out to be a known format. */
const FEWEST_BYTES_TO_REFUSE = 32;
const BATCH_BYTES = 1 << 19;
/** Limits how deeply compressions and encodings may nest. Without it, a crafted file could unpack for ever. */
const MAX_LAYERS = 4;

class FormatStage implements Stage {
  readonly recognised = true;
  private ended = false;

  constructor(
    private readonly reader: FormatReader,
    private readonly warnings: WarningSink,
    private readonly pace: Pace,
  ) {}

  async write(bytes: Uint8Array): Promise<void> {
    if (this.ended && !this.reader.resumable) throw new ReadAnew();
    for (let at = 0; at < bytes.length; at += BATCH_BYTES) {
      if (this.ended) this.warnings.withdrawWarning(NO_SPANS);
      this.ended = false;
      this.reader.push(bytes.subarray(at, at + BATCH_BYTES));
      await this.pace(false);
    }
  }

  async flush(): Promise<void> {
    if (this.ended) return;
    await this.settle();
    this.reader.flush();
  }

  async end(): Promise<void> {
    if (this.ended) return;
    await this.settle();
    this.reader.end();
    this.ended = true;
  }

  close(): void {}

  private async settle(): Promise<void> {
    for (const _step of this.reader.settle?.() ?? []) await this.pace(true);
  }
}

/** Takes a file's bytes to the store. It holds back the first of them, and chooses the next stage by what they are. */
export class Pipeline implements Stage {
  private head = Buffer.alloc(0);
  private next: Stage | null = null;

  constructor(
    private readonly builder: TraceBuilder,
    private readonly pace: Pace = () => undefined,
    private readonly open = (format: Pick<Format, 'open'>): FormatReader => format.open(builder),
    private readonly layer = 0,
  ) {}

  get recognised(): boolean {
    return this.next?.recognised ?? false;
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (this.next) return this.next.write(bytes);
    this.head = Buffer.concat([this.head, bytes]);
    if (this.head.length >= HEAD_BYTES) await this.choose(true);
  }

  async flush(): Promise<void> {
    if (!this.next) await this.choose(this.head.length >= FEWEST_BYTES_TO_REFUSE);
    await this.next?.flush();
  }

  async end(): Promise<void> {
    if (!this.next) await this.choose(true);
    await this.next?.end();
  }

  close(): void {
    this.next?.close();
  }

  private async choose(orRefuse: boolean): Promise<void> {
    const held = this.head;
    const head = held.subarray(0, HEAD_BYTES);
    // A byte-order mark, or a compression's signature, may still be incomplete.
    if (head.length < 4 && !orRefuse) return;
    this.next = await this.stageFor(head);
    if (this.next) {
      this.head = Buffer.alloc(0);
      await this.next.write(held);
    } else if (orRefuse) throw refusal(head);
  }

  private async stageFor(head: Uint8Array): Promise<Stage | null> {
    const compression = COMPRESSIONS.find(({ begins }) => begins(head));
    if (compression) {
      const inner = this.inner();
      return new DecompressionStage(compression.name, await compression.load(), inner, this.builder);
    }
    const encoding = markedEncoding(head);
    if (encoding) return new MappingStage(toUtf8(encoding), this.inner());
    const format = await findFormat(head);
    if (format) return new FormatStage(this.open(format), this.builder, this.pace);
    return hasCodeFence(head) ? new MappingStage(withoutCodeFences(), this.inner()) : null;
  }

  private inner(): Pipeline {
    if (this.layer === MAX_LAYERS) {
      throw new TraceError(`This file is compressed more than ${MAX_LAYERS} times over. Decompress it first.`);
    }
    return new Pipeline(this.builder, this.pace, this.open, this.layer + 1);
  }
}
