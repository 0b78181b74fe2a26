// Has another thread (column-thread.ts) touch the memory of columns that are about to be computed: the first write to
// fresh pages costs more than the sums do. Each column is made by whichever thread claims it first, so none is made twice.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';

/** Places in the counters that both threads share. */
export const UNCLAIMED = 0;
export const SENT = 1;

/** Far longer than a column takes; it ends the wait for a thread that has died. */
const LONGEST_WAIT_MS = 1000;

export interface ColumnWork {
  port: MessagePort;
  counters: Int32Array;
  length: number;
}

export class ColumnOrder {
  private readonly counters = new Int32Array(new SharedArrayBuffer(8));
  private readonly port: MessagePort;
  private received = 0;

  constructor(
    threadFile: string,
    /** How many columns are still to be taken. */
    public left: number,
    length: number,
  ) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    this.counters[UNCLAIMED] = left;
    const workerData: ColumnWork = { port: port2, counters: this.counters, length };
    new Worker(threadFile, { workerData, transferList: [port2] }).on('error', () => this.port.close()).unref();
  }

  /** Null if the caller is to make this one itself. */
  take(): Float64Array | null {
    if (this.left === 0) return null;
    let column = this.receive();
    if (!column && Atomics.sub(this.counters, UNCLAIMED, 1) <= 0) {
      Atomics.wait(this.counters, SENT, this.received, LONGEST_WAIT_MS);
      column = this.receive();
    }
    if (--this.left === 0) this.port.close();
    return column;
  }

  private receive(): Float64Array | null {
    const column = receiveMessageOnPort(this.port)?.message ?? null;
    if (column) this.received++;
    return column;
  }
}
