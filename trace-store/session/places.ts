// Which files a path means: a project folder's newest trace, or the parts of a split one.
import { basename, join, resolve } from 'node:path';
import { TraceError } from '../base/errors.ts';
import { RECORDING_EXTENSION } from '../formats/recording/frames.ts';
import { namesIn, statOrNull } from '../input/file-stats.ts';
import { firstPartOf, isFirstPart, partsOf } from '../input/parts-source.ts';
import { lastRunIn } from './next-run.ts';
import { beginningOf, newestProfileRun, type ProfileFile, profilesIn } from './profile-run.ts';

/** Where Next.js writes Turbopack traces, from the project's folder; the newest versions come first. */
export const TURBOPACK_PLACES = [
  '.next-profiles/trace-turbopack.bin',
  '.next/dev/trace-turbopack',
  '.next/trace-turbopack',
  '.next/trace.log',
];

/** Where `spanscope record` writes, unless told otherwise. */
export const RECORDINGS_FOLDER = '.next-profiles';

/** Where Next.js writes its own JSON traces, on every run. */
export const NEXT_JSON_PLACES = ['.next/dev/trace', '.next/trace'];

/** The short summary of a build, and what `tsc --generateTrace` leaves in its folder. */
const OTHER_PLACES = ['.next/trace-build', 'trace.json'];

/** Where `--experimental-cpu-prof` writes, newest versions first. The last is for a user who names `.next` itself. */
const PROFILE_FOLDERS = ['.next-profiles', '.next/cpu-profiles', 'cpu-profiles'];

/** For a JSON trace that does not say when its run began: written this much later, it may still be of the same run. */
const SAME_RUN_MS = 10 * 60_000;

export interface LocatedTrace {
  /** The file to read, or the first of its parts. */
  file: string;
  /** The project folder, if the file is a Turbopack trace that was found in one: its JSON trace may then be joined. */
  project: string | null;
  /** If the file is a CPU profile that was found in a folder: all those of its run, itself first. */
  profiles?: ProfileFile[];
}

interface Found {
  path: string;
  modified: number;
}

/** The files that hold a trace's bytes. */
export const filesOf = (file: string): string[] => (isFirstPart(file) ? partsOf(file).map(({ path }) => path) : [file]);

/** An empty file is what a run leaves that has just begun, or that failed at once. */
function newest(folder: string, places: string[], leastBytes = 1): Found | undefined {
  // The folder may be `.next` itself, or a download that holds only the file.
  const names = places.flatMap((place) => [place, place.slice(place.indexOf('/') + 1), basename(place)]);
  return names
    .flatMap((name) => {
      const path = join(folder, name);
      const stats = statOrNull(filesOf(path).at(-1) ?? path);
      return stats?.isFile() && stats.size >= leastBytes ? [{ path, modified: stats.mtimeMs }] : [];
    })
    .sort((a, b) => b.modified - a.modified)[0];
}

export const nextJsonIn = (project: string): string | undefined => newest(project, NEXT_JSON_PLACES)?.path;

/** A run goes on writing its JSON trace long after Turbopack is done, so the run's start decides, not the file's time. */
function isOfLaterRun(json: Found, turbopack: Found): boolean {
  if (json.modified <= turbopack.modified) return false;
  const began = lastRunIn(json.path)?.root.wallMs;
  // A file that was written before its run began has its time from an archive in another time zone.
  if (began !== undefined && began <= json.modified) return began > turbopack.modified;
  return json.modified - turbopack.modified >= SAME_RUN_MS;
}

function newestTracesIn(folder: string, leastBytes: number): { traced?: Found; json?: Found } {
  // A recording ends after the trace that it holds, and so is the newer of the two.
  const recordings = namesIn(join(folder, RECORDINGS_FOLDER))
    .filter((name) => name.endsWith(RECORDING_EXTENSION))
    .map((name) => `${RECORDINGS_FOLDER}/${name}`);
  return {
    traced: newest(folder, [...recordings, ...TURBOPACK_PLACES, ...TURBOPACK_PLACES.map(firstPartOf)], leastBytes),
    json: newest(folder, NEXT_JSON_PLACES, leastBytes) ?? newest(folder, OTHER_PLACES, leastBytes),
  };
}

/** Of what one run leaves, a recording or Turbopack's trace tells most, then its CPU profiles, then its JSON trace. */
function newestRunIn(folder: string, leastBytes: number): LocatedTrace | undefined {
  const { traced, json } = newestTracesIn(folder, leastBytes);
  const isCurrent = (found: Found) => !(json && isOfLaterRun(json, found));
  const trace = traced && isCurrent(traced) ? traced : json;

  // Profiles that lie loose in a project may be of any program, so they count only where there is no trace.
  const paths = [...PROFILE_FOLDERS, ...(trace ? [] : ['.'])].flatMap((place) => profilesIn(join(folder, place)));
  const saved = { path: folder, modified: Math.max(...paths.map((path) => statOrNull(path)?.mtimeMs ?? 0)) };
  if (saved.modified > (traced?.modified ?? -Infinity) && isCurrent(saved)) {
    const profiles = newestProfileRun(paths);
    const isTraced = traced && traced.modified >= beginningOf(profiles);
    if (!isTraced) return { file: profiles[0].path, project: null, profiles };
  }
  if (!trace) return undefined;
  const isTurbopack = TURBOPACK_PLACES.some((place) => basename(trace.path).startsWith(basename(place)));
  return { file: trace.path, project: isTurbopack ? folder : null };
}

export function locateTrace(path: string): LocatedTrace {
  if (path === '-') return { file: path, project: null };
  const stats = statOrNull(path);
  if (!stats?.isDirectory()) {
    // Any part of a split trace means all of it, and so does the name that they share.
    const first = firstPartOf(path);
    const isSplit = (!stats || first.length === path.length) && statOrNull(first) !== null;
    return { file: isSplit ? first : path, project: null };
  }
  const located = newestRunIn(path, 1) ?? newestRunIn(path, 0);
  if (located) return located;
  throw new TraceError(
    `The folder ${resolve(path)} holds no trace (looked in .next-profiles and .next). ` +
      'Make one there with "spanscope record -- next build", or name the trace file itself.',
  );
}

/** For a project folder, the trace of its newest run; for a split trace, its first part; any other path as it is. */
export const findTrace = (path: string): string => locateTrace(path).file;

/** CPU profiles have no phases or modules. Where a folder would open as those, this gives the JSON trace beside them. */
export const preferBuildTrace = (path: string): string => (locateTrace(path).profiles && nextJsonIn(path)) || path;

/** The project in whose `.next` or `.next-profiles` a file lies, if it lies in one. */
export const projectAround = (file: string): string | null =>
  /^(.+)[\\/]\.next(?:-profiles|[\\/]dev)?[\\/][^\\/]+$/.exec(resolve(file))?.[1] ?? null;
