// Where `tune` writes its patch and its two recordings. It replaces only what an earlier run wrote.
import {
  accessSync,
  constants,
  copyFileSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { TraceError, unwritable } from '../../trace-store/index.ts';
import { PATCH_HEADING } from '../../tuner/index.ts';

const recordingsBeside = (patch: string): string[] =>
  ['before', 'after'].map((when) => `${patch.replace(/\.(patch|diff)$/, '')}.${when}.spanscope`);

export class TuneFiles {
  patch: string | null = null;
  before: string | null = null;
  after: string | null = null;
  private path: string | undefined;

  /** Throws at once, and not after the builds, if `output` cannot be used. */
  constructor(output: string | undefined) {
    if (output === undefined) return;
    if (output === '-') throw new TraceError('Standard output has the report. Name a file with -o.');
    this.path = resolve(output);
    try {
      accessSync(dirname(this.path), constants.W_OK);
    } catch (error) {
      throw unwritable(output, error as NodeJS.ErrnoException);
    }
    const stats = statSync(this.path, { throwIfNoEntry: false });
    const isOurs = stats?.isFile() && (stats.size === 0 || readFileSync(this.path, 'latin1').startsWith(PATCH_HEADING));
    if (stats && !isOurs)
      throw new TraceError(`${output} exists, and is no patch of Spanscope's. Name another file with -o.`);
  }

  /** Without `-o` the files go to a new temporary folder, so that the project stays as it is. */
  private patchPath(): string {
    this.path ??= join(mkdtempSync(join(tmpdir(), 'spanscope-patch-')), 'tuned.patch');
    return this.path;
  }

  keepRecordings(...recordings: [before: string, after: string | null]): void {
    const isRerun = existsSync(this.patchPath());
    [this.before, this.after] = recordingsBeside(this.patchPath()).map((wanted, index) => {
      const recording = recordings[index];
      if (isRerun) rmSync(wanted, { force: true });
      // Without a patch of ours beside it, a file of that name is the user's.
      const path = existsSync(wanted) ? wanted.replace(/\.spanscope$/, `-${Date.now()}$&`) : wanted;
      if (recording) copyFileSync(recording, path, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
      return recording && path;
    });
  }

  writePatch(text: string): void {
    this.patch = this.patchPath();
    writeFileSync(this.patch, text);
  }
}
