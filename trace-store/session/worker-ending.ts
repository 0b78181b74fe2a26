// A worker that is ended in the midst of its work may never end: Node waits for a background compilation that in turn
// waits for the worker (nodejs/node#54918). No later worker can end then, nor can the process, not even by `process.exit`.
import type { Worker } from 'node:worker_threads';
import type { ToWorker } from './worker-messages.ts';

const REST_MS = 100;
const FORCE_AFTER_MS = 1000;
const GIVE_UP_AFTER_MS = 3000;

/** For each worker that is being ended: resolves when it has exited, or the wait has timed out. */
const ending = new Map<Worker, Promise<void>>();

/** Asks the worker to call `restAndEnd`, and terminates it if it is too busy to get the message. */
export async function endWorker(worker: Worker): Promise<void> {
  if (worker.threadId < 0) return;
  worker.postMessage({ control: 'end' } satisfies ToWorker);
  const waited = new Promise<void>((resolve) => {
    const timers = [setTimeout(() => worker.terminate(), FORCE_AFTER_MS), setTimeout(resolve, GIVE_UP_AFTER_MS)];
    worker.once('exit', () => {
      timers.forEach(clearTimeout);
      ending.delete(worker);
      resolve();
    });
  });
  ending.set(worker, waited);
  await waited;
}

/** Runs in the worker. The short sleep lets V8's background compilations finish. */
export function restAndEnd(): never {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, REST_MS);
  process.exit();
}

/** Kills this process if a worker is deadlocked. Call it only when there is nothing left to do. */
export async function dieIfWorkersHang(): Promise<void> {
  await Promise.all(ending.values());
  if (ending.size > 0) process.kill(process.pid, 'SIGKILL');
}
