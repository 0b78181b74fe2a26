// Garbage collections that cannot wait for the engine to choose its moment.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collector: (() => void) | undefined;

function collect(): void {
  if (!collector) {
    setFlagsFromString('--expose-gc');
    collector = runInNewContext('gc') as () => void;
    // V8 refuses bytecode that was saved under other flags, such as the command's own (cli/start.ts).
    setFlagsFromString('--no-expose-gc');
  }
  collector();
}

/** Collects twice, because V8 frees buffers in the background, and the second collection waits for that. */
export function freeUnusedBuffers(): void {
  collect();
  collect();
}

/** With fewer bytes in buffers the deadlock below cannot happen, so the 20 ms of a collection are saved. */
const MANY_BUFFER_BYTES = 32e6;

/**
 * Call it last before the event loop runs dry. Node then waits for background compilations, and one that finds the heap
 * at its limit waits for this thread to collect it: for ever (nodejs/node#54918). Large buffers count towards that limit,
 * and a collection now sets it anew.
 */
export function collectBeforeEnding(): void {
  if (process.memoryUsage().external >= MANY_BUFFER_BYTES) collect();
}
