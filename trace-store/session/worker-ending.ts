// A worker that is ended in the midst of its work may never end: Node waits for a background compilation that in turn
// waits for the worker (nodejs/node#54918). No later worker can end then, nor can the process, not even by `process.exit`.
import type { Worker } from 'node:worker_threads';
import type { ToWorker } from './worker-messages.ts';

const REST_MS = 100;
const FORCE_AFTER_MS = 1000;
const PATIENCE_MS = 3000;

/** For each worker that has yet to end: when it has, or has had its time. */
const ending = new Map<Worker, Promise<void>>();

/** Asks it to call `restAndEnd`, and ends it by force if it is too busy to hear. */
export async function endWorker(worker: Worker): Promise<void> {
  if (worker.threadId < 0) return;
  worker.postMessage({ control: 'end' } satisfies ToWorker);
  const waited = new Promise<void>((resolve) => {
    const timers = [setTimeout(() => worker.terminate(), FORCE_AFTER_MS), setTimeout(resolve, PATIENCE_MS)];
    worker.once('exit', () => {
      timers.forEach(clearTimeout);
      ending.delete(worker);
      resolve();
    });
  });
  ending.set(worker, waited);
  await waited;
}

/** In the worker. The rest lets compilations finish. */
export function restAndEnd(): never {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, REST_MS);
  process.exit();
}

/** For a process that has nothing left to do. */
export async function dieIfWorkersHang(): Promise<void> {
  await Promise.all(ending.values());
  if (ending.size > 0) process.kill(process.pid, 'SIGKILL');
}
