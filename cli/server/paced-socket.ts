import type { WebSocket } from 'ws';
import { LIMITS } from '../../host/limits.ts';

/** With this much unsent, the client's next message waits. */
const BUSY_BYTES = 1 << 20;

/**
 * A WebSocket that serves its client no faster than the client reads, and at most `atOnce` messages at a time.
 * What waits stays in the kernel's buffers and the client's, so no client can fill our memory or the worker's queue.
 */
export class PacedSocket {
  private readonly waiting: (Buffer | string)[] = [];
  private running = 0;
  private stall: NodeJS.Timeout | undefined;

  constructor(
    private readonly socket: WebSocket,
    private readonly atOnce: number,
    private readonly handle: (message: Buffer | string) => Promise<void>,
  ) {
    socket.on('message', (data: Buffer, isBinary) => {
      this.waiting.push(isBinary ? data : data.toString());
      this.serve();
    });
    // `ws` answers each ping by itself.
    socket.on('ping', () => this.dropIfFarBehind());
    // It also closes the socket after an error, with a status that names it.
    socket.on('error', () => {});
    socket.on('close', () => {
      this.waiting.length = 0;
      clearTimeout(this.stall);
    });
  }

  send(data: Uint8Array | string): void {
    if (this.socket.readyState !== this.socket.OPEN) return;
    this.stall ??= setTimeout(() => this.socket.terminate(), LIMITS.stallMs).unref();
    this.socket.send(data, () => this.sent());
    this.dropIfFarBehind();
  }

  private sent(): void {
    if (this.socket.bufferedAmount > 0) {
      this.stall?.refresh();
    } else {
      clearTimeout(this.stall);
      this.stall = undefined;
    }
    this.serve();
  }

  private serve(): void {
    while (this.waiting.length > 0 && this.running < this.atOnce && this.socket.bufferedAmount < BUSY_BYTES) {
      this.running++;
      this.handle(this.waiting.shift() as Buffer | string)
        .catch(() => this.socket.terminate())
        .finally(() => {
          this.running--;
          // Yield first, so that one client's long queue does not hold up the other clients.
          setImmediate(() => this.serve());
        });
    }
    if (this.waiting.length > 0) this.socket.pause();
    else if (this.socket.isPaused) this.socket.resume();
  }

  private dropIfFarBehind(): void {
    if (this.socket.bufferedAmount > LIMITS.unsentBytes) this.socket.terminate();
  }
}
