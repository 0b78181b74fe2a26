// Notices when the command creates a trace, and copies its bytes as they come. A file that was there before is taken
// only once it has been written anew: one that merely grows belongs to some other process.

import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { MAX_PAYLOAD_BYTES, TURBOPACK_HEADER_BYTES } from '../trace-store/index.ts';
import { statsOf } from './system.ts';
import type { TracePlace } from './trace-places.ts';

/** So many bytes are kept to tell a file that grew from one that was emptied and filled again between two looks. */
const TAIL_BYTES = 1024;
/** File times come from a clock that is read only every few milliseconds. */
const FILE_CLOCK_SLACK_MS = 20;
/** At most this much is copied in one look, so that sampling keeps its pace. */
const MOST_CHUNKS_AT_ONCE = 4;

export interface TraceListener {
  /** `ageMs` is how long ago the trace's clock started. */
  begin(path: string, ageMs: number): void;
  /** Whether a new file is only a copy of an old trace. It was not there at the time `absentAt`. */
  isRestored(place: TracePlace, absentAt: number): Promise<boolean>;
  /** The buffer is used again after the call. */
  bytes(bytes: Buffer): void;
  /** A second app began a trace, which is not taken. */
  onSecondApp(place: TracePlace): void;
}

/** What was last seen of a file: it had `size` bytes, and the last of them were `tail`. */
interface FileState {
  ino: number;
  size: number;
  mtimeMs: number;
  tail: Buffer;
}

function bytesBefore(path: string, end: number): Buffer | null {
  const bytes = Buffer.alloc(Math.min(TAIL_BYTES, end));
  try {
    const descriptor = openSync(path, 'r');
    try {
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, end - bytes.length));
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return null;
  }
}

function stateOf(path: string, stats = statsOf(path)): FileState | null {
  if (!stats?.isFile()) return null;
  const { ino, size, mtimeMs } = stats;
  return { ino, size, mtimeMs, tail: bytesBefore(path, size) ?? Buffer.alloc(0) };
}

const unread = ({ ino, mtimeMs }: Stats): FileState => ({ ino, size: 0, mtimeMs, tail: Buffer.alloc(0) });

const continues = (path: string, seen: FileState, now: Stats): boolean =>
  now.ino === seen.ino && now.size >= seen.size && (bytesBefore(path, seen.size)?.equals(seen.tail) ?? true);

/** Next.js can split a `.bin` trace into parts, numbered from `.00000`. */
const withFirstPart = (place: TracePlace): TracePlace[] =>
  place.path.endsWith('.bin') ? [place, { ...place, path: `${place.path}.00000` }] : [place];

const nextPart = (path: string): string =>
  path.replace(/(?<=\.bin\.)\d{5}$/, (part) => String(Number(part) + 1).padStart(5, '0'));

export class TraceWatcher {
  /** Every file that was copied from. */
  readonly copiedPaths = new Set<string>();
  private readonly places: TracePlace[];
  private readonly madeAt = Date.now();
  private readonly seen: Map<string, FileState | null>;
  private taken: (TracePlace & { descriptor: number; seen: FileState }) | null = null;
  private lookedAt = Date.now();
  private readonly buffer = Buffer.allocUnsafeSlow(MAX_PAYLOAD_BYTES);

  /** Made before the command starts. */
  constructor(
    places: TracePlace[],
    private readonly listener: TraceListener,
  ) {
    this.places = places.flatMap(withFirstPart);
    this.seen = new Map(this.places.map(({ path }) => [path, stateOf(path)]));
  }

  /** A place that was learnt of after the command started. */
  watch(place: TracePlace): void {
    if (this.seen.has(place.path)) return;
    const seen = stateOf(place.path);
    this.places.push(place);
    this.seen.set(place.path, seen && seen.mtimeMs < this.madeAt ? seen : null);
  }

  /** How much of the trace has been written and not yet copied. */
  get bytesWaiting(): number {
    return this.taken ? fstatSync(this.taken.descriptor).size - this.taken.seen.size : 0;
  }

