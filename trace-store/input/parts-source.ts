// A file that its writer split into NAME.00000, NAME.00001 and so on. The cuts are at any byte, after compression, and
// every part but the last is equally long. A new run leaves the later parts of a longer, earlier one where they are.
import { openSync, type Stats } from 'node:fs';
import { basename, dirname } from 'node:path';
import { FileSource } from './file-source.ts';
import { namesIn, statOrNull } from './file-stats.ts';
import { type FileChange, type StoredSource, unreadable } from './source.ts';
import type { WarningSink } from './stage.ts';

const PART_NUMBER = /\.(\d{5,})$/;
/** Copying and unpacking write files in any order, within about this time. */
const SAME_COPY_MS = 2000;

export const isFirstPart = (path: string): boolean => path.endsWith('.00000');

/** The whole file's name, from its own or that of any part. */
const withoutPart = (path: string): string => path.replace(PART_NUMBER, '');

const partPath = (path: string, number: number): string => `${withoutPart(path)}.${String(number).padStart(5, '0')}`;

export const firstPartOf = (path: string): string => partPath(path, 0);

/** Whether `next` goes on from `part`, and is not left over from an earlier run. */
function continues(first: Stats, part: Stats, next: Stats): boolean {
  if (part.size !== first.size || next.size > first.size) return false;
  // A copy may have lost its file times. A part with a round size was then almost certainly split there, and not ended.
  return next.mtimeMs >= part.mtimeMs - SAME_COPY_MS || (part.size > 0 && part.size % 1000 === 0);
}

/** The parts from number `from` on, as far as they go on from each other now. */
export function partsOf(path: string, from = 0): { path: string; stats: Stats }[] {
  const first = statOrNull(firstPartOf(path));
  const parts: { path: string; stats: Stats }[] = [];
  for (let number = from; first; number++) {
    const stats = statOrNull(partPath(path, number));
    if (!stats || (number > from && !continues(first, parts[parts.length - 1].stats, stats))) break;
    parts.push({ path: partPath(path, number), stats });
  }
  return parts;
}

/** Keeps two parts open: the one being read, and the first, which a new run writes over first. */
export class PartsSource implements StoredSource {
  readonly endsWhenEmpty = true;
  private number = 0;
  private current: FileSource;
  private bytesBefore = 0;
  /** The parts after the current one, as of the last look. */
  private ahead: ReturnType<typeof partsOf> = [];
  private bytesAhead = 0;

  constructor(
    private readonly path: string,
    private readonly first: FileSource,
  ) {
    this.current = first;
    this.findParts();
  }

  get bytesRead(): number {
    return this.bytesBefore + this.current.bytesRead;
  }

  get bytesTotal(): number {
    return this.bytesBefore + this.current.bytesTotal + this.bytesAhead;
  }

  get modified(): number {
    return this.ahead.at(-1)?.stats.mtimeMs ?? this.current.modified;
  }

  async read(): Promise<Uint8Array | null> {
    for (;;) {
      const bytes = await this.current.read();
      const next = bytes ? undefined : this.ahead.shift();
      if (!next) return bytes;
      const done = this.current;
      try {
        this.current = new FileSource(next.path, openSync(next.path, 'r'));
      } catch (error) {
        throw unreadable(next.path, error);
      }
      this.number++;
      this.bytesBefore += done.bytesRead;
      this.bytesAhead -= next.stats.size;
      if (done !== this.first) await done.close();
    }
  }

  look(): FileChange {
    const atStart = this.current === this.first ? 'none' : this.first.look();
    if (atStart === 'grown') return 'replaced';
    const change = atStart === 'none' ? this.current.look() : atStart;
    if (change !== 'none' && change !== 'grown') return change;
    this.findParts();
    return this.ahead.length > 0 ? 'grown' : change;
  }

  warnOfLoss(warnings: WarningSink): void {
    const name = basename(withoutPart(this.path));
    const isUnread = (file: string) =>
      withoutPart(file) === name &&
      Number(PART_NUMBER.exec(file)?.[1]) > this.number &&
      (statOrNull(`${dirname(this.path)}/${file}`)?.mtimeMs ?? 0) >= this.first.modified - SAME_COPY_MS;
    this.findParts();
    const unread = this.ahead.length > 0 ? [] : namesIn(dirname(this.path)).filter(isUnread);
    warnings.withdrawWarning('missing-part');
    if (unread.length === 0) return;
    const [last, next] = [this.number, this.number + 1].map((number) => basename(partPath(this.path, number)));
    const fault = unread.includes(next) ? `${last} is not as long as the other parts` : `${next} is missing`;
    const message = `The trace is split, and ${fault}, so the parts after it could not be read. Copy all the parts again.`;
    warnings.warn({ kind: 'missing-part', message, offset: this.bytesRead, count: unread.length });
  }

  async close(): Promise<void> {
    await this.first.close();
    if (this.current !== this.first) await this.current.close();
  }

  private findParts(): void {
    this.ahead = partsOf(this.path, this.number).slice(1);
    this.bytesAhead = this.ahead.reduce((sum, { stats }) => sum + stats.size, 0);
  }
}
