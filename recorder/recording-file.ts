import { closeSync, existsSync, fstatSync, ftruncateSync, mkdirSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { version } from '../package.json';
import {
  doubles,
  type Ending,
  FILE_HEADER,
  FRAME,
  frame,
  json,
  RECORDING_EXTENSION,
  RECORDINGS_FOLDER,
  unwritable,
} from '../trace-store/index.ts';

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
  for (let attempt = 1; ; attempt++) {
    const path = join(profiles, `${stamp}${attempt > 1 ? `-${attempt}` : ''}${RECORDING_EXTENSION}`);
    if (!existsSync(path)) return path;
  }
}

/** Each frame goes to the system as it is made, so the file is a whole recording whenever this process dies. */
export class RecordingFile {
  readonly path: string;
  bytes = 0;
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

  get failed(): boolean {
    return this.descriptor === null;
  }

  begin(): void {
    if (this.descriptor !== null && fstatSync(this.descriptor).isFile()) ftruncateSync(this.descriptor);
    const about = { spanscope: version, platform: process.platform, startedAt: new Date().toISOString() };
    this.write(Buffer.concat([Buffer.from(FILE_HEADER), frame(FRAME.about, json(about))]));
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

  end({ status, signal }: Ending): void {
    this.write(frame(FRAME.end, json({ status, signal })));
    if (this.descriptor !== null) closeSync(this.descriptor);
  }

  /** A full disk ends the recording, and not the user's build. */
  private write(bytes: Buffer): void {
    if (this.descriptor === null) return;
    try {
      writeFileSync(this.descriptor, bytes);
      this.bytes += bytes.length;
    } catch (error) {
      closeSync(this.descriptor);
      this.descriptor = null;
      this.onFailure(unwritable(this.path, error).message);
    }
  }
}