  /** Returns whether it copied anything. */
  async look(): Promise<boolean> {
    const began = Date.now();
    for (const place of this.places) {
      const stats = statsOf(place.path);
      if (!stats?.isFile() || !this.isNew(place.path, stats)) continue;
      if (await this.listener.isRestored(place, this.lookedAt)) this.leaveOut(place.path);
      else if (this.taken && this.taken.app !== place.app) {
        this.leaveOut(place.path);
        this.listener.onSecondApp(place);
      } else this.take(place, stats);
    }
    this.lookedAt = began;
    return this.copy(MOST_CHUNKS_AT_ONCE) || this.moveToNextPart();
  }

  close(): void {
    if (this.taken) closeSync(this.taken.descriptor);
    this.taken = null;
  }

  /** The file counts as old from now on, until it is written anew. */
  private leaveOut(path: string): void {
    if (path === this.taken?.path) this.close();
    this.seen.set(path, stateOf(path));
  }

  private isNew(path: string, now: Stats): boolean {
    const isTaken = path === this.taken?.path;
    const seen = isTaken ? this.taken?.seen : this.seen.get(path);
    if (!seen) return true;
    const sameSize = now.ino === seen.ino && now.size === seen.size;
    if (sameSize && now.mtimeMs === seen.mtimeMs) return false;
    // Every trace begins with the same header, so a file that short cannot be told from the start of a new one.
    if (!continues(path, seen, now) || (!isTaken && seen.size <= TURBOPACK_HEADER_BYTES)) return true;
    if (isTaken) seen.mtimeMs = now.mtimeMs;
    // An old file with a new time and the same size has been written again. But appending also changes the time a
    // moment before the size, so the change must be a few milliseconds old.
    else if (sameSize) return Math.abs(Date.now() - now.mtimeMs) > FILE_CLOCK_SLACK_MS;
    else this.seen.set(path, stateOf(path, now));
    return false;
  }

  private take(place: TracePlace, stats: Stats): void {
    const { ino, birthtimeMs, mtimeMs } = stats;
    let descriptor: number;
    try {
      descriptor = openSync(place.path, 'r');
    } catch {
      return;
    }
    const { taken } = this;
    // The rest of the last trace can still be read, unless the new one was written over it.
    if (taken && (taken.path !== place.path || taken.seen.ino !== ino)) this.copy(Number.POSITIVE_INFINITY);
    if (taken) this.seen.set(taken.path, stateOf(taken.path));
    this.close();
    this.taken = { ...place, descriptor, seen: unread(stats) };

    // Turbopack starts its clock as it creates the file. A file that it emptied instead keeps its old birth time, but
    // was emptied after the last look and no later than its last change.
    const now = Date.now();
    const sinceLastLook = (time: number) => time >= this.lookedAt - FILE_CLOCK_SLACK_MS && time <= now + 1;
    this.listener.begin(place.path, now - ([birthtimeMs, mtimeMs].find(sinceLastLook) ?? this.lookedAt));
  }

  /** An older file of the next part's name is left from an earlier run. */
  private moveToNextPart(): boolean {
    const { taken } = this;
    const path = nextPart(taken?.path ?? '');
    if (!taken || path === taken.path) return false;
    const stats = statsOf(path);
    if (!stats?.isFile() || stats.mtimeMs < fstatSync(taken.descriptor).mtimeMs) return false;
    this.copy(Number.POSITIVE_INFINITY);
    const descriptor = openSync(path, 'r');
    this.seen.set(taken.path, stateOf(taken.path));
    this.close();
    this.taken = { path, app: taken.app, descriptor, seen: unread(stats) };
    return true;
  }

  private copy(chunks: number): boolean {
    if (!this.taken) return false;
    const { path, descriptor, seen } = this.taken;
    this.copiedPaths.add(path);
    const before = seen.size;
    for (let chunk = 0; chunk < chunks && fstatSync(descriptor).size > seen.size; chunk++) {
      const bytes = this.buffer.subarray(0, readSync(descriptor, this.buffer, 0, this.buffer.length, seen.size));
      seen.size += bytes.length;
      seen.tail = Buffer.concat([seen.tail, bytes.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
      this.listener.bytes(bytes);
    }
    return seen.size > before;
  }
}
