// Passes the probe on to the processes and worker threads that this one starts.
import { accessSync, constants } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import threads from 'node:worker_threads';
import { safely } from './log.ts';
import { carrierOf, requireOption, withProbeOption } from './way-in.ts';

/** What Node has made of the arguments to `spawn`, `fork`, `execSync` and their like. */
export interface SpawnOptions {
  file: string;
  /** The first is the program's name. */
  args: string[];
  envPairs?: string[];
  uid?: number;
}

const carrier = carrierOf(__dirname);
const option = requireOption(__dirname);

/** Node refuses to start if it cannot read the probe, as after a change of user or a clearing of the temporary folder. */
function isProbeReadable(): boolean {
  try {
    accessSync(__filename, constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

/** Changes the options in place, just before Node starts the process. */
export function passOnToChild(options: SpawnOptions): void {
  if (typeof options.uid === 'number' || !isProbeReadable()) return;
  const { file, args, envPairs = [] } = options;
  const valueOfVariable = (name: string) =>
    envPairs.find((pair) => pair.startsWith(`${name}=`))?.slice(name.length + 1);
  options.args = [args[0], ...withProbeOption(__dirname, file, args.slice(1), valueOfVariable('NODE_OPTIONS'))];

  // Package managers put folders of their own at the front of the PATH, and some of those have a `node`.
  const value = carrier.withProbe(valueOfVariable(carrier.variable));
  if (value === undefined) return;
  const others = envPairs.filter((pair) => !pair.startsWith(`${carrier.variable}=`));
  options.envPairs = [...others, `${carrier.variable}=${value}`];
}

/** A worker thread inherits the probe's option, unless it is given options of its own. */
function passOnToThreads(): void {
  threads.Worker = new Proxy(threads.Worker, {
    construct(Worker, [script, options], newTarget) {
      const probed = safely(
        () =>
          Array.isArray(options?.execArgv) &&
          isProbeReadable() && { ...options, execArgv: [option, ...options.execArgv] },
      );
      return Reflect.construct(Worker, [script, probed || options], newTarget);
    },
  });
  syncBuiltinESMExports();
}

/** Next.js copies `execArgv` into the NODE_OPTIONS of its workers, from where the probe's path would spread. */
export function hideProbeOption(): void {
  process.execArgv = process.execArgv.filter((word) => word !== option);
}

export function startPassingOn(): void {
  // Turbopack starts its loader processes from native code, with a copy of `process.env`.
  const value = carrier.withProbe(process.env[carrier.variable]);
  if (value !== undefined) process.env[carrier.variable] = value;
  passOnToThreads();
}
