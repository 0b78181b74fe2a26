import { createInflateRaw } from 'node:zlib';
import { CorruptData } from './decompression.ts';

const PIECE_BYTES = 1 << 20;
/** This much of a stream's start is kept, so that `salvage` can inflate it again if it turns out to be damaged. */
const KEPT_BYTES = 8 << 20;

/** Inflates on the thread pool, a piece or two ahead of whoever takes the pieces. */
class Engine {
  private readonly stream = createInflateRaw({ chunkSize: PIECE_BYTES });
  private readonly pieces: Buffer[] = [];
  private failure: Error | null = null;
  private wake = () => {};

  constructor() {
    this.stream.on('data', (piece) => {
      if (this.pieces.push(piece) > 2) this.stream.pause();
      this.wake();
    });
    this.stream.on('error', (error) => {
      this.failure = error;
      this.wake();
    });
  }

  get consumed(): number {
    return this.stream.bytesWritten;
  }

  async *inflate(bytes: Uint8Array): AsyncGenerator<Buffer> {
    let written = false;
    this.stream.write(bytes, (error) => {
      written = !error;
      this.wake();
    });
    for (;;) {
      const piece = this.pieces.shift();
      this.stream.resume();
      if (piece) yield piece;
      else if (this.stream.readableLength > 0 && !this.stream.destroyed) this.stream.read();
      else if (this.failure) throw new CorruptData(this.failure.message);
      else if (written) return;
      else {
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
    }
  }

  close(): void {
    this.stream.destroy();
  }
}

/** One deflate stream. */
export class Inflater {
  private engine = new Engine();
  private kept: Buffer[] | null = [];
  private delivered = 0;

  /** Compressed bytes used so far. It stops rising when the stream has ended. */
  get consumed(): number {
    return this.engine.consumed;
  }

  async *inflate(bytes: Uint8Array): AsyncGenerator<Buffer> {
    try {
      const before = this.consumed;
      for await (const piece of this.engine.inflate(bytes)) {
        this.delivered += piece.length;
        yield piece;
      }
      if (this.consumed > KEPT_BYTES) this.kept = null;
      this.kept?.push(Buffer.from(bytes.subarray(0, this.consumed - before)));
    } catch (error) {
      if (error instanceof CorruptData && this.kept) yield* this.salvage(Buffer.concat([...this.kept, bytes]));
      throw error;
    }
  }

  close(): void {
    this.engine.close();
  }

  /**
   * Node discards the output of the call that meets damage. Repeating with ever smaller inputs recovers that output.
   */
  private async *salvage(bytes: Buffer): AsyncGenerator<Buffer> {
    for (const step of [16_384, 512, 16, 1]) {
      const sound = this.consumed;
      this.engine = new Engine();
      let inflated = 0;
      try {
        for (let from = 0, to = sound || step; from < bytes.length; from = to, to += step) {
          for await (const piece of this.engine.inflate(bytes.subarray(from, to))) {
            inflated += piece.length;
            const fresh = inflated - this.delivered;
            if (fresh <= 0) continue;
            this.delivered = inflated;
            yield piece.subarray(-fresh);
          }
        }
      } catch (error) {
        if (!(error instanceof CorruptData)) throw error;
      }
    }
  }
}
