// A loop that never ends runs no timer, so the main thread would never report it. A second thread therefore watches, and
// has Node's inspector interrupt the main thread whenever its timer is overdue.
//
// What runs then runs in the middle of the build's own code. So it must leave no mark there: it uses no regular
// expression, which would change `RegExp.$1`, and starts nothing asynchronous.
import { Worker } from 'node:worker_threads';

const ON_INTERRUPT = 'spanscope.interrupt';
/** The parameters of the inspector's `Runtime.evaluate`. */
export const INTERRUPTION = { expression: `void globalThis[Symbol.for("${ON_INTERRUPT}")]?.()`, silent: true };
const LOOK_EVERY_MS = 100;

/** The cells of the memory that the two threads share. */
const SIGNS_OF_LIFE = 0;
const CONNECTION = 1;
/** The values of `CONNECTION`. */
const [FREE, IN_USE, CLOSED] = [0, 1, 2];

/**
 * Node prints "Waiting for the debugger to disconnect" if it exits while another thread is connected, so the watcher
 * disconnects without waiting for a reply. A main thread that is blocked in native code is interrupted once it returns,
 * so while there is no answer, the watcher asks ever less often.
 */
const watcherScript = (overdueMs: number): string => `
  const { Session } = require('node:inspector');
  const shared = require('node:worker_threads').workerData;
  let seen = 0, silentMs = 0, dueMs = ${overdueMs};
  const timer = setInterval(() => {
    if (Atomics.load(shared, ${CONNECTION}) === ${CLOSED}) clearInterval(timer);
    const signs = Atomics.load(shared, ${SIGNS_OF_LIFE});
    if (signs !== seen) [seen, silentMs, dueMs] = [signs, 0, ${overdueMs}];
    else silentMs += ${LOOK_EVERY_MS};
    if (silentMs <= dueMs) return;
    if (Atomics.compareExchange(shared, ${CONNECTION}, ${FREE}, ${IN_USE}) !== ${FREE}) return;
    dueMs = 2 * silentMs;
    const session = new Session();
    session.connectToMainThread();
    session.post('Runtime.evaluate', ${JSON.stringify(INTERRUPTION)});
    session.disconnect();
    Atomics.store(shared, ${CONNECTION}, ${FREE});
    Atomics.notify(shared, ${CONNECTION});
  }, ${LOOK_EVERY_MS});`;

export interface Watcher {
  /** This thread's timer has run, or it has answered an interruption. */
  showLife(): void;
  /** Returns once the watcher can no longer connect. */
  stop(): void;
}

/** Sets what an interruption runs in this thread. */
export function whenInterrupted(run: () => void): void {
  Object.defineProperty(globalThis, Symbol.for(ON_INTERRUPT), { value: run });
}

export function startWatcher(overdueMs: number): Watcher {
  const shared = new Int32Array(new SharedArrayBuffer(8));
  // With no options or variables, it loads neither the probe nor the user's preloads. With streams of its own, it leaves
  // `process.stdout` untouched.
  const options = { eval: true, workerData: shared, execArgv: [], env: {}, stdout: true, stderr: true };
  // If the system has no thread to spare, a loop is reported only once it ends.
  new Worker(watcherScript(overdueMs), options).on('error', () => {}).unref();
  return {
    showLife: () => void Atomics.add(shared, SIGNS_OF_LIFE, 1),
    stop() {
      Atomics.wait(shared, CONNECTION, IN_USE, LOOK_EVERY_MS);
      Atomics.store(shared, CONNECTION, CLOSED);
    },
  };
}
