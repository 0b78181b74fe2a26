// Reports each process that this one starts, however briefly it lives, and how it ends.
import { ChildProcess } from 'node:child_process';
import { roleOf } from '../roles.ts';
import { nowUs, pid, report, safely } from './log.ts';
import { passOnToChild, type SpawnOptions } from './passing-on.ts';
import type { Call, Foreign } from './patches.ts';

/** The pids of the living children, and whether this process has told each to end. */
const dismissed = new Map<number, boolean>();
/** What ended the last child to end. */
let childSignal: string | null = null;

/** Runs `before` ahead of each call of a method. What it returns is called with the call's result. */
function around(owner: Foreign, method: string, before: Call): void {
  const original: Call = owner[method];
  owner[method] = function (...args: unknown[]) {
    const after = safely(() => before.apply(this, args));
    const result = original.apply(this, args);
    if (after) safely(() => after(result));
    return result;
  };
}

function watch(child: ChildProcess, childPid: number): void {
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
      report('process', { pid: this.pid, parent: pid, role: roleOf(options.args) }, from);
      watch(this, this.pid);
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
    return (child: { pid: number; status: number | null; signal: string | null; error?: number }) => {
      if (!child.pid) return;
      report('process', { pid: child.pid, parent: pid, role: roleOf(options.args) }, from);
      // With an error, such as a timeout, Node itself has killed it.
      if (child.error) report('dismiss', { pid: child.pid });
      report('exit', { pid: child.pid, status: child.status, signal: child.signal });
    };
  });
}
