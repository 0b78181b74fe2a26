// Traces that a page sends as bytes, because it has no path to give. Each waits in a private folder until it is read.
import { mkdtempSync, rmSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatBytes, messageOf, TraceError } from '../trace-store/index.ts';
import { LIMITS } from './limits.ts';

export class Upload {
  // Only its owner may enter a folder that `mkdtemp` makes. No part of the path comes from the page.
  private readonly folder = mkdtempSync(join(tmpdir(), 'spanscope-upload-'));
  readonly path = join(this.folder, 'trace');
  private received = 0;
  private written: Promise<void> = Promise.resolve();

  constructor(
    readonly name: string,
    readonly bytes: number,
  ) {
    process.once('exit', this.remove);
  }

  /** Pieces are written in the order of the calls. Resolves to whether this one was the last. */
  async append(piece: Uint8Array): Promise<boolean> {
    this.received += piece.length;
    if (this.received > this.bytes) throw new TraceError(`${this.name} has more bytes than were announced.`);
    const isLast = this.received === this.bytes;
    this.written = this.written.then(() => appendFile(this.path, piece, { mode: 0o600 }));
    await this.written.catch((error) => {
      const cause = error.code === 'ENOSPC' ? 'the disk is full' : messageOf(error);
      throw new TraceError(`Cannot keep a copy of ${this.name} in ${tmpdir()}: ${cause}. ${NAME_IT}`);
    });
    return isLast;
  }

  /** May be called again. While Windows holds the file open it fails, and is left to the next call. */
  readonly remove = (): void => {
    try {
      rmSync(this.folder, { recursive: true, force: true });
      process.off('exit', this.remove);
    } catch {}
  };
}

const NAME_IT = 'Name the file on the command line instead.';

/** Those that are being sent, by their sender, and those that are open as traces. The limits hold for both together. */
export class Uploads {
  private readonly unfinished = new Map<object, Upload>();
  private readonly all = new Set<Upload>();

  /** A sender sends one file at a time, so this gives up its last one. */
  begin(sender: object, name: string, bytes: number): void {
    this.abandon(sender);
    const limit = formatBytes(LIMITS.uploadedBytes);
    if (bytes > LIMITS.uploadedBytes) {
      throw new TraceError(`${name} has ${formatBytes(bytes)}, and a page may send ${limit}. ${NAME_IT}`);
    }
    const total = [...this.all].reduce((sum, upload) => sum + upload.bytes, bytes);
    if (total > LIMITS.uploadedBytes || this.all.size >= LIMITS.uploads) {
      throw new TraceError(`A page may send ${LIMITS.uploads} traces or ${limit} in all. Close one, and try again.`);
    }
    const upload = new Upload(name, bytes);
    this.unfinished.set(sender, upload);
    this.all.add(upload);
  }

  /** Resolves to the upload once it is whole. The caller then has to `release` it. */
  async append(sender: object, piece: Uint8Array): Promise<Upload | null> {
    const upload = this.unfinished.get(sender);
    if (!upload) throw new TraceError('No file is being sent.');
    const isCurrent = () => this.unfinished.get(sender) === upload;
    try {
      if (!(await upload.append(piece)) || !isCurrent()) return null;
      this.unfinished.delete(sender);
      return upload;
    } catch (error) {
      if (isCurrent()) this.abandon(sender);
      throw error;
    }
  }

  abandon(sender: object): void {
    const upload = this.unfinished.get(sender);
    this.unfinished.delete(sender);
    if (upload) this.release(upload);
  }

  release(upload: Upload): void {
    this.all.delete(upload);
    upload.remove();
  }
}
