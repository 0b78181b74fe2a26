// Makes `spanscope record -- COMMAND` look like COMMAND to whatever started it: the same open files, the same response
// to signals, and the same exit status.
import { fstatSync, lstatSync, readlinkSync } from 'node:fs';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import type { Command } from '../../recorder/command.ts';
import { namesIn, orNull, sendSignal } from '../../recorder/system.ts';
import type { ExitStatus } from '../../trace-store/index.ts';

const STANDARD_STREAMS = [0, 1, 2];
const KEYBOARD_SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGQUIT'];
const PASSED_SIGNALS: NodeJS.Signals[] = [...KEYBOARD_SIGNALS, 'SIGTERM', 'SIGHUP'];

/** On Linux, what each of a process's descriptors refers to, such as `pipe:[123]`, and whether it is for writing. */
const openFilesOf = (pid: number) =>
  (namesIn(`/proc/${pid}/fd`) ?? []).flatMap((name) => {
    const link = `/proc/${pid}/fd/${name}`;
    const describe = () => ({ target: readlinkSync(link), writes: (lstatSync(link).mode & 0o200) !== 0 });
    return orNull(() => ({ descriptor: Number(name), ...describe() })) ?? [];
  });

/** Node holds both ends of its own pipes. So it does of the pipe that `make -j` passes on, but the parent has that too. */
function nodesOwnPipes(): number[] {
  const pipes = openFilesOf(process.pid).filter(({ target }) => target.startsWith('pipe:'));
  const ofParent = new Set(openFilesOf(process.ppid).map(({ target }) => target));
  return pipes
    .filter(({ target, writes }) => pipes.some((other) => other.target === target && other.writes !== writes))
    .filter(({ target }) => !ofParent.has(target))
    .map(({ descriptor }) => descriptor);
}

/**
 * The descriptors that this process was started with, such as 3 in `3>log`. Node keeps no list of them, so this takes
 * all that are open, less those of its own event loop.
 */
export function inheritedStdio(): Command['stdio'] {
  const ownPipes = nodesOwnPipes();
  const inherited = (namesIn('/dev/fd') ?? []).map(Number).filter((descriptor) => {
    const mode = orNull(() => fstatSync(descriptor).mode) ?? 0;
    // An event queue has no file type on Linux, and no permissions on macOS.
    return (mode & 0o170000) !== 0 && (mode & 0o777) !== 0 && !ownPipes.includes(descriptor);
  });
  const highest = Math.max(...STANDARD_STREAMS, ...inherited);
  const isPassed = (descriptor: number) => STANDARD_STREAMS.includes(descriptor) || inherited.includes(descriptor);
  return Array.from({ length: highest + 1 }, (_, descriptor) => (isPassed(descriptor) ? descriptor : 'ignore'));
}

/** From its making until `stop`, signals go to the command and leave this process alive. */
export class SignalRelay {
  /** The user has asked the command to stop. */
  wasInterrupted = false;
  private pid: number | null = null;
  private readonly early: NodeJS.Signals[] = [];

  constructor() {
    for (const signal of PASSED_SIGNALS) process.on(signal, this.pass);
  }

  commandStarted(pid: number): void {
    this.pid = pid;
    for (const signal of this.early) sendSignal(pid, signal);
  }

  stop(): void {
    for (const signal of PASSED_SIGNALS) process.off(signal, this.pass);
  }

  private readonly pass = (signal: NodeJS.Signals): void => {
    this.wasInterrupted = true;
    // A terminal sends its keys' signals to the command too, and a second Ctrl+C makes many programs skip cleaning up.
    const isFromKeyboard = KEYBOARD_SIGNALS.includes(signal) && STANDARD_STREAMS.some(isatty);
    if (this.pid === null) this.early.push(signal);
    else if (!isFromKeyboard) sendSignal(this.pid, signal);
  };
}

/** A shell stops its script only if Ctrl+C killed what it ran, so those signals are raised again; others are a status. */
export function endAs({ status, signal }: ExitStatus): void {
  process.exitCode = status ?? 128 + constants.signals[signal as NodeJS.Signals];
  if (process.platform !== 'win32' && signal && ['SIGINT', 'SIGTERM', 'SIGHUP'].includes(signal)) {
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  }
}
