// Garbage collections that cannot wait for the engine to choose its moment.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collector: (() => void) | undefined;

function collect(): void {
  if (!collector) setFlagsFromString('--expose-gc');
  collector ??= runInNewContext('gc') as () => void;
  collector();
}

/** Another thread frees them after a collection, and the next collection waits for that. */
export function freeUnusedBuffers(): void {
  collect();
  collect();
}

/** With fewer, the heap is far from its limit, and the 20 ms are better spared. */
const MANY_BUFFER_BYTES = 32e6;

/**
 * Call it last before the event loop runs dry. Node then waits for background compilations, and one that finds the heap
 * at its limit waits for this thread to collect it: for ever (nodejs/node#54918). Large buffers count towards that limit,
 * and a collection now sets it anew.
 */
export function collectBeforeEnding(): void {
  if (process.memoryUsage().external >= MANY_BUFFER_BYTES) collect();
}
