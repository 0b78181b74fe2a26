// The other end of sweep-helper.ts: a kernel of its own, which knows of each span only whether it runs.
import { type MessagePort, workerData } from 'node:worker_threads';
import { touched } from '../../base/arrays.ts';
import { Kernel } from '../../kernel/kernel.ts';
import { newChunk } from './blocks.ts';
import { sweepToRows } from './sweep.ts';
import type { SweepOrder, SweepReply } from './sweep-helper.ts';

const port = workerData as MessagePort;
const kernel = new Kernel();
const chunks: Uint8Array[] = [];

port.on('message', (order: SweepOrder) => {
  const spareChunks = Array.from({ length: order.spareChunksWanted }, () => touched(newChunk()));
  port.postMessage({ spareChunks } satisfies SweepReply);
  chunks.push(...order.chunks);
  for (const { firstSpan, page } of order.activity) {
    const at = kernel.call.activityAddress(firstSpan) >>> 0;
    kernel.bytes.set(page, at);
  }
  for (const job of order.jobs) {
    const swept = sweepToRows(kernel, chunks, job);
    const arrays = [swept.rows.spans, ...Object.values(swept.rows.columns)];
    port.postMessage(
      swept,
      arrays.flatMap((array) => (array ? [array.buffer as ArrayBuffer] : [])),
    );
  }
});
