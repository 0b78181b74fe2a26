// The other end of sweep-helper.ts: a kernel of its own, which knows of each span only whether it runs.
import { type MessagePort, workerData } from 'node:worker_threads';
import { Kernel } from '../../kernel/kernel.ts';
import { ColdStorage } from '../memory/cold-storage.ts';
import { BlockBytes } from './block-bytes.ts';
import { sweepToRows } from './sweep.ts';
import type { SweepOrder } from './sweep-helper.ts';

const port = workerData as MessagePort;
const kernel = new Kernel();
const cold = new ColdStorage();
cold.keptBytes = Number.POSITIVE_INFINITY;
const bytes = new BlockBytes(cold);

port.on('message', (order: SweepOrder) => {
  cold.share = order.cold;
  bytes.chunks.push(...order.chunks);
  for (const { firstSpan, page } of order.activity) {
    const at = kernel.call.activityAddress(firstSpan) >>> 0;
    kernel.bytes.set(page, at);
  }
  for (const job of order.jobs) {
    const swept = sweepToRows(kernel, bytes, job, true);
    const { data } = swept.rows;
    port.postMessage(swept, typeof data === 'number' ? [] : [data.buffer as ArrayBuffer]);
  }
});
