// Starts the user's command, with tracing on and the probe on its way in.
import { once } from 'node:events';
import { delimiter, dirname, join } from 'node:path';
import spawn from 'cross-spawn';
import type { ExitStatus } from '../trace-store/index.ts';
import { carrierOf, withProbeOption } from './probe/way-in.ts';
import { spawnOnLinux } from './spawn-on-linux.ts';

export interface Command {
  /** The program and its arguments. No shell reads them. */
  command: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** For each of the command's descriptors, from standard input on: a descriptor of this process, or none. */
  stdio: (number | 'ignore')[];
  /** In a process group of its own, which the terminal's Ctrl+C does not reach. */
  detached?: boolean;
}

export interface RunningCommand {
  pid: number;
  ended: Promise<ExitStatus>;
}

/** The command could not be started. `code` is the system's, such as `ENOENT`. */
export class NotStarted extends Error {
  readonly code: string | undefined;

  constructor({ message, code }: NodeJS.ErrnoException) {
    super(message);
    this.code = code;
  }
}

/** A compressed stream cannot be read while it is written, nor after a kill. */
const UNWANTED_IN_TRACING = /^(0|false|(gz|zstd)(-.*)?)?$/;

/** Turns tracing on, at the user's own level if they set one, and puts the project's programs on the PATH as npx does. */
export function tracingEnvironment(env: NodeJS.ProcessEnv, cwd: string, tasks: boolean): NodeJS.ProcessEnv {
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
    NEXT_TURBOPACK_TRACING: tasks ? 'turbo-tasks' : targets.join(',') || '1',
    [pathName]: [...programs, env[pathName]].filter(Boolean).join(delimiter),
  };
}

export function withProbe({ command: [program, ...args], env, ...rest }: Command, probeFolder: string): Command {
  const carrier = carrierOf(probeFolder);
  return {
    ...rest,
    command: [program, ...withProbeOption(probeFolder, program, args, env.NODE_OPTIONS)],
    env: { ...env, [carrier.variable]: carrier.withProbe(env[carrier.variable]) },
  };
}

async function spawnElsewhere({ command: [program, ...args], ...options }: Command): Promise<RunningCommand> {
  const child = spawn(program, args, options);
  await once(child, 'spawn');
  const ended = new Promise<ExitStatus>((resolve) => {
    child.once('exit', (status, signal) => resolve({ status, signal }));
    // On Windows, a program that does not exist is known only when the shell has ended.
    child.on('error', () => child.exitCode !== null && resolve({ status: child.exitCode, signal: null }));
  });
  return { pid: child.pid as number, ended };
}

/** Rejects with `NotStarted`. */
export const startCommand = (command: Command): Promise<RunningCommand> =>
  (process.platform === 'linux' ? spawnOnLinux : spawnElsewhere)(command).catch((error) => {
    throw new NotStarted(error);
  });
