// Records one command. It reads nothing of this process's environment or folder, prints nothing and handles no signal,
// so one process can make many recordings, in turn or at once.
import { join, resolve, sep } from 'node:path';
import { type ExitStatus, isSameFile, TraceError } from '../trace-store/index.ts';
import { type Command, type RunningCommand, startCommand, tracingEnvironment, withProbe } from './command.ts';
import { Leftovers } from './leftovers.ts';
import { PROBE_FILE } from './probe/files.ts';
import { Recorder } from './recorder.ts';
import { newRecordingPath, RecordingFile } from './recording-file.ts';
import { type TracePlaces, tracePlaces } from './trace-places.ts';
import { asksForTrace } from './trace-request.ts';

export interface RecordOptions extends Command {
  /** Aborting sends SIGTERM to all of the command's processes. The recording is finished as usual when it has ended. */
  signal?: AbortSignal;
  /** Where to write, from `cwd`. The default is a new file in the project's folder of recordings. */
  output?: string;
  /** Records every execution of a Turbopack task. */
  tasks?: boolean;
  /** With `false`, Turbopack writes no trace, and so takes as long as it usually does. */
  tracing?: boolean;
  /** The built probe, which by default lies beside this bundle. With `false`, Node is left alone. */
  probe?: string | false;
  onStart?(pid: number): void;
  /** Next.js has begun, so the file at this path is worth opening. */
  onNextStart?(path: string): void;
  /** Something that the user should hear of at once, in whole sentences. */
  onMessage?(message: string): void;
}

export interface Recorded {
  exit: ExitStatus;
  /** Absolute. It differs from `output` if another file has taken that name meanwhile. */
  path: string;
  bytes: number;
  /** Writing failed, as on a full disk, so the file has only the start of the run. */
  isCutShort: boolean;
  /** Whether anything of Next.js was recorded. */
  hasNext: boolean;
  /** Where the recording that was at `output` is kept, if this one is not worth its place. */
  oldRecording: string | null;
}

function refuseNextsOwnPaths(output: string, { turbopack, next }: TracePlaces): void {
  const places = [...turbopack, ...next];
  if (places.some(({ path }) => path === output || isSameFile(path, output))) {
    throw new TraceError(`Next.js writes its own trace to ${output}. Name another file with -o.`);
  }
  if (places.some(({ app }) => output.startsWith(join(app, '.next') + sep))) {
    throw new TraceError('Next.js empties .next as it starts, and would delete the recording. Name another folder.');
  }
}

/** Before the command has run, it rejects with a `TraceError` about the output, or with `NotStarted`. */
export async function record(options: RecordOptions): Promise<Recorded> {
  const { command, stdio, signal, tasks = false, probe = join(__dirname, PROBE_FILE), onMessage = () => {} } = options;
  signal?.throwIfAborted();
  const cwd = resolve(options.cwd);
  const env = tracingEnvironment(options.env, cwd, tasks);
  if (options.tracing === false) delete env.NEXT_TURBOPACK_TRACING;
  const places = tracePlaces(cwd, command.slice(1), env);
  const output = options.output === undefined ? newRecordingPath(cwd) : resolve(cwd, options.output);
  refuseNextsOwnPaths(output, places);
  const file = new RecordingFile(output, (why) => onMessage(`Recording has stopped. ${why}`));
  const isTraceUnasked = options.tracing !== false && !asksForTrace(options, places);
  const leftovers = isTraceUnasked ? new Leftovers(places.turbopack) : null;
  const recorder = new Recorder(file, cwd, places, { onMessage, onNextStart: () => options.onNextStart?.(file.path) });
  const probeFolder = probe && recorder.installProbe(probe, env);

  const plain = { command, cwd, env, stdio, detached: options.detached };
  let running: RunningCommand;
  try {
    running = await startCommand(probeFolder ? withProbe(plain, probeFolder) : plain);
  } catch (error) {
    recorder.abandon();
    throw error;
  }
  options.onStart?.(running.pid);
  const exit = await recorder.follow(command, running, signal);
  leftovers?.remove(recorder.needlessTraces);

  const { hasNext } = recorder;
  const oldRecording = file.settleOldRecording(hasNext && !file.failed);
  return { exit, path: file.path, bytes: file.bytes, isCutShort: file.failed, hasNext, oldRecording };
}
