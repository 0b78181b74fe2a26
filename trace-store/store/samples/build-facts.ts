// What a recording says of a build besides its spans: its processes, their memory over time, and whose each lane is.
import { firstAbove } from '../../base/arrays.ts';
import type { ProcessMemorySeries, RecordedBuild, ResidentPeak } from '../../protocol/whole-build.ts';
import { SampleTable } from './samples.ts';

export type ByteSamples = SampleTable<'value'>;

export const newByteSamples = (): ByteSamples => new SampleTable(['value'] as const);

/** The last value at or before `time`; NaN before the first. */
export function valueAt(samples: ByteSamples, time: number): number {
  return samples.series('value')?.[firstAbove(samples.times(), time) - 1] ?? Number.NaN;
}

export class BuildFacts {
  /** Resident bytes of all processes together. Recordings from before processes were told apart have it too. */
  readonly resident = newByteSamples();
  /** By a process's id. `resident` has the times of the total; `heap` has its own, and none while a thread is busy. */
  readonly memoryOf: { resident: ByteSamples; heap: ByteSamples }[] = [];
  /** The id of the process that a lane is a thread of. */
  readonly processOfLane = new Map<number, number>();
  /** The build as it stands now. The format that knows of one sets this. */
  describe: () => RecordedBuild | null = () => null;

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
}
