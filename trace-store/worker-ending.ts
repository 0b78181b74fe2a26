// Now and then a worker that is told to end never does: Node waits for a background compilation that in turn waits for
// the worker (nodejs/node#54918). No later worker can end then, nor can the process, not even by `process.exit`.
import type { Worker } from 'node:worker_threads';

const PATIENCE_MS = 3000;

/** For each worker that has yet to end: when it has, or has had its time. */
const ending = new Map<Worker, Promise<void>>();

export function endWorker(worker: Worker): Promise<void> {
  const waited = new Promise<void>((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_MS);
    void worker.terminate().then(() => {
      clearTimeout(timer);
      ending.delete(worker);
      resolve();
    });
  });
  ending.set(worker, waited);
  return waited;
}

/** For a process that has nothing left to do. */
export async function dieIfWorkersHang(): Promise<void> {
  await Promise.all(ending.values());
  if (ending.size > 0) process.kill(process.pid, 'SIGKILL');
}
