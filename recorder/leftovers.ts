// Removes what Next.js wrote only because the recorder turned tracing on.
import { existsSync, rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { RECORDINGS_FOLDER } from '../trace-store/index.ts';
import { namesIn, orNull, statsOf } from './system.ts';
import type { TracePlace } from './trace-places.ts';

/** File times come from a clock that is read only every few milliseconds. */
const FILE_CLOCK_SLACK_MS = 20;

export class Leftovers {
  private readonly madeAt = Date.now();
  private readonly existedBefore: Map<string, boolean>;
  /** Whenever tracing is on, Next.js makes this folder in the app, with a `.gitignore`. */
  private readonly newFolders: string[];

  /** Made before the command starts. */
  constructor(places: TracePlace[]) {
    this.existedBefore = new Map(places.map(({ path }) => [path, existsSync(path)]));
    const folders = new Set(places.map(({ app }) => join(app, RECORDINGS_FOLDER)));
    this.newFolders = [...folders].filter((folder) => !existsSync(folder));
  }

  /** What was there before stays, and so does what cannot be removed. */
  remove(traces: string[]): void {
    for (const path of traces) if (this.isNew(path)) orNull(() => rmSync(path));
    for (const folder of this.newFolders) {
      if (namesIn(folder)?.some((name) => name !== '.gitignore')) continue;
      orNull(() => rmSync(join(folder, '.gitignore')));
      orNull(() => rmdirSync(folder));
    }
  }

  /** The parts of a split trace, and a place that the config chose, were not known at the start. */
  private isNew(path: string): boolean {
    const existed = this.existedBefore.get(path);
    return existed === undefined ? (statsOf(path)?.birthtimeMs ?? 0) >= this.madeAt - FILE_CLOCK_SLACK_MS : !existed;
  }
}
