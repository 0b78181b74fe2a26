import { createHash } from 'node:crypto';
import {
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  fstatSync,
  ftruncateSync,
  lstatSync,
  mkdirSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { version } from '../package.json';
import {
  type BuildEvent,
  type BuildStart,
  CHECKSUM_ALGORITHM,
  doubles,
  FILE_HEADER,
  FRAME,
  frame,
  json,
  MAX_PAYLOAD_BYTES,
  packedFrame,
  RECORDING_EXTENSION,
  RECORDINGS_FOLDER,
  type RecordingEnd,
  SIGNATURE,
  TRACE_PIECE_BYTES,
  TraceError,
  TURBOPACK_HEADER_BYTES,
  unwritable,
} from '../trace-store/index.ts';
import { orNull, statsOf } from './system.ts';

/** The first of `name.ext`, `name-2.ext` and so on that does not exist. `suffix` goes after the name. */
function freePathLike(path: string, suffix = ''): string {
  const extension = extname(path);
  const stem = path.slice(0, path.length - extension.length) + suffix;
  for (let attempt = 1; ; attempt++) {
    const candidate = `${stem}${attempt > 1 ? `-${attempt}` : ''}${extension}`;
    if (!orNull(() => lstatSync(candidate))) return candidate;
  }
}

/** Makes the folder, which git is told to ignore: a file that grew among the sources would set off rebuilds. */
export function recordingsFolder(project: string): string {
  const folder = join(project, RECORDINGS_FOLDER);
  try {
    if (mkdirSync(folder, { recursive: true })) writeFileSync(join(folder, '.gitignore'), '*\n');
  } catch (error) {
    throw unwritable(folder, error);
  }
  return folder;
}

export function newRecordingPath(project: string, now = new Date()): string {
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  const stamp = local.toISOString().slice(0, 19).replace('T', '-').replaceAll(':', '');
  return freePathLike(join(recordingsFolder(project), stamp + RECORDING_EXTENSION));
}

/** Opens a new file for writing and reading, or returns null if the name is taken. */
function create(path: string, mode?: number): number | null {
  if (!existsSync(dirname(path))) mkdirSync(dirname(path), { recursive: true });
  try {
    return openSync(path, 'wx+', mode);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return null;
    throw error;
  }
}

function holdsOtherThanRecording(descriptor: number): boolean {
  if (!fstatSync(descriptor).isFile()) return false;
  const head = Buffer.alloc(SIGNATURE.length);
  return readSync(descriptor, head, 0, head.length, 0) > 0 && head.toString('latin1') !== SIGNATURE;
}

/** Each frame goes to the system as it is made, so the file is a whole recording whenever this process dies. */
export class RecordingFile {
  bytes = 0;
  failed = false;
  /** Where the recording that was at the path waits until this one has ended. */
  private oldRecording: string | null = null;
  private readonly existed: boolean;
  private readonly checksum = createHash(CHECKSUM_ALGORITHM);
  private descriptor: number | null;
  private isAtStartOfTrace = false;

  /** Throws unless the path, which is absolute, may be written. What is there is left alone until `begin`. */
  constructor(
    public path: string,
    private readonly onFailure: (message: string) => void,
  ) {
    try {
      const created = create(path);
      this.existed = created === null;
      this.descriptor = created ?? openSync(path, constants.O_RDWR | constants.O_CREAT);
    } catch (error) {
      throw unwritable(path, error);
    }
    if (holdsOtherThanRecording(this.descriptor)) {
      closeSync(this.descriptor);
      throw new TraceError(`${path} is not a recording, so it will not be replaced. Name another file with -o.`);
    }
  }

  begin(start: BuildStart): void {
    const about = { spanscope: version, startedAt: new Date().toISOString(), tagsFiltered: true, ...start };
    if (this.existed) this.attempt((descriptor) => this.setOldFileAside(descriptor));
    this.write(Buffer.from(FILE_HEADER));
    this.addFrame(frame(FRAME.about, json(about)));
  }

  /** Deletes the recording that was at the path if this one `replacesIt`, and else returns where it is kept. */
  settleOldRecording(replacesIt: boolean): string | null {
    if (this.oldRecording === null) return null;
    if (replacesIt || statsOf(this.oldRecording)?.size === 0) rmSync(this.oldRecording, { force: true });
    return existsSync(this.oldRecording) ? this.oldRecording : null;
  }

  /** The command never started. */
  abandon(): void {
    if (this.descriptor !== null) closeSync(this.descriptor);
    if (!this.existed) rmSync(this.path, { force: true });
  }

  beginRun(timeUs: number): void {
    this.addFrame(frame(FRAME.run, doubles(timeUs)));
    this.isAtStartOfTrace = true;
  }

  /** No byte waits for a later one to be packed with, so a kill loses nothing that was added. */
  addTrace(bytes: Uint8Array, { pack } = { pack: true }): void {
    const toFrame = pack ? packedFrame : frame;
    for (let at = 0, length = 0; at < bytes.length; at += length) {
      // Without its header none of a trace can be read, so damage to the first piece must not take the header with it.
      length = this.isAtStartOfTrace ? TURBOPACK_HEADER_BYTES : TRACE_PIECE_BYTES;
      this.isAtStartOfTrace = false;
      this.addFrame(toFrame(FRAME.trace, bytes.subarray(at, at + length)));
    }
  }

  addSample(timeUs: number, resident: number | null, pressure: number | null): void {
    this.addFrame(frame(FRAME.sample, doubles(timeUs, resident ?? Number.NaN, pressure ?? Number.NaN)));
  }

  addEvents(events: BuildEvent[]): void {
    const lines = Buffer.from(events.map((event) => `${JSON.stringify(event)}\n`).join(''));
    if (lines.length > MAX_PAYLOAD_BYTES && events.length > 1) {
      const half = events.length >> 1;
      this.addEvents(events.slice(0, half));
      this.addEvents(events.slice(half));
    } else if (lines.length > 0) this.addFrame(packedFrame(FRAME.events, lines));
  }

  addNextTrace(lines: Buffer): void {
    this.addFrame(packedFrame(FRAME.nextTrace, lines));
  }

  end(end: RecordingEnd): void {
    this.addFrame(frame(FRAME.end, json(end)));
    this.write(frame(FRAME.checksum, this.checksum.digest()));
    this.attempt((descriptor) => this.saveAgainIfDisplaced(descriptor));
    if (this.descriptor !== null) closeSync(this.descriptor);
    this.descriptor = null;
  }

  /** The file is moved and not emptied, since another recorder may still be writing to it. */
  private setOldFileAside(descriptor: number): void {
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) return;
    const path = realpathSync(this.path);
    const aside = freePathLike(path, '.old');
    try {
      renameSync(path, aside);
    } catch {
      // A file that is mounted into a container cannot be moved.
      if (stats.size === 0) return;
      copyFileSync(path, aside, constants.COPYFILE_EXCL);
      this.oldRecording = aside;
      ftruncateSync(descriptor);
      return;
    }
    this.oldRecording = aside;
    this.createAtOrNear(path, stats.mode);
    closeSync(descriptor);
  }

  private createAtOrNear(path: string, mode: number): void {
    let created = create(path, mode);
    while (created === null) {
      this.path = freePathLike(path);
      created = create(this.path, mode);
    }
    this.descriptor = created;
  }

  /**
   * A build may delete the folder, as a static export does with `out`, and a second recorder may take the name. Either
   * way the open descriptor still has all the bytes.
   */
  private saveAgainIfDisplaced(descriptor: number): void {
    const [ours, named] = [fstatSync(descriptor), statsOf(this.path)];
    if (!ours.isFile() || (named?.ino === ours.ino && named.dev === ours.dev)) return;
    this.createAtOrNear(this.path, ours.mode);
    try {
      const buffer = Buffer.allocUnsafe(MAX_PAYLOAD_BYTES);
      for (let at = 0; at < ours.size; at += buffer.length) {
        const length = readSync(descriptor, buffer, 0, buffer.length, at);
        writeFileSync(this.descriptor as number, buffer.subarray(0, length));
      }
    } finally {
      closeSync(descriptor);
    }
  }

  private addFrame(bytes: Buffer): void {
    this.checksum.update(bytes);
    this.write(bytes);
  }

  private write(bytes: Buffer): void {
    this.attempt((descriptor) => {
      writeFileSync(descriptor, bytes);
      this.bytes += bytes.length;
    });
  }

  /** A full disk ends the recording, and not the user's build. */
  private attempt(action: (descriptor: number) => void): void {
    if (this.descriptor === null) return;
    try {
      action(this.descriptor);
    } catch (error) {
      closeSync(this.descriptor);
      this.descriptor = null;
      this.failed = true;
      this.onFailure(unwritable(this.path, error).message);
    }
  }
}
