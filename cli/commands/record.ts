import { relative, resolve, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { whyNoTrace } from '../../recorder/advice.ts';
import { endAs, type RunningCommand, startCommand, tracingEnvironment } from '../../recorder/command.ts';
import { readPressure } from '../../recorder/pressure.ts';
import { ProcessTree } from '../../recorder/process-tree.ts';
import { newRecordingPath, RecordingFile } from '../../recorder/recording-file.ts';
import { type TracePlace, tracePlaces } from '../../recorder/trace-places.ts';
import { TraceWatcher } from '../../recorder/trace-watcher.ts';
import { formatBytes, isSameFile, messageOf, TraceError } from '../../trace-store/index.ts';
import type { Launched } from '../launch/launch.ts';
import { printable } from '../terminal.ts';

export interface RecordOptions {
  output?: string;
  tasks?: boolean;
  open: boolean;
}

/** Bounds the error of the clock alignment, where the file's birth time cannot be used. */
const LOOK_EVERY_MS = 20;
/** Elsewhere than on Linux, a sample has to start a program. */
const SAMPLE_EVERY_MS = process.platform === 'linux' ? 100 : process.platform === 'win32' ? 1000 : 250;
/** A process that the command left behind may still be writing out its trace. */
const QUIET_MS = 200;
const LONGEST_AFTERMATH_MS = 10_000;
/** As a shell has them. */
const NOT_FOUND_STATUS = 127;
const NOT_RUNNABLE_STATUS = 126;

const say = (message: string) => process.stderr.write(`spanscope: ${printable(message)}\n`);
const shown = (path: string) => (relative('.', path).startsWith('..') ? path : relative('.', path));

function refuseUnsafe(output: string, places: TracePlace[]): void {
  if (output === '-') throw new TraceError('Standard output belongs to the command. Name a file with -o.');
  if (places.some(({ path }) => path === resolve(output) || isSameFile(path, output))) {
    throw new TraceError(`Next.js writes its own trace to ${output}. Name another file with -o.`);
  }
  if (places.some(({ app }) => resolve(output).startsWith(resolve(app, '.next') + sep))) {
    throw new TraceError('Next.js empties .next as it starts, and would delete the recording. Name another folder.');
  }
}

/** Samples and copies until the command has ended and its trace has stopped growing. */
async function follow(command: RunningCommand, watcher: TraceWatcher, file: RecordingFile, clockUs: () => number) {
  const stop = new AbortController();
  const { signal } = stop;
  void command.ended.then(() => stop.abort());
  const rest = (ms: number) => sleep(ms, undefined, { signal }).catch(() => {});

  async function sample() {
    const tree = new ProcessTree(command.pid);
    for (; !signal.aborted; await rest(SAMPLE_EVERY_MS)) {
      const [resident, pressure] = await Promise.all([tree.residentBytes(), readPressure()]);
      if (resident !== null || pressure !== null) file.addSample(clockUs(), resident, pressure);
    }
  }

  async function copy() {
    while (!signal.aborted) await rest(watcher.look() ? 1 : LOOK_EVERY_MS);
    const ended = performance.now();
    for (let grew = ended; performance.now() - grew < QUIET_MS && grew - ended < LONGEST_AFTERMATH_MS; ) {
      if (watcher.look()) grew = performance.now();
      else await sleep(LOOK_EVERY_MS);
    }
    watcher.look();
  }

  const report = (error: unknown) => say(`Recording failed, and the command goes on: ${messageOf(error)}`);
  await Promise.all([sample().catch(report), copy().catch(report), command.ended]);
  watcher.close();
}

async function show(path: string): Promise<Launched | null> {
  try {
    return await (await import('../launch/launch.ts')).launch([path], { detach: true });
  } catch (error) {
    say(`The recording goes on, but could not be opened: ${messageOf(error)}`);
    return null;
  }
}

/** A browser's page needs this process. Someone at a terminal ends it; a script must not be kept waiting. */
async function keepServing(app: Launched, command: RunningCommand): Promise<void> {
  if (process.stdin.isTTY && !process.env.CI && !command.interrupted) {
    say('The command has ended. The recording stays open in the browser until Ctrl+C.');
    await (await import('../interrupt.ts')).interrupted();
  }
  await app.close();
}

export async function record(words: string[], { output, tasks = false, open }: RecordOptions): Promise<void> {
  const cwd = process.cwd();
  const places = tracePlaces(cwd, words.slice(1), process.env);
  if (output !== undefined) refuseUnsafe(output, places);
  const file = new RecordingFile(output ?? newRecordingPath(cwd), (why) => say(`Recording has stopped. ${why}`));
  const began = performance.now();
  const clockUs = () => Math.round((performance.now() - began) * 1000);

  let runs = 0;
  let app = null as Promise<Launched | null> | null;
  const watcher = new TraceWatcher(places, {
    begin(_path, ageMs) {
      file.beginRun(Math.max(0, clockUs() - Math.round(ageMs * 1000)));
      if (runs++ > 0) say('Turbopack has started again. The recording goes on, on the same clock.');
      else if (open) app = show(file.path);
    },
    bytes: (bytes) => file.addTrace(bytes),
    passOver: (path) => say(`A recording is of one app, so ${shown(path)} is left out. Record that app by itself.`),
  });

  let command: RunningCommand;
  try {
    command = await startCommand(words, tracingEnvironment(process.env, cwd, tasks));
  } catch (error) {
    file.abandon();
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const advice = 'Check its name, and write it without quotes, as in: spanscope record -- next build';
    say(missing ? `There is no command "${words[0]}". ${advice}` : `Cannot run "${words[0]}": ${messageOf(error)}`);
    process.exitCode = missing ? NOT_FOUND_STATUS : NOT_RUNNABLE_STATUS;
    return;
  }
  file.begin();
  await follow(command, watcher, file, clockUs);
  const ending = await command.ended;
  file.end(ending);
  command.releaseSignals();

  if (ending.signal === 'SIGKILL') say('The command was killed with SIGKILL, as the system does when memory runs out.');
  if (runs === 0) say(`The command wrote no Turbopack trace. ${whyNoTrace(words, ending, cwd)}`);
  const what = file.failed ? 'only the start of the run' : runs > 0 ? formatBytes(file.bytes) : 'only samples';
  say(`Recorded ${what} in ${shown(file.path)}`);
  const launched = await app;
  if (launched?.kind === 'browser') await keepServing(launched, command);
  endAs(file.failed && ending.status === 0 ? { status: 1, signal: null } : ending);
}
