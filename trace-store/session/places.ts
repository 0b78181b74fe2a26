import { readdirSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { TraceError } from '../base/errors.ts';
import { RECORDING_EXTENSION } from '../formats/recording/frames.ts';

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

/** A run goes on writing its JSON trace after Turbopack is done: one this much newer is still of the same run. */
const SAME_RUN_MS = 10 * 60_000;

interface Found {
  path: string;
  modified: number;
}

function statOrNull(path: string) {
  try {
    return statSync(path);
  } catch {
    return null;
  }
}

function newest(folder: string, places: string[]): Found | undefined {
  // The folder may be `.next` itself, or a download that holds only the file.
  const names = places.flatMap((place) => [place, place.slice(place.indexOf('/') + 1), basename(place)]);
  return names
    .flatMap((name) => {
      const path = join(folder, name);
      const stats = statOrNull(path);
      return stats?.isFile() ? [{ path, modified: stats.mtimeMs }] : [];
    })
    .sort((a, b) => b.modified - a.modified)[0];
}

/** A recording ends after the trace that it holds, and so is the newer of the two. */
function recordingsIn(folder: string): string[] {
  try {
    const names = readdirSync(join(folder, RECORDINGS_FOLDER)).filter((name) => name.endsWith(RECORDING_EXTENSION));
    return names.map((name) => `${RECORDINGS_FOLDER}/${name}`);
  } catch {
    return [];
  }
}

/** For a project folder, the trace of its newest run; any other path as it is. */
export function findTrace(path: string): string {
  if (path === '-' || !statOrNull(path)?.isDirectory()) return path;
  const turbopack = newest(path, [...recordingsIn(path), ...TURBOPACK_PLACES]);
  const json = newest(path, NEXT_JSON_PLACES) ?? newest(path, OTHER_PLACES);
  const found = turbopack && (!json || json.modified - turbopack.modified < SAME_RUN_MS) ? turbopack : json;
  if (found) return found.path;
  throw new TraceError(
    `The folder ${resolve(path)} holds no trace (looked in .next-profiles and .next). ` +
      'Make one there with "spanscope record -- next build", or name the trace file itself.',
  );
}
