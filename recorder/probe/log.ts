// How the probe reports. Every write goes straight to the system, since a process that dies runs no exit handler.
import { fstatSync, openSync, readFileSync, unlinkSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { doingFile, LOG_FILE, monotonicUs, NOTHING_LOST_FILE, OWNER_FILE, REPORTS_FOLDER } from './files.ts';
import type { RecorderOnlyEvent } from './recorder-only.ts';
import type { BuildEventFields, BuildEventType } from './words.ts';

export const { pid } = process;
export const thisThread = threadId === 0 ? { pid } : { pid, thread: threadId };

const folder = join(__dirname, REPORTS_FOLDER);
// These are saved now, because the build's own code may replace them.
const clock = performance.now.bind(performance);
const cpuUsage = process.cpuUsage.bind(process);
const { stringify } = JSON;
let log: number | null = null;
let doing: number | null = null;
let clockShiftUs = 0;
let depthInProbe = 0;

export const nowUs = (): number => Math.round(clock() * 1000 + clockShiftUs);

export function cpuUs(): number {
  const { user, system } = cpuUsage();
  return user + system;
}

/** Whether the stack is inside `safely`. */
export const isProbeRunning = (): boolean => depthInProbe > 0;

/** Throws if no recorder runs. */
export function openLog(): void {
  const { originUs } = JSON.parse(readFileSync(join(folder, OWNER_FILE), 'utf8'));
  clockShiftUs = monotonicUs() - originUs - clock() * 1000;
  log = openSync(join(folder, LOG_FILE), 'a');
}

/** The recorder deletes the log as it ends, and a daemon that the build started may live on for days. */
export function stopIfRecorderHasEnded(): void {
  if (log !== null && fstatSync(log).nlink === 0) log = null;
}

/** After a write that fails, as on a full disk, the recorder is told so and this thread reports no more. */
function writeReport(descriptor: () => number, text: string, position?: number): void {
  if (log === null) return;
  try {
    if (writeSync(descriptor(), text, position) === Buffer.byteLength(text)) return;
  } catch {
    // The report is lost, just as after a write that stopped short.
  }
  log = null;
  try {
    unlinkSync(join(folder, NOTHING_LOST_FILE));
  } catch {
    // Another thread has told the recorder already.
  }
}

export function report<Type extends BuildEventType>(type: Type, fields: BuildEventFields<Type>, at = nowUs()): void {
  writeReport(() => log as number, `${stringify({ type, at: Math.max(0, at), ...fields })}\n`);
}

export const reportToRecorder = (event: RecorderOnlyEvent): void =>
  writeReport(() => log as number, `${stringify(event)}\n`);

function doingDescriptor(): number {
  doing ??= openSync(join(folder, doingFile(pid, threadId)), 'w');
  return doing;
}

/** `line` is JSON and a newline. */
export const reportDoing = (line: string): void => writeReport(doingDescriptor, line, 0);

/** Runs the probe's own code. A fault ends this thread's reports, with a note, and never reaches the build. */
export function safely<Result>(run: () => Result): Result | undefined {
  if (log === null) return undefined;
  depthInProbe++;
  try {
    return run();
  } catch (error) {
    // The build has used up the stack, which says nothing about the next call.
    if (error instanceof RangeError && error.message.includes('call stack')) return undefined;
    // The error's message is left out, since it could quote a secret.
    const { code, name } = Object(error);
    report('note', { text: `The probe failed in process ${pid} (${code ?? name}), which lacks detail from then on.` });
    log = null;
    return undefined;
  } finally {
    depthInProbe--;
  }
}
