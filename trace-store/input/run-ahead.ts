// Decompresses ahead on Node's thread pool, while this thread decodes the pieces that are ready.
import { release } from '../base/release.ts';
import type { Decompressor } from './decompression.ts';

/** Limits the memory that a highly compressed file can take. */
const MOST_WAITING_PIECES = 8;
/**
 * The thread pool gets its next job only when the event loop runs, so we yield to that after each slice of this size.
 */
const SLICE_BYTES = 1 << 19;
/** The thread pool sits idle between two inputs, so small inputs are joined into one of this size. */
const INPUT_BYTES = 1 << 20;

export class RunAhead {
  private gathered = new Uint8Array(0);
  private gatheredBytes = 0;
  private readonly inputs: Uint8Array[] = [];
  private readonly pieces: Uint8Array[] = [];
  private failure: { error: unknown } | null = null;
  private stopped = false;
  private wakeReader = () => {};
  private wakeExpander = () => {};

  constructor(private readonly decompressor: Decompressor) {}

  add(bytes: Uint8Array): void {
    if (this.gatheredBytes + bytes.length > this.gathered.length) {
      this.queueGathered();
      this.gathered = new Uint8Array(Math.max(INPUT_BYTES, bytes.length));
    }
    this.gathered.set(bytes, this.gatheredBytes);
    this.gatheredBytes += bytes.length;
  }

  private queueGathered(): void {
    if (this.gatheredBytes === 0) return;
    const input = this.gathered.subarray(0, this.gatheredBytes);
    [this.gathered, this.gatheredBytes] = [new Uint8Array(0), 0];
    if (!this.stopped && this.inputs.push(input) === 1) void this.expandAll();
  }

  /** Yields pieces until at most `mayRemain` inputs remain. An error is thrown after the pieces that came before it. */
  async *take(mayRemain: number): AsyncGenerator<Uint8Array> {
    if (mayRemain === 0) this.queueGathered();
    while (!this.stopped) {
      if (mayRemain > 0 && this.inputs.length <= mayRemain && !this.failure) return;
      const piece = this.pieces.shift();
      this.wakeExpander();
      for (let at = 0; piece && at < piece.length; at += SLICE_BYTES) {
        yield piece.subarray(at, at + SLICE_BYTES);
        if (this.inputs.length > 0) await new Promise(setImmediate);
      }
      // Several pieces share a buffer, which can be freed after the piece that reaches its end.
      if (piece && piece.byteOffset + piece.length === piece.buffer.byteLength) release(piece);
      if (piece) continue;
      if (this.failure) throw this.failure.error;
      if (this.inputs.length === 0) return;
      await new Promise<void>((resolve) => {
        this.wakeReader = resolve;
      });
    }
  }

  /** Drops all that has not been taken. */
  stop(): void {
    this.stopped = true;
    this.wakeExpander();
  }

  private async expandAll(): Promise<void> {
    try {
      for (; this.inputs.length > 0; this.wakeReader()) {
        for await (const piece of this.decompressor.expand(this.inputs[0])) {
          this.pieces.push(piece);
          this.wakeReader();
          while (this.pieces.length >= MOST_WAITING_PIECES && !this.stopped) {
            await new Promise<void>((resolve) => {
              this.wakeExpander = resolve;
            });
          }
          if (this.stopped) return;
        }
        release(this.inputs.shift() as Uint8Array);
      }
    } catch (error) {
      this.failure = { error };
      this.wakeReader();
    }
  }
}
