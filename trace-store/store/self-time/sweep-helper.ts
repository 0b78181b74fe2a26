// A second thread (sweep-thread.ts) that sweeps while this one reads. Nothing waits for it or depends on it: if it is
// slow, or cannot start, its jobs are done here in the end.

import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { PAGE_BITS, PAGE_MASK } from '../../kernel/assembly/layout.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import type { Cold, ColdShare } from '../memory/cold-storage.ts';
import type { BlockBytes } from './block-bytes.ts';
import type { SweepJob, Swept } from './sweep.ts';

export interface SweepOrder {
  /** What the thread has not been sent yet: chunks of blocks, and pages of the kernel's activity table. */
  chunks: Cold[];
  activity: { firstSpan: number; page: Uint8Array }[];
  jobs: SweepJob[];
  cold: ColdShare;
}

export class SweepHelper<Tag> {
  private readonly worker: Worker;
  private readonly port: MessagePort;
  /** Results come in the order of the jobs. */
  private readonly awaited: Tag[] = [];
  private chunksSent = 0;
  private hasActivity = false;

  constructor(
    file: string,
    private readonly kernel: Kernel,
    private readonly bytes: BlockBytes,
  ) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    // A small young generation: its garbage is a few objects a block.
    const resourceLimits = { maxYoungGenerationSizeMb: 2 };
    this.worker = new Worker(file, { workerData: port2, transferList: [port2], resourceLimits });
    this.worker.on('error', () => this.port.close());
    this.worker.unref();
  }

  handOut(jobs: { tag: Tag; job: SweepJob }[]): void {
    const { call } = this.kernel;
    const spanCount = call.spanCount();
    const lowestChanged = call.takeLowestChanged(spanCount);
    const activity: SweepOrder['activity'] = [];
    for (let span = this.hasActivity ? lowestChanged & ~PAGE_MASK : 0; span < spanCount; span += 1 << PAGE_BITS) {
      const at = call.activityAddress(span) >>> 0;
      activity.push({ firstSpan: span, page: new Uint8Array(this.kernel.bytes.subarray(at, at + (1 << PAGE_BITS))) });
    }
    const { chunks, cold } = this.bytes;
    const order: SweepOrder = {
      cold: cold.share,
      chunks: chunks.slice(this.chunksSent),
      activity,
      jobs: jobs.map(({ job }) => job),
    };
    this.port.postMessage(order);
    this.chunksSent = chunks.length;
    this.hasActivity = true;
    for (const { tag } of jobs) this.awaited.push(tag);
  }

  /** Takes the results that are there now. */
  collect(take: (tag: Tag, swept: Swept) => void): void {
    for (let result = receiveMessageOnPort(this.port); result; result = receiveMessageOnPort(this.port)) {
      take(this.awaited.shift() as Tag, result.message);
    }
  }

  close(): void {
    this.port.close();
    void this.worker.terminate();
  }
}
