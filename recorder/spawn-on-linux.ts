// Starts a command so that its true exit status is known.
//
// Node has no names for Linux's real-time signals, 32 to 64, and reports a child that one of them killed as having
// ended with status 0. The truth is in /proc only until the event loop collects the child, which it does before any
// JavaScript runs. So a worker thread starts the command, and holds up its own event loop until it has read /proc.
import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { ExitStatus } from '../trace-store/index.ts';
import type { Command, RunningCommand } from './command.ts';

/** This runs in the worker, from its source text, so it can use nothing else of this file. */
function runInWorker(load: typeof process.getBuiltinModule): void {
  const LOOK_EVERY_MS = 20;
  const FIRST_UNNAMED_SIGNAL = 32;
  const { parentPort, workerData } = load('node:worker_threads');
  const { command, ...options }: Command = workerData;
  const child = load('node:child_process').spawn(command[0], command.slice(1), options);
  // Without a pid there is an `error` event, which ends the worker and so reaches the main thread.
  if (child.pid === undefined) return;
  parentPort?.postMessage(child.pid);

  const fatalSignal = (): number => {
    const nothing = new Int32Array(new SharedArrayBuffer(4));
    for (; ; Atomics.wait(nothing, 0, 0, LOOK_EVERY_MS)) {
      const stat = load('node:fs').readFileSync(`/proc/${child.pid}/stat`, 'latin1');
      // These are fields 3, 4 and 52 in proc_pid_stat(5): the state, the parent, and the status as `waitpid` gives it.
      const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
      // In a sandbox that shows the host's /proc, the same pid is some other process, which may never end.
      if (Number(fields[1]) !== process.pid) return 0;
      if (fields[0] === 'Z') return Number(fields[49]) & 0x7f;
    }
  };
  let signalNumber = 0;
  try {
    signalNumber = fatalSignal();
  } catch {
    // Without /proc, Node's word is all there is.
  }
  child.on('exit', (status, signal) =>
    parentPort?.postMessage({ status: signalNumber >= FIRST_UNNAMED_SIGNAL ? 128 + signalNumber : status, signal }),
  );
}

export async function spawnOnLinux(command: Command): Promise<RunningCommand> {
  // With no environment and no options, the worker runs none of the user's `--require` scripts.
  const worker = new Worker(`(${runInWorker})(require)`, { eval: true, workerData: command, env: {}, execArgv: [] });
  const messages = on(worker, 'message');
  const nextMessage = async <Message>(): Promise<Message> => (await messages.next()).value[0];
  return { pid: await nextMessage<number>(), ended: nextMessage<ExitStatus>() };
}
