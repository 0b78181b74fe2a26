// The CPU profiles of one run. `next build --experimental-cpu-prof` and `node --cpu-prof` write a file for each process
// or thread, beside those of earlier runs. All of them count time from the machine's start, so those of one run overlap.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { namesIn, statOrNull } from '../input/file-stats.ts';

export interface ProfileFile {
  path: string;
  /** Milliseconds since 1970. */
  savedMs: number;
  /** On the machine's monotonic clock. NaN if the file does not say, as when it is cut off. */
  startUs: number;
  endUs: number;
}

/** Next.js writes `build-main-2026-01-31T12-30-59-PID.cpuprofile`, with the time in UTC at which it saved the file. */
const NEXT_NAME = /^(?<role>.+)-(?<day>\d{4}-\d\d-\d\d)T(?<time>\d\d-\d\d-\d\d)(?:-(?<pid>\d+))?\.cpuprofile$/;
/** Node writes `CPU.DAY.TIME.PID.THREAD.NUMBER.cpuprofile`. */
const NODE_NAME = /^CPU\.\d+\.\d+\.(?<pid>\d+)\.(?<thread>\d+)\.\d+\.cpuprofile$/;
/** A large profile is saved some time after its end. */
const SAVING_MS = 60_000;

/** The names under which a profile's samples are shown among the threads. */
export function laneOfProfile(path: string): { process: string; thread: string } {
  const name = basename(path);
  const { role = 'node', pid, thread = '0' } = (NEXT_NAME.exec(name) ?? NODE_NAME.exec(name))?.groups ?? {};
  return {
    process: pid ? `${role} (${pid})` : basename(name, '.cpuprofile'),
    thread: thread === '0' ? 'JavaScript' : `Worker ${thread}`,
  };
}

/** The profiles directly in a folder. An empty file is passed over. */
export const profilesIn = (folder: string): string[] =>
  namesIn(folder)
    .filter((name) => name.endsWith('.cpuprofile'))
    .map((name) => join(folder, name))
    .filter((path) => statOrNull(path)?.isFile() && statOrNull(path)?.size);

function bytesOrNone(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch {
    return Buffer.alloc(0);
  }
}

/** A member of the top-level object, found without parsing it. No node has a member of these names. */
function numberNamed(bytes: Buffer, key: string): number {
  const at = bytes.lastIndexOf(`"${key}":`);
  const valueAt = at + key.length + 3;
  return at < 0 ? Number.NaN : Number.parseFloat(bytes.toString('latin1', valueAt, valueAt + 32));
}

function describe(path: string): ProfileFile {
  const bytes = bytesOrNone(path);
  // A copy or a download loses a file's time, but not its name.
  const { day, time = '' } = NEXT_NAME.exec(basename(path))?.groups ?? {};
  const savedMs = Date.parse(`${day}T${time.replaceAll('-', ':')}Z`) || (statOrNull(path)?.mtimeMs ?? 0);
  return { path, savedMs, startUs: numberNamed(bytes, 'startTime'), endUs: numberNamed(bytes, 'endTime') };
}

const lengthMs = ({ startUs, endUs }: ProfileFile): number => (endUs - startUs) / 1000;

/** After a restart, or on another machine, the clocks may overlap by chance. The times of saving then do not. */
const wasRunningWhenSaved = (profile: ProfileFile, other: ProfileFile): boolean =>
  other.savedMs >= profile.savedMs - lengthMs(profile) - SAVING_MS && other.savedMs <= profile.savedMs + SAVING_MS;

const overlap = (a: ProfileFile, b: ProfileFile): boolean =>
  a.startUs <= b.endUs && b.startUs <= a.endUs && (wasRunningWhenSaved(a, b) || wasRunningWhenSaved(b, a));

/** Those of the newest run, in order of their start. Files that do not say when they ran come last. */
export function newestProfileRun(paths: string[]): ProfileFile[] {
  const profiles = paths.map(describe).sort((a, b) => b.savedMs - a.savedMs);
  const timed = profiles.filter((profile) => lengthMs(profile) >= 0);
  const run = new Set(timed.slice(0, 1));
  // A set's loop also visits what is added on the way.
  for (const member of run) for (const other of timed) if (overlap(member, other)) run.add(other);
  const [first, ...later] = [...run].sort((a, b) => a.startUs - b.startUs);
  if (!first) return profiles.slice(0, 1);
  const beganMs = first.savedMs - lengthMs(first);
  return [first, ...later, ...profiles.filter((profile) => !timed.includes(profile) && profile.savedMs >= beganMs)];
}

/** When a run began, by the clock that gives files their times. */
export const beginningOf = ([first]: ProfileFile[]): number =>
  (statOrNull(first.path)?.mtimeMs ?? 0) - (lengthMs(first) || 0);
