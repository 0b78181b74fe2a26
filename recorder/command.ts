// Runs the user's command as if they had typed it: same terminal, same signals, same exit status.

import { once } from 'node:events';
import { constants } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { isatty } from 'node:tty';
import spawn from 'cross-spawn';
import type { ExitStatus } from '../trace-store/index.ts';
import { withPreloadFirst } from './probe/files.ts';

const KEYBOARD_SIGNALS = ['SIGINT', 'SIGQUIT'] as const;
const SIGNALS = [...KEYBOARD_SIGNALS, 'SIGTERM', 'SIGHUP'] as const;

export interface RunningCommand {
  pid: number;
  ended: Promise<ExitStatus>;
  /** The user has asked it to stop. */
  readonly interrupted: boolean;
  /** Until this is called, signals go to the command and leave this process alive. */
  releaseSignals(): void;
}

/** A compressed stream cannot be read while it is written, nor after a kill. */
const UNWANTED_IN_TRACING = /^(0|false|(gz|zstd)(-.*)?)?$/;

/**
 * Tracing on, at the user's own level if they set one; the probe's option, if any, beside the user's own; and the
 * project's programs on the path, as npx puts them.
 */
export function tracingEnvironment(
  env: NodeJS.ProcessEnv,
  cwd: string,
  tasks: boolean,
  preload: string | null,
): NodeJS.ProcessEnv {
  const targets = (env.NEXT_TURBOPACK_TRACING ?? '')
    .split(',')
    .filter((item) => !UNWANTED_IN_TRACING.test(item.trim()));
  const programs = [];
  for (let folder = cwd; folder !== dirname(folder); folder = dirname(folder)) {
    programs.push(join(folder, 'node_modules', '.bin'));
  }
  const pathName = 'PATH' in env ? 'PATH' : (Object.keys(env).find((name) => /^path$/i.test(name)) ?? 'PATH');
  return {
    ...env,
    ...(preload && { NODE_OPTIONS: withPreloadFirst(env.NODE_OPTIONS, preload) }),
    NEXT_TURBOPACK_TRACING: tasks ? 'turbo-tasks' : targets.join(',') || '1',
    [pathName]: [...programs, env[pathName]].filter(Boolean).join(delimiter),
  };
}

/** Rejects with the system's error if the command cannot be started. */
export async function startCommand([program, ...args]: string[], env: NodeJS.ProcessEnv): Promise<RunningCommand> {
  const child = spawn(program, args, { env, stdio: 'inherit' });
  await once(child, 'spawn');
  const ended = new Promise<ExitStatus>((resolve) => {
    child.once('exit', (status, signal) => resolve({ status, signal }));
    // On Windows, a program that does not exist is known only when the shell has ended.
    child.on('error', () => child.exitCode !== null && resolve({ status: child.exitCode, signal: null }));
  });
  // A terminal sends its keys' signals to the command too, and a second Ctrl+C makes many programs skip cleaning up.
  const onTerminal = [0, 1, 2].some(isatty);
  let interrupted = false;
  const pass = (signal: NodeJS.Signals) => {
    interrupted = true;
    if (!onTerminal || !KEYBOARD_SIGNALS.some((key) => key === signal)) child.kill(signal);
  };
  for (const signal of SIGNALS) process.on(signal, pass);
  return {
    pid: child.pid as number,
    ended,
    get interrupted() {
      return interrupted;
    },
    releaseSignals() {
      for (const signal of SIGNALS) process.off(signal, pass);
    },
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
