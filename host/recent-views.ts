// The view in which each recent file was left. It comes back only with the same trace: a new build writes to the same
// path, and the old range and selection would mean nothing in it.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { findTrace, type KeptView } from '../trace-store/index.ts';
import { checkView } from './kept-view.ts';
import type { Settings } from './settings.ts';

/** A trace is recognised by its first bytes, which differ between two builds and stay the same as a file grows. */
const HEAD_BYTES = 1 << 16;
/** A drag changes the view in every frame, and the settings are a file. */
const SAVE_AFTER_MS = 1000;

/** Null if the file cannot be read, and for a pipe, since reading here would take its bytes from the trace reader. */
function headOf(findFile: () => string, most: number): { bytes: number; sha256: string } | null {
  try {
    const file = findFile();
    if (!statSync(file).isFile()) return null;
    const head = Buffer.alloc(Math.min(most, HEAD_BYTES));
    const descriptor = openSync(file, 'r');
    try {
      const bytes = readSync(descriptor, head);
      return { bytes, sha256: createHash('sha256').update(head.subarray(0, bytes)).digest('hex') };
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return null;
  }
}

export class RecentViews {
  private readonly unsaved = new Map<string, { head: ReturnType<typeof headOf>; view: KeptView }>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly settings: Settings) {}

  /** `path` is as it was opened, and may be a project's folder; `file` is the trace that was found there. */
  keep(path: string, file: string, view: KeptView): void {
    this.unsaved.set(path, { head: this.unsaved.get(path)?.head ?? headOf(() => file, HEAD_BYTES), view });
    this.timer ??= setTimeout(() => this.save(), SAVE_AFTER_MS).unref();
  }

  save(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.unsaved.size === 0) return;
    const recentViews = { ...this.settings.current.recentViews };
    for (const [path, { head, view }] of this.unsaved) if (head) recentViews[path] = { head, view: { ...view } };
    this.unsaved.clear();
    this.settings.update({ recentViews });
  }

  recall(path: string): KeptView | null {
    const kept = this.settings.current.recentViews[path];
    const isSame = kept && headOf(() => findTrace(path), kept.head.bytes)?.sha256 === kept.head.sha256;
    return isSame ? checkView(kept.view).view : null;
  }
}
