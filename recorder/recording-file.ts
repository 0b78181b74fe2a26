import {
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  fstatSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, extname, join, resolve } from 'node:path';
import { version } from '../package.json';
import {
  type BuildEvent,
  type BuildStart,
  doubles,
  type ExitStatus,
  FILE_HEADER,
  FRAME,
  frame,
  json,
  RECORDING_EXTENSION,
  RECORDINGS_FOLDER,
  textFrame,
  unwritable,
} from '../trace-store/index.ts';

function freePath(stem: string, extension: string): string {
  for (let attempt = 1; ; attempt++) {
    const path = `${stem}${attempt > 1 ? `-${attempt}` : ''}${extension}`;
    if (!existsSync(path)) return path;
  }
}

/** In a folder that git ignores: a file that grew among the sources would set off the very work being recorded. */
export function newRecordingPath(folder: string, now = new Date()): string {
  const profiles = join(folder, RECORDINGS_FOLDER);
  try {
    if (mkdirSync(profiles, { recursive: true })) writeFileSync(join(profiles, '.gitignore'), '*\n');
  } catch (error) {
    throw unwritable(profiles, error);
  }
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  const stamp = local.toISOString().slice(0, 19).replace('T', '-').replaceAll(':', '');
  return freePath(join(profiles, stamp), RECORDING_EXTENSION);
}

/** Each frame goes to the system as it is made, so the file is a whole recording whenever this process dies. */
export class RecordingFile {
  readonly path: string;
  bytes = 0;
  failed = false;
  /** Where the file that was at the path is kept, until it is dropped. */
  oldFile: string | null = null;
  private readonly existed: boolean;
  private descriptor: number | null;

  /** Finds out whether the path can be written, and leaves what is there until `begin`. */
  constructor(
    path: string,
    private readonly onFailure: (message: string) => void,
  ) {
    this.path = resolve(path);
    this.existed = existsSync(this.path);
    try {
      if (!this.existed) mkdirSync(dirname(this.path), { recursive: true });
      this.descriptor = openSync(this.path, this.existed ? 'r+' : 'w');
    } catch (error) {
      throw unwritable(this.path, error);
    }
  }

  begin(start: BuildStart): void {
    const about = { spanscope: version, startedAt: new Date().toISOString(), ...start };
    this.attempt((descriptor) => this.setOldFileAside(descriptor));
    this.write(Buffer.concat([Buffer.from(FILE_HEADER), frame(FRAME.about, json(about))]));
  }

  /** Something has been recorded that is worth the old file's place. */
  dropOldFile(): void {
    if (this.oldFile) rmSync(this.oldFile, { force: true });
    this.oldFile = null;
  }

  /** The command never started. */
  abandon(): void {
    if (this.descriptor !== null) closeSync(this.descriptor);
    if (!this.existed) rmSync(this.path, { force: true });
  }

  beginRun(timeUs: number): void {
    this.write(frame(FRAME.run, doubles(timeUs)));
  }

  addTrace(bytes: Uint8Array): void {
    this.write(frame(FRAME.trace, bytes));
  }

  addSample(timeUs: number, resident: number | null, pressure: number | null): void {
    this.write(frame(FRAME.sample, doubles(timeUs, resident ?? Number.NaN, pressure ?? Number.NaN)));
  }

  addEvents(events: BuildEvent[]): void {
    if (events.length > 0)
      this.addEventLines(Buffer.from(events.map((event) => `${JSON.stringify(event)}\n`).join('')));
  }

  addEventLines(lines: Buffer): void {
    this.write(textFrame(FRAME.events, lines));
  }

  addNextTrace(lines: Buffer): void {
    this.write(textFrame(FRAME.nextTrace, lines));
  }

  end({ status, signal }: ExitStatus, at: number): void {
    this.write(frame(FRAME.end, json({ status, signal, at })));
    if (this.descriptor !== null) closeSync(this.descriptor);
    this.descriptor = null;
  }

  private setOldFileAside(descriptor: number): void {
    const stats = fstatSync(descriptor);
    if (!stats.isFile() || stats.size === 0) return;
    const path = realpathSync(this.path);
    const extension = extname(path);
    const aside = freePath(`${path.slice(0, path.length - extension.length)}.old`, extension);
    try {
      renameSync(path, aside);
    } catch {
      // A file that is mounted into a container cannot be moved.
      copyFileSync(path, aside, constants.COPYFILE_EXCL);
      this.oldFile = aside;
      ftruncateSync(descriptor);
      return;
    }
    this.oldFile = aside;
    this.descriptor = openSync(path, 'w', stats.mode);
    closeSync(descriptor);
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
