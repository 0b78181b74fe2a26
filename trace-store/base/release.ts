import { MessageChannel, type MessagePort } from 'node:worker_threads';

/** A smaller buffer is not worth it, and may be Node's shared pool. */
const SMALLEST_BYTES = 1 << 18;

let nowhere: MessagePort | null = null;

/**
 * Frees a large buffer now, by sending it to a closed port; every view of it becomes empty. Left to the collector, it
 * would wait for a full collection, and a stream of them sets one off every few dozen megabytes.
 */
export function release({ buffer }: ArrayBufferView): void {
  if (buffer.byteLength < SMALLEST_BYTES) return;
  if (!nowhere) {
    nowhere = new MessageChannel().port1;
    nowhere.close();
  }
  nowhere.postMessage(null, [buffer as ArrayBuffer]);
}
