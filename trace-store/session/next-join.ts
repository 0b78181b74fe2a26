// Joins a project's JSON trace to the Turbopack trace of the same run, on one clock.
//
// Turbopack counts from its own start, and does not say when that was. Its file was last written just after its last
// row, so that time less the trace's length gives the start to a few milliseconds. A copy has lost that time; the start of
// the span that launches Turbopack then stands in for it.
//
//   JSON        |── root ─────────────────────────────|
//                       |── launch ──────────|
//   Turbopack              0 ────────────────|
//   store    0 ────────────| `leadUs`, which is fixed before a row is read, and leaves room for the JSON's start
import type { FormatReader } from '../formats/format.ts';
import { openNextJson } from '../formats/nextjs/embedded.ts';
import { openTurbopackRun } from '../formats/turbopack/turbopack.ts';
import { statOrNull, versionOf } from '../input/file-stats.ts';
import { openSource } from '../input/open.ts';
import type { FileChange, StoredSource } from '../input/source.ts';
import type { TraceBuilder } from '../store/builder.ts';
import { lastRunIn, type NextRun } from './next-run.ts';
import { nextJsonIn } from './places.ts';

/** Turbopack starts within this time of the span that launches it, however loaded the machine is. */
const LONGEST_LAUNCH_US = 30e6;
/** `startTime` is rounded, and a file's time is that of the system's last tick. */
const CLOCK_SLACK_MS = 20;

export class NextJoin {
  /** The JSON trace, if the project has one that says when its last run began. */
  readonly file: string | undefined;
  /** The store's time at which Turbopack's clock is 0. */
  readonly leadUs: number = 0;
  private readonly run: NextRun | null;
  private version: string | null;
  /** Turbopack's trace is being read, and it has yet to be decided whether and where the JSON goes beside it. */
  private isUnplaced = false;
  private json: { source: StoredSource; reader: FormatReader } | null = null;

  constructor(
    private readonly project: string,
    private readonly builder: TraceBuilder,
  ) {
    const file = nextJsonIn(project);
    this.version = file ? versionOf(file) : null;
    this.run = file ? lastRunIn(file) : null;
    if (!this.run) return;
    this.file = file;
    const { root } = this.run;
    const launch = this.run.launch ?? root;
    this.leadUs = Math.max(0, launch.timestamp - root.timestamp) + Math.min(launch.duration, LONGEST_LAUNCH_US);
  }

  openTurbopack(): FormatReader {
    this.isUnplaced = true;
    return openTurbopackRun(this.builder, { startUs: this.leadUs });
  }

  /** Reads what the JSON trace has gained. Call it when Turbopack's file, last written at `modifiedMs`, has been read. */
  async catchUp(modifiedMs: number): Promise<void> {
    if (this.isUnplaced) await this.place(modifiedMs);
    if (!this.json) return;
    const { source, reader } = this.json;
    for (let bytes = await source.read(); bytes; bytes = await source.read()) reader.push(bytes);
    reader.flush();
  }

  /** `rewritten` if the two have to be joined anew, as when a build writes its JSON trace at its end. */
  look(): Extract<FileChange, 'none' | 'grown' | 'rewritten'> {
    if (this.json) {
      const change = this.json.source.look();
      // It is emptied or removed when a new run begins, and that run's Turbopack trace is what to wait for.
      return change === 'grown' ? change : 'none';
    }
    const file = nextJsonIn(this.project);
    const version = file ? versionOf(file) : null;
    if (!file || version === this.version) return 'none';
    this.version = version;
    const run = lastRunIn(file);
    return run && run.root.wallMs !== this.run?.root.wallMs ? 'rewritten' : 'none';
  }

  async close(): Promise<void> {
    await this.json?.source.close();
  }

  private async place(modifiedMs: number): Promise<void> {
    const { builder, file, run } = this;
    this.isUnplaced = false;
    const originUs = run && file ? this.turbopackOrigin(run, file, modifiedMs) : null;
    if (!run || !file || originUs === null) return;
    const source = await openSource(file).catch(() => null);
    if (!source) return;
    const reader = openNextJson(builder, {
      timeOf: (timestamp, wallMs) => (wallMs < run.root.wallMs ? Number.NaN : timestamp - originUs + this.leadUs),
      activityOf: () => 'waits',
      samples: false,
    });
    this.json = { source: source as StoredSource, reader };
  }

  /** When Turbopack's clock was 0, on the JSON trace's clock. Null if that was not in this run. */
  private turbopackOrigin({ root, launch }: NextRun, file: string, modifiedMs: number): number | null {
    const beganMs = modifiedMs - this.builder.kernelDoor().kernel.call.turbopackClock() / 1000;
    const jsonModifiedMs = statOrNull(file)?.mtimeMs ?? 0;
    if (beganMs > jsonModifiedMs + CLOCK_SLACK_MS) return null;
    if (modifiedMs < root.wallMs && root.wallMs <= jsonModifiedMs) return null;
    const { timestamp, duration, wallMs } = launch ?? root;
    const delayUs = Math.round((beganMs - wallMs) * 1000);
    if (delayUs >= 0 && delayUs <= Math.min(duration, LONGEST_LAUNCH_US)) return timestamp + delayUs;
    return launch && timestamp;
  }
}
