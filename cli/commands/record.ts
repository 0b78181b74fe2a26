import { join, relative, resolve, sep } from 'node:path';
import { overriddenLevel, whyNoTrace } from '../../recorder/advice.ts';
import { endAs, type RunningCommand, startCommand, tracingEnvironment } from '../../recorder/command.ts';
import { PROBE_FILE, withPreloadInScript } from '../../recorder/probe/files.ts';
import { Recorder } from '../../recorder/recorder.ts';
import { newRecordingPath, RecordingFile } from '../../recorder/recording-file.ts';
import { statsOf } from '../../recorder/system.ts';
import { type TracePlace, tracePlaces } from '../../recorder/trace-places.ts';
import { formatBytes, isSameFile, messageOf, TraceError } from '../../trace-store/index.ts';
import type { Launched } from '../launch/launch.ts';
import { printable } from '../terminal.ts';

export interface RecordOptions {
  output?: string;
  tasks?: boolean;
  open: boolean;
  probe: boolean;
}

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

function sayWhyNotStarted(program: string, error: unknown): void {
  const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
  const advice = 'Check its name, and write it without quotes, as in: spanscope record -- next build';
  say(missing ? `There is no command "${program}". ${advice}` : `Cannot run "${program}": ${messageOf(error)}`);
  process.exitCode = missing ? NOT_FOUND_STATUS : NOT_RUNNABLE_STATUS;
}

export async function record(words: string[], { output, tasks = false, open, probe }: RecordOptions): Promise<void> {
  const cwd = process.cwd();
  const places = tracePlaces(cwd, words.slice(1), process.env);
  if (output !== undefined) refuseUnsafe(output, [...places.turbopack, ...places.next]);
  const file = new RecordingFile(output ?? newRecordingPath(cwd), (why) => say(`Recording has stopped. ${why}`));
  const overridden = overriddenLevel(words, tasks);
  if (overridden) say(overridden);

  let app = null as Promise<Launched | null> | null;
  const recorder = new Recorder(file, places, {
    onNext() {
      if (open) app = show(file.path);
    },
    onTurbopackRestart: () => say('Turbopack has started again. The recording goes on, on the same clock.'),
    onOtherApp: (path) => say(`A recording is of one app, so ${shown(path)} is left out. Record that app by itself.`),
    onTrouble: say,
  });
  const preload = probe ? recorder.installProbe(join(__dirname, PROBE_FILE), cwd) : null;
  let command: RunningCommand;
  try {
    const line = preload ? withPreloadInScript(words, preload) : words;
    command = await startCommand(line, tracingEnvironment(process.env, cwd, tasks, preload));
  } catch (error) {
    recorder.abandon();
    return sayWhyNotStarted(words[0], error);
  }
  await recorder.follow(words, cwd, command.pid, command.ended);
  const ending = await command.ended;
  command.releaseSignals();

  if (recorder.hasNext && !file.failed) file.dropOldFile();
  if (!recorder.hasNext)
    say(`The command wrote no Turbopack trace, and none of Next.js's own. ${whyNoTrace(ending, cwd)}`);
  const what = file.failed
    ? 'only the start of the run'
    : recorder.hasNext
      ? formatBytes(file.bytes)
      : 'only its processes';
  say(`Recorded ${what} in ${shown(file.path)}`);
  if (file.oldFile) say(`The file that was there is kept as ${shown(file.oldFile)}`);
  // A pipe or a device cannot be read back.
  if (!file.failed && (recorder.hasNext || ending.signal === 'SIGKILL') && statsOf(file.path)?.isFile()) {
    await (await import('./explain.ts')).printShortAnswer(shown(file.path));
  }
  const launched = await app;
  if (launched?.kind === 'browser') await keepServing(launched, command);
  endAs(file.failed && ending.status === 0 ? { status: 1, signal: null } : ending);
}
