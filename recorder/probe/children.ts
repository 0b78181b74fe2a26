// Reports each process that this one starts, however briefly it lives, and how it ends.
import { ChildProcess } from 'node:child_process';
import { roleOf } from '../roles.ts';
import { nowUs, pid, report, safely } from './log.ts';
import { passOnToChild, type SpawnOptions } from './passing-on.ts';
import { around, type Foreign } from './patches.ts';
import { beginBlockingCall } from './reports.ts';
import { beginWait } from './waits.ts';

const SCRIPT_VARIABLE = 'npm_lifecycle_event=';

/** The pids of the living children, and whether this process has told each to end. */
const dismissed = new Map<number, boolean>();
/** What ended the last child to end. */
let childSignal: string | null = null;

/** The script of `package.json` that a process with these variables is part of. npx sets the variable too. */
export const scriptIn = (name: string | undefined) => (name === 'npx' ? undefined : name);

function reportChild(childPid: number, { args, envPairs = [] }: SpawnOptions, from: number): void {
  const script = scriptIn(envPairs.find((pair) => pair.startsWith(SCRIPT_VARIABLE))?.slice(SCRIPT_VARIABLE.length));
  report('process', { pid: childPid, parent: pid, role: roleOf(args), script }, from);
}

function watch(child: ChildProcess, childPid: number, role: string): void {
  const state = () => ((child as Foreign)._handle?.hasRef() === false ? 'background' : 'awaited');
  const endWait = beginWait('child', role, { state });
  dismissed.set(childPid, false);
  let heapFailed = false;
  // Listening for data would start the stream flowing, and take the text from its owner.
  if (child.stderr) {
    around(child.stderr, 'push', (chunk) => {
      heapFailed ||= Boolean(chunk?.includes('JavaScript heap out of memory'));
    });
  }
  // First, because Next.js's own listener may exit at once.
  child.prependOnceListener('exit', (status, signal) =>
    safely(() => {
      report('exit', { pid: childPid, status, signal, heapFailed });
      endWait();
      dismissed.delete(childPid);
      childSignal = signal;
    }),
  );
}

function dismiss(childPid: number | undefined, signal: unknown): void {
  if (childPid === undefined || signal === 0 || dismissed.get(childPid) !== false) return;
  dismissed.set(childPid, true);
  // Said now, since this process may exit without waiting for the child.
  report('dismiss', { pid: childPid });
}

/** `execSync` and its like all end up here, and only here is the child's pid known. */
function synchronousSpawner(): object {
  const { noDeprecation } = process;
  const mayQuieten = !noDeprecation && Reflect.set(process, 'noDeprecation', true);
  try {
    return (process as Foreign).binding('spawn_sync');
  } catch {
    return {};
  } finally {
    if (mayQuieten) Reflect.deleteProperty(process, 'noDeprecation');
  }
}

export function watchChildren(): void {
  around(ChildProcess.prototype, 'spawn', function (options: SpawnOptions) {
    const { args } = options;
    passOnToChild(options);
    const from = nowUs();
    return () => {
      Object.assign(this, { spawnargs: args });
      if (!this.pid) return;
      reportChild(this.pid, options, from);
      watch(this, this.pid, roleOf(args));
    };
  });
  around(ChildProcess.prototype, 'kill', function (signal) {
    dismiss(this.pid, signal);
  });
  around(process, 'kill', (target, signal) => {
    // A negative pid is a child's whole group.
    dismiss(Math.abs(target), signal);
    // npm raises on itself the signal that ended its script, which must not count as npm being killed.
    if (target === pid && signal === childSignal) report('dismiss', { pid });
  });

  const spawner = synchronousSpawner();
  if (!('spawn' in spawner)) return;
  around(spawner, 'spawn', (options: SpawnOptions) => {
    passOnToChild(options);
    const from = nowUs();
    const endCall = beginBlockingCall(roleOf(options.args));
    return (child: { pid: number; status: number | null; signal: string | null; error?: number }) => {
      endCall();
      if (!child.pid) return;
      reportChild(child.pid, options, from);
      // With an error, such as a timeout, Node itself has killed it.
      if (child.error) report('dismiss', { pid: child.pid });
      report('exit', { pid: child.pid, status: child.status, signal: child.signal });
    };
  });
}
