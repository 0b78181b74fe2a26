import { Socket } from 'node:net';
import { type Source, unreadable } from './source.ts';

/** How long a silent pipe is waited for before what it gave so far is shown. */
const SILENCE_MS = 200;

/** A socket, and not `fs.read`: a read that blocks on the thread pool would keep the process from exiting. */
export class PipeSource implements Source {
  bytesRead = 0;
  readonly bytesTotal = null;
  endsWhenEmpty = false;
  private readonly socket: Socket;
  private wake = () => {};

  constructor(
    private readonly path: string,
    descriptor: number,
  ) {
    this.socket = new Socket({ fd: descriptor, readable: true, writable: false });
    for (const event of ['readable', 'end', 'error']) this.socket.on(event, () => this.wake());
  }

  async read(): Promise<Uint8Array | null> {
    let silent = false;
    const timer = setTimeout(() => {
      silent = true;
      this.wake();
    }, SILENCE_MS);
    try {
      for (;;) {
        const bytes: Buffer | null = this.socket.read();
        if (bytes) {
          this.bytesRead += bytes.length;
          return bytes;
        }
        if (this.socket.errored) throw unreadable(this.path, this.socket.errored);
        this.endsWhenEmpty = this.socket.readableEnded;
        if (this.endsWhenEmpty || silent) return null;
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    this.socket.destroy();
  }
}
