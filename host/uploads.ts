// Traces that a browser sends as bytes, because it has no path to give. Each waits in a private folder until it is read.
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { formatBytes, messageOf, TraceError } from '../trace-store/index.ts';
import { LIMITS } from './limits.ts';

const USE_COMMAND_LINE = 'name the file on the command line.';

export class Upload {
  // Only its owner may enter a folder that `mkdtemp` makes. No part of the path comes from the page.
  private readonly folder = mkdtempSync(join(tmpdir(), 'spanscope-upload-'));
  readonly path = join(this.folder, 'trace');

  constructor(
    readonly name: string,
    readonly bytes: number,
  ) {
    process.once('exit', this.remove);
  }

  readonly remove = (): void => {
    try {
      rmSync(this.folder, { recursive: true, force: true });
      process.off('exit', this.remove);
    } catch {
      // Windows refuses while the file is open. It is tried again when the trace is closed, and at the end.
    }
  };
}

/** The uploads that are in progress or open as traces. The limits apply to all of them together. */
export class Uploads {
  private readonly all = new Set<Upload>();

  /** Why another upload of this size cannot be accepted; null if it can. */
  refusalOf(bytes: number): string | null {
    const total = [...this.all].reduce((sum, upload) => sum + upload.bytes, bytes);
    if (total <= LIMITS.uploadedBytes && this.all.size < LIMITS.uploads) return null;
    const limit = `${LIMITS.uploads} traces or ${formatBytes(LIMITS.uploadedBytes)}`;
    return `A browser may send ${limit} in all. Close a trace, or ${USE_COMMAND_LINE}`;
  }

  /** `body` gives exactly `bytes`, or fails. The caller has to `release` the result. */
  async receive(name: string, bytes: number, body: Readable): Promise<Upload> {
    let upload: Upload | undefined;
    try {
      upload = new Upload(name, bytes);
      this.all.add(upload);
      // The request must outlive a failure of the disk, so that the page can be told of it.
      const pieces = body.iterator({ destroyOnReturn: false });
      await pipeline(pieces, createWriteStream(upload.path, { mode: 0o600, highWaterMark: 1 << 22 }));
      return upload;
    } catch (error) {
      if (upload) this.release(upload);
      const cause = (error as NodeJS.ErrnoException).code === 'ENOSPC' ? 'the disk is full' : messageOf(error);
      throw new TraceError(
        `Cannot keep a copy of ${name} in ${tmpdir()}: ${cause}. Make room there, or ${USE_COMMAND_LINE}`,
      );
    }
  }

  release(upload: Upload): void {
    this.all.delete(upload);
    upload.remove();
  }
}
