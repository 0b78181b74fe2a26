// Sends a file to a browser. A browser can only fetch it, so the page is given an address that works once.
import { randomBytes } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { DOWNLOAD_PATH, TraceError } from '../trace-store/index.ts';
import { LIMITS } from './limits.ts';

/** A `Content-Disposition` value, in the encoding that allows any character in the name. */
const attachment = (name: string) =>
  `attachment; filename*=UTF-8''${Buffer.from(name).toString('hex').replace(/../g, '%$&')}`;

export class Downloads {
  private readonly waiting = new Map<string, (response: ServerResponse) => void>();

  /** Resolves to the bytes sent, or to null if the user stopped the download. */
  async send(
    name: string,
    chunks: AsyncIterable<Uint8Array>,
    announce: (address: string) => void,
  ): Promise<number | null> {
    const response = await this.requested(announce);
    response.writeHead(200, {
      'content-type': 'application/octet-stream',
      'content-disposition': attachment(name),
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-store',
    });
    let bytes = 0;
    async function* counted() {
      for await (const chunk of chunks) {
        bytes += chunk.length;
        yield chunk;
      }
    }
    try {
      // A failure cuts the connection, so that the browser keeps no half of a file as if it were whole.
      await pipeline(counted(), response);
      return bytes;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_STREAM_PREMATURE_CLOSE') return null;
      throw error;
    }
  }

  /** Returns whether a download was waiting under that ticket. */
  answer(ticket: string, response: ServerResponse): boolean {
    const start = this.waiting.get(ticket);
    start?.(response);
    return start !== undefined;
  }

  // A ticket and not the token, since browsers store a download's address with the file.
  private requested(announce: (address: string) => void): Promise<ServerResponse> {
    const ticket = randomBytes(24).toString('base64url');
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.waiting.delete(ticket);
        reject(
          new TraceError('The browser did not start the download. Allow downloads from this page, and try again.'),
        );
      }, LIMITS.downloadMs).unref();
      this.waiting.set(ticket, (response) => {
        clearTimeout(timer);
        this.waiting.delete(ticket);
        resolve(response);
      });
      announce(`${DOWNLOAD_PATH}?ticket=${ticket}`);
    });
  }
}
