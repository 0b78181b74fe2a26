// Joins a project's JSON trace to the Turbopack trace of the same run, on one clock.
//
// Turbopack counts from its own start, and does not say when that was. It creates its file then, so the file's birth
// time tells. A copy, or a file that an earlier run created, has another; the start of the span that launches Turbopack
// then stands in for it.
//
//   JSON        |── root ─────────────────────────────|
//                       |── launch ──────────|
//   Turbopack              0 ────────────────|
//   store       0 ─────────| `leadUs`
import type { Format, FormatReader } from '../formats/format.ts';
import { openNextJson } from '../formats/nextjs/embedded.ts';
import { openTurbopackRun, turbopackFormat } from '../formats/turbopack/turbopack.ts';
import { describeUnrecordedBuild } from '../formats/whole-build/next-spans.ts';
import { statOrNull, versionOf } from '../input/file-stats.ts';
import { openSource } from '../input/open.ts';
import type { FileChange, StoredSource } from '../input/source.ts';
import type { TraceBuilder } from '../store/builder.ts';
import type { Join } from './join.ts';
import { lastRunIn, type NextRun } from './next-run.ts';
import { nextJsonIn } from './places.ts';

/** The span of `next dev` only marks a moment, and Turbopack starts within this time of it. */
const DEV_LAUNCH_US = 2e6;
/** `startTime` is rounded, and a file's time is that of the system's last tick. */
const CLOCK_SLACK_MS = 20;

/** How long after the run's start Turbopack's clock was 0. Null if nothing tells. */
function leadOf({ root, launch }: NextRun, turbopackFile: string): number | null {
  const { timestamp, duration, wallMs } = launch ?? root;
  const delayUs = Math.round(((statOrNull(turbopackFile)?.birthtimeMs ?? 0) - wallMs) * 1000);
  const wasBornInRun = delayUs >= 0 && delayUs <= Math.max(duration, DEV_LAUNCH_US);
  if (!wasBornInRun && !launch) return null;
  return Math.max(0, timestamp - root.timestamp) + (wasBornInRun ? delayUs : 0);
}

export class NextJoin implements Join {
  /** The JSON trace, if the project has one whose last run Turbopack can be placed in. */
  readonly files: string[] = [];
  /** The store's time at which Turbopack's clock is 0. */
  readonly leadUs: number = 0;
  private readonly run: NextRun | null;
  private version: string | null;
  /** Turbopack's trace is being read, and it has yet to be decided whether the JSON is of its run. */
  private isUndecided = false;
  private json: { source: StoredSource; reader: FormatReader } | null = null;

  constructor(
    private readonly project: string,
    turbopackFile: string,
    private readonly builder: TraceBuilder,
  ) {
    const file = nextJsonIn(project);
    this.version = file ? versionOf(file) : null;
    this.run = file ? lastRunIn(file) : null;
    const leadUs = this.run && leadOf(this.run, turbopackFile);
    if (!file || leadUs === null) return;
    this.files = [file];
    this.leadUs = leadUs;
  }

  open(format: Pick<Format, 'open'>): FormatReader {
    if (format !== turbopackFormat) return format.open(this.builder);
    this.isUndecided = true;
    return openTurbopackRun(this.builder, { startUs: this.leadUs });
  }

  async catchUp(modifiedMs: number): Promise<void> {
    if (this.isUndecided) await this.decide(modifiedMs);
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

  private async decide(modifiedMs: number): Promise<void> {
    const { builder, run } = this;
    const [file] = this.files;
    this.isUndecided = false;
    if (!run || !file || !this.isOfRun(run, file, modifiedMs)) return;
    const source = await openSource(file).catch(() => null);
    if (!source) return;
    const reader = openNextJson(builder, {
      timeOf: (timestamp, wallMs) => (wallMs < run.root.wallMs ? Number.NaN : timestamp - run.root.timestamp),
      ...describeUnrecordedBuild(builder),
      samples: false,
    });
    this.json = { source: source as StoredSource, reader };
  }

  /** Turbopack's trace is of a later run if it began after the JSON was last written, and of an earlier one if it ended first. */
  private isOfRun({ root }: NextRun, file: string, modifiedMs: number): boolean {
    const beganMs = modifiedMs - this.builder.kernelAccess().kernel.call.turbopackClock() / 1000;
    const jsonModifiedMs = statOrNull(file)?.mtimeMs ?? 0;
    if (beganMs > jsonModifiedMs + CLOCK_SLACK_MS) return false;
    return modifiedMs >= root.wallMs || root.wallMs > jsonModifiedMs;
  }
}
