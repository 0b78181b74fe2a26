import { relative } from 'node:path';
import { overriddenLevel, whyNoTrace } from '../../recorder/advice.ts';
import { NotStarted } from '../../recorder/command.ts';
import { type Recorded, record } from '../../recorder/record.ts';
import { statsOf } from '../../recorder/system.ts';
import { formatBytes, messageOf, TraceError } from '../../trace-store/index.ts';
import type { Launched } from '../launch/launch.ts';
import { printable } from '../terminal.ts';
import { endAs, inheritedStdio, SignalRelay } from './record-in-place.ts';

interface RecordFlags {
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

async function show(path: string): Promise<Launched | null> {
  try {
    return await (await import('../launch/launch.ts')).launch([path], { detach: true });
  } catch (error) {
    say(`The recording goes on, but could not be opened: ${messageOf(error)}`);
    return null;
  }
}

/** A browser's page needs this process. Someone at a terminal ends it; a script must not be kept waiting. */
async function keepServing(app: Launched, wasInterrupted: boolean): Promise<void> {
  if (process.stdin.isTTY && !process.env.CI && !wasInterrupted) {
    say('The command has ended. The recording stays open in the browser until Ctrl+C.');
    await (await import('../interrupt.ts')).interrupted();
  }
  await app.close();
}

function sayWhyNotStarted(program: string, error: NotStarted): void {
  const missing = error.code === 'ENOENT';
  const advice = 'Check its name, and write it without quotes, as in: spanscope record -- next build';
  say(missing ? `There is no command "${program}". ${advice}` : `Cannot run "${program}": ${messageOf(error)}`);
  process.exitCode = missing ? NOT_FOUND_STATUS : NOT_RUNNABLE_STATUS;
}

async function sayWhatWasRecorded({ exit, path, bytes, isCutShort, hasNext, oldRecording }: Recorded): Promise<void> {
  if (!hasNext)
    say(`The command wrote no Turbopack trace, and none of Next.js's own. ${whyNoTrace(exit, process.cwd())}`);
  const amount = hasNext ? formatBytes(bytes) : 'only its processes';
  say(`Recorded ${isCutShort ? 'only the start of the run' : amount} in ${shown(path)}`);
  if (oldRecording) say(`The file that was there is kept as ${shown(oldRecording)}`);
  // A pipe or a device cannot be read back.
  if (!isCutShort && (hasNext || exit.signal === 'SIGKILL') && statsOf(path)?.isFile()) {
    await (await import('./explain.ts')).printShortAnswer(shown(path));
  }
}

export async function recordCommand(command: string[], { output, tasks = false, open, probe }: RecordFlags) {
  if (output === '-') throw new TraceError('Standard output belongs to the command. Name a file with -o.');
  // This comes first, since Node opens descriptors of its own for the first line that is printed.
  const stdio = inheritedStdio();
  const overridden = overriddenLevel(command, tasks);
  if (overridden) say(overridden);

  let app = null as Promise<Launched | null> | null;
  const signals = new SignalRelay();
  let recorded: Recorded;
  try {
    recorded = await record({
      command,
      cwd: process.cwd(),
      env: process.env,
      stdio,
      output,
      tasks,
      probe: probe ? undefined : false,
      onStart: (pid) => signals.commandStarted(pid),
      onNextStart(path) {
        if (open) app = show(path);
      },
      onMessage: say,
    });
  } catch (error) {
    if (error instanceof NotStarted) return sayWhyNotStarted(command[0], error);
    throw error;
  } finally {
    signals.stop();
  }

  await sayWhatWasRecorded(recorded);
  const launched = await app;
  if (launched?.kind === 'browser') await keepServing(launched, signals.wasInterrupted);
  endAs(recorded.isCutShort && recorded.exit.status === 0 ? { status: 1, signal: null } : recorded.exit);
}
