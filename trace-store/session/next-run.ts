// The last run in a Next.js JSON trace, found without reading its spans: enough to tell whether a Turbopack trace is of
// the same run, and about where it begins.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { FIELD, JsonRecord } from '../formats/json/record.ts';

/** `next dev` starts a new file at 50 MB, and a Turbopack build writes far less. */
const SEARCHED_BYTES = 64 << 20;

export interface NextRunSpan {
  /** Microseconds on the monotonic clock. */
  timestamp: number;
  duration: number;
  /** The same start, in milliseconds since 1970. */
  wallMs: number;
}

export interface NextRun {
  /** The span that the run began with. */
  root: NextRunSpan;
  /** The span in which it starts Turbopack. Not every version has one. */
  launch: NextRunSpan | null;
}

/** The end of the file, followed by the 0 that a JSON scan needs. */
function tailOf(path: string): Buffer {
  const file = openSync(path, 'r');
  try {
    const { size } = fstatSync(file);
    const length = Math.min(size, SEARCHED_BYTES);
    const bytes = Buffer.alloc(length + 1);
    readSync(file, bytes, 0, length, size - length);
    return bytes;
  } finally {
    closeSync(file);
  }
}

/** Of the last span with each name, the one that began latest. Since 14.0, a span is written with its name first. */
function latestNamed(bytes: Buffer, names: string[]): NextRunSpan | null {
  const record = new JsonRecord();
  const spans = names.flatMap((name) => {
    const at = bytes.lastIndexOf(`{"name":"${name}"`);
    if (at < 0 || record.scan(bytes, at) < 0) return [];
    const [timestamp, duration, wallMs] = [FIELD.timestamp, FIELD.duration, FIELD.startTime].map((field) =>
      record.number(field),
    );
    return Number.isFinite(timestamp + duration + wallMs) ? [{ timestamp, duration, wallMs }] : [];
  });
  return spans.sort((a, b) => b.wallMs - a.wallMs)[0] ?? null;
}

export function lastRunIn(path: string): NextRun | null {
  let bytes: Buffer;
  try {
    bytes = tailOf(path);
  } catch {
    return null;
  }
  const root = latestNamed(bytes, ['next-build', 'start-dev-server']);
  const launch = latestNamed(bytes, ['run-turbopack', 'run-turbopack-compiler', 'hot-reloader']);
  if (root) return { root, launch: launch && launch.wallMs >= root.wallMs ? launch : null };
  return launch && { root: launch, launch };
}
