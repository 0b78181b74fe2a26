// Copies what the command adds to Next.js's own JSON trace, with only the tags that are safe to keep.
import { closeSync, openSync, type Stats } from 'node:fs';
import { NextTagFilter, parsedOrNull } from '../trace-store/index.ts';
import { readLines } from './lines.ts';
import { statsOf } from './system.ts';
import type { TracePlace } from './trace-places.ts';

/** A dev server that was already running adds to its trace too, but writes none of these. */
const DEV_START_SPANS = ['start-dev-server', 'setup-dev-bundler', 'hot-reloader'];

interface NextEvent {
  name?: string;
  startTime?: number;
  traceId?: string;
  tags?: Record<string, unknown>;
}

interface Followed extends TracePlace {
  seen: Stats | null;
  copied: number;
}

export class NextTraceFollower {
  private readonly followed: Followed[] = [];
  private readonly devRuns = new Set<string | undefined>();
  private readonly tagFilter = new NextTagFilter();
  private app: string | null = null;

  /** Made before the command starts. */
  constructor(
    places: TracePlace[],
    private readonly take: (lines: Buffer) => void,
    private readonly startedAtMs = Date.now(),
  ) {
    for (const place of places) this.watch(place);
  }

  watch(place: TracePlace): void {
    if (this.followed.some(({ path }) => path === place.path)) return;
    const seen = statsOf(place.path);
    // A build may write over the old file or add to it. So the whole file is read, and old spans are dropped by date.
    this.followed.push({ ...place, seen: seen && seen.mtimeMs < this.startedAtMs ? seen : null, copied: 0 });
  }

  /** Returns whether any file has changed. */
  look(): boolean {
    let hasChanged = false;
    for (const file of this.followed) {
      const stats = statsOf(file.path);
      if (!stats?.isFile() || (stats.mtimeMs === file.seen?.mtimeMs && stats.size === file.seen.size)) continue;
      if (stats.ino !== file.seen?.ino || stats.size < file.copied) file.copied = 0;
      file.seen = stats;
      if ((this.app ?? file.app) === file.app) this.copy(file);
      hasChanged = true;
    }
    return hasChanged;
  }

  private copy(file: Followed): void {
    let descriptor: number;
    try {
      descriptor = openSync(file.path, 'r');
    } catch {
      return;
    }
    try {
      file.copied = readLines(descriptor, file.copied, (lines) => this.takeLines(file, lines.toString()));
    } finally {
      closeSync(descriptor);
    }
  }

  private takeLines({ path, app }: Followed, lines: string): void {
    const all: NextEvent[] = lines.split('\n').flatMap((line) => parsedOrNull(line) ?? []);
    const recent = all.filter((event) => (event?.startTime ?? 0) >= this.startedAtMs);
    for (const { name = '', traceId } of recent) if (DEV_START_SPANS.includes(name)) this.devRuns.add(traceId);
    const ours = /[\\/]dev[\\/]trace$/.test(path) ? recent.filter(({ traceId }) => this.devRuns.has(traceId)) : recent;
    if (ours.length === 0) return;
    this.app = app;
    this.take(Buffer.from(`${JSON.stringify(ours.map((event) => this.tagFilter.kept(event)))}\n`));
  }
}
