// What a recording says of a build besides its spans: its processes, and their memory over time.
import { firstAbove } from '../../base/arrays.ts';
import { largest } from '../../base/lists.ts';
import type { TimeRange } from '../../protocol/measures.ts';
import type { CodeWait } from '../../protocol/recorded-code.ts';
import type { RecordedImports } from '../../protocol/recorded-imports.ts';
import type { ExitStatus, ProcessMemorySeries, RecordedBuild, ResidentPeak } from '../../protocol/whole-build.ts';
import type { SpanIndex } from '../indexes.ts';
import { SampleTable } from './samples.ts';

export type ByteSamples = SampleTable<'value'>;

const newByteSamples = (): ByteSamples => new SampleTable(['value'] as const);

/** The last value at or before `time`; NaN before the first. */
export function valueAt(samples: ByteSamples, time: number): number {
  return samples.series('value')?.[firstAbove(samples.times(), time) - 1] ?? Number.NaN;
}

/** What was alive in a JavaScript heap at `from`. It stands until the next reading, or the end of the process. */
export interface HeapBySpan extends TimeRange {
  liveBytes: number;
  bytes: [span: SpanIndex, bytes: number][];
}

export class BuildFacts {
  /** What the recorder sampled from outside: resident bytes of all processes together, and the pressure. */
  readonly samples = new SampleTable(['resident', 'pressure'] as const);
  /** Those of `samples` that have a resident size. Recordings from before processes were told apart have it too. */
  readonly resident = newByteSamples();
  /** By a process's id. `resident` has the times of the total; `heap` has its own, and none while a thread is busy. */
  readonly memoryOf: { resident: ByteSamples; heap: ByteSamples }[] = [];
  /** The readings of each thread's heap that was read, in order. */
  readonly heaps: HeapBySpan[][] = [];
  /** The sampled pressure is a container's, and so truer than Turbopack's, which is the host's. */
  pressureIsOfContainer = false;
  /** The project whose `.next` or `.next-profiles` the trace's file lies in. No trace can set this. */
  projectFolder: string | null = null;
  /** Null until the command has ended, and in recordings of earlier releases. */
  imports: RecordedImports | null = null;
  /** When the dev server was idle while a request, or something that the user's code had asked for, was pending. */
  readonly devWaits: (TimeRange & Pick<CodeWait, 'kind' | 'target' | 'own'>)[] = [];
  /** How the recorded command ended. */
  exit: ExitStatus | null = null;
  /** The build as it stands now. The format that knows of one sets this. */
  describe: () => RecordedBuild | null = () => null;

  /** NaN for what could not be read. */
  addSample(time: number, resident: number, pressure: number): void {
    this.samples.add(time, { resident, pressure });
    if (resident >= 0) this.resident.add(time, { value: resident });
  }

  addResident(process: number, time: number, value: number): void {
    this.seriesOf(process).resident.add(time, { value });
  }

  addHeap(process: number, time: number, value: number): void {
    this.seriesOf(process).heap.add(time, { value });
  }

  /** For each heap, the fullest of the readings that stand at some time in the range. */
  fullestReadings({ from, to }: TimeRange): HeapBySpan[] {
    return this.heaps.flatMap((readings) => {
      const standing = readings.filter((reading) => reading.from < to && reading.to > from);
      return largest(standing, ({ liveBytes }) => liveBytes) ?? [];
    });
  }

  mostResident(from: number, to: number): number {
    return this.resident.peak('value', this.resident.between(from, to))?.value ?? 0;
  }

  peak(): ResidentPeak | null {
    const peak = this.resident.peak('value');
    if (!peak) return null;
    const processes = this.memoryOf
      .map(({ resident }, process) => ({
        process,
        bytes: resident.peak('value', resident.between(peak.time, peak.time)),
      }))
      .flatMap(({ process, bytes }) => (bytes ? [{ process, bytes: bytes.value }] : []));
    return { bytes: peak.value, at: peak.time, processes: processes.sort((a, b) => b.bytes - a.bytes) };
  }

  /** At most `limit` points. `margin` more samples are taken outside each end. */
  memoryBetween(from: number, to: number, limit: number, margin = 0): ProcessMemorySeries {
    const { time, value } = this.resident.downsample(this.resident.between(from, to, margin), limit);
    const processes = this.memoryOf.flatMap(({ resident, heap }, process) => {
      const times = resident.times();
      const [first, last] = [times[0], times[times.length - 1]];
      if (!(first <= time[time.length - 1] && last >= time[0])) return [];
      const series = (samples: ByteSamples) =>
        time.map((at) => (at < first || at > last ? Number.NaN : valueAt(samples, at)));
      return [{ process, resident: series(resident), heap: heap.count > 0 ? series(heap) : null }];
    });
    return { time, total: value ?? new Float64Array(0), processes };
  }

  private seriesOf(process: number) {
    while (this.memoryOf.length <= process) this.memoryOf.push({ resident: newByteSamples(), heap: newByteSamples() });
    return this.memoryOf[process];
  }
}
