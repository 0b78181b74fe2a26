import { closeSync, fstatSync, read, readSync, type Stats } from 'node:fs';
import { statOrNull } from './file-stats.ts';
import { type FileChange, type StoredSource, unreadable } from './source.ts';

/** Small enough to be still in the processor's cache when it is decoded. */
const CHUNK_BYTES = 1 << 19;
/** If reads take longer than this on average, the disk is slow. A single slow read may only have waited for a core. */
const SLOW_READ_MS = 3;
const READS_AVERAGED = 16;
const AHEAD_BYTES = 1 << 20;
const READS_AHEAD_AFTER_SLOW_ONES = 32;
/** This many of the first and last bytes are kept, to tell a file that grew from one that was overwritten. */
const MARK_BYTES = 1024;

/**
 * Reads synchronously, which is fastest for a file in the system's cache. If reads turn out slow, it reads ahead on the
 * thread pool for a while, into one buffer while the caller decodes the other.
 */
export class FileSource implements StoredSource {
  bytesRead = 0;
  readonly endsWhenEmpty = true;
  private stats: Stats;
  private readonly buffers = [Buffer.allocUnsafeSlow(AHEAD_BYTES), Buffer.allocUnsafeSlow(AHEAD_BYTES)];
  private ahead: Promise<Buffer | Error> | null = null;
  private readsAheadLeft = 0;
  private usualReadMs = 0;
  private firstBytes = Buffer.alloc(0);
  private lastBytes = Buffer.alloc(0);
  /** At the last check, the file's modification time had changed but its size had not. */
  private wasTouched = false;

  constructor(
    private readonly path: string,
    private readonly descriptor: number,
  ) {
    this.stats = fstatSync(descriptor);
  }

  get bytesTotal(): number {
    return Math.max(this.stats.size, this.bytesRead);
  }

  get modified(): number {
    return this.stats.mtimeMs;
  }

  async read(): Promise<Uint8Array | null> {
    const bytes = this.ahead ? await this.ahead : this.readNow();
    this.ahead = null;
    if (bytes instanceof Error) throw unreadable(this.path, bytes);
    if (bytes.length === 0) return null;
    if (this.bytesRead < MARK_BYTES) {
      this.firstBytes = Buffer.concat([this.firstBytes, bytes.subarray(0, MARK_BYTES - this.bytesRead)]);
    }
    this.lastBytes = Buffer.concat([this.lastBytes, bytes.subarray(-MARK_BYTES)]).subarray(-MARK_BYTES);
    this.bytesRead += bytes.length;
    if (bytes.length >= CHUNK_BYTES && this.readsAheadLeft > 0) this.ahead = this.readAhead();
    return bytes;
  }

  look(): FileChange {
    const now = statOrNull(this.path);
    if (!now) return 'deleted';
    const before = this.stats;
    if (now.ino !== before.ino || now.dev !== before.dev || now.size < this.bytesRead) return 'replaced';
    if (now.size === this.bytesRead && now.mtimeMs === before.mtimeMs) return this.wasTouched ? 'rewritten' : 'none';
    if (!this.holds(this.firstBytes, 0) || !this.holds(this.lastBytes, this.bytesRead - this.lastBytes.length)) {
      return 'replaced';
    }
    // An append changes the time before the size, so it counts as rewritten only if the next check finds no growth.
    this.wasTouched = now.size === before.size && now.mtimeMs !== before.mtimeMs;
    this.stats = now;
    return now.size > this.bytesRead ? 'grown' : 'none';
  }

  async close(): Promise<void> {
    await this.ahead;
    if (this.descriptor !== 0) closeSync(this.descriptor);
  }

  private holds(bytes: Buffer, position: number): boolean {
    const found = Buffer.alloc(bytes.length);
    return readSync(this.descriptor, found, 0, found.length, position) === bytes.length && found.equals(bytes);
  }

  private readNow(): Buffer | Error {
    const [buffer] = this.buffers;
    const began = performance.now();
    try {
      return buffer.subarray(0, readSync(this.descriptor, buffer, 0, CHUNK_BYTES, this.bytesRead));
    } catch (error) {
      return error as Error;
    } finally {
      this.usualReadMs += (performance.now() - began - this.usualReadMs) / READS_AVERAGED;
      if (this.usualReadMs > SLOW_READ_MS) this.readsAheadLeft = READS_AHEAD_AFTER_SLOW_ONES;
    }
  }

  /** Never rejects, since nobody may be waiting for it. */
  private readAhead(): Promise<Buffer | Error> {
    this.readsAheadLeft--;
    const [buffer] = this.buffers.reverse();
    return new Promise((resolve) =>
      read(this.descriptor, buffer, 0, AHEAD_BYTES, this.bytesRead, (error, length) =>
        resolve(error ?? buffer.subarray(0, length)),
      ),
    );
  }
}
