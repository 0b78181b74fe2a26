/** With fewer, the heap is far from its limit, and the 20 ms are better spared. */
const MANY_BUFFER_BYTES = 32e6;

/**
 * Call it last before the event loop runs dry. Node then waits for background compilations, and one that finds the heap
 * at its limit waits for this thread to collect it: for ever (nodejs/node#54918). Large buffers count towards that limit,
 * and a collection now sets it anew.
 */
export async function collectBeforeEnding(): Promise<void> {
  if (process.memoryUsage().external < MANY_BUFFER_BYTES) return;
  const [{ setFlagsFromString }, { runInNewContext }] = await Promise.all([import('node:v8'), import('node:vm')]);
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
}
