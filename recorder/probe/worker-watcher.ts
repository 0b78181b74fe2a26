// Has a worker thread report in the middle of a loop, as `watcher.ts` does for the main thread. Node's inspector reaches a
// worker only by way of the main thread, so that one does the asking.
import { getEnvironmentData, setEnvironmentData, threadId } from 'node:worker_threads';
import { nowUs } from './log.ts';
import { INTERRUPTION, type Watcher } from './watcher.ts';

const SHARED_AS = 'spanscope.workerThreads';
/** Threads whose ids are this far apart share a cell. */
const CELLS = 256;
/** Workers are often busy for a moment, and report that themselves when it ends. */
const OVERDUE_US = 1e6;
/** In the cell of a thread that has ended, or that has been asked and has yet to answer. Any other has its last sign of life. */
const NOT_EXPECTED = 0;

function interruptAllWorkers(): void {
  const { Session }: typeof import('node:inspector') = require('node:inspector');
  const session = new Session();
  const sessionIds: string[] = [];
  session.connect();
  session.on('NodeWorker.attachedToWorker', ({ params }) => sessionIds.push(params.sessionId));
  session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
  const message = JSON.stringify({ id: 1, method: 'Runtime.evaluate', params: INTERRUPTION });
  for (const sessionId of sessionIds) session.post('NodeWorker.sendMessageToWorker', { sessionId, message });
  session.disconnect();
}

/** For the main thread. Its watcher then also looks after the workers, each time that it shows life itself. */
export function alsoWatchingWorkers(watcher: Watcher): Watcher {
  const heardAtUs = new Float64Array(new SharedArrayBuffer(CELLS * Float64Array.BYTES_PER_ELEMENT));
  setEnvironmentData(SHARED_AS, heardAtUs);
  return {
    ...watcher,
    showLife() {
      watcher.showLife();
      const overdueIfBefore = nowUs() - OVERDUE_US;
      const isOverdue = (at: number) => at !== NOT_EXPECTED && at < overdueIfBefore;
      if (!heardAtUs.some(isOverdue)) return;
      heardAtUs.forEach((at, cell) => {
        if (isOverdue(at)) heardAtUs[cell] = NOT_EXPECTED;
      });
      interruptAllWorkers();
    },
  };
}

/** For a worker thread. Null if the main thread has no probe. */
export function watcherOfWorker(): Watcher | null {
  const heardAtUs: unknown = getEnvironmentData(SHARED_AS);
  if (!(heardAtUs instanceof Float64Array)) return null;
  const cell = threadId % CELLS;
  heardAtUs[cell] = nowUs();
  return {
    showLife() {
      heardAtUs[cell] = nowUs();
    },
    stop() {
      heardAtUs[cell] = NOT_EXPECTED;
    },
  };
}
