// Series that share one time axis, kept in time order. A value that a sample lacks is NaN.
import { firstAbove, firstAtLeast, withRoom } from '../../base/arrays.ts';
import { orderOf } from '../../base/sort.ts';

export const SAMPLE_SERIES = ['memory', 'pressure', 'footprint', 'workers'] as const;
export type TraceSamples = SampleTable<(typeof SAMPLE_SERIES)[number]>;

/** Samples `first` to `end`, the last not included. */
export interface SampleRun {
  first: number;
  end: number;
}

export type Downsampled<Name extends string> = { time: Float64Array } & Record<Name, Float64Array | null>;

export class SampleTable<Name extends string> {
  count = 0;
  private time = new Float64Array(0);
  /** A series has no column until a sample has a value for it. */
  private readonly columns: Partial<Record<Name, Float64Array>> = {};
  /** How many samples at the start are in time order. */
  private sorted = 0;

  /** When samples are merged, the first of `names` decides their time. */
  constructor(private readonly names: readonly Name[]) {}

  /** `time` is in microseconds. */
  add(time: number, values: Partial<Record<Name, number>>): void {
    const at = this.count++;
    this.time = withRoom(this.time, this.count);
    this.time[at] = time;
    if (this.sorted === at && !(time < this.time[at - 1])) this.sorted++;
    for (const name of this.names) {
      const value = values[name] ?? Number.NaN;
      const known = this.columns[name];
      if (!known && Number.isNaN(value)) continue;
      const column = withRoom(known ?? new Float64Array(at).fill(Number.NaN), this.count);
      column[at] = value;
      this.columns[name] = column;
    }
  }

  /** Sorts only from the place where the earliest late sample belongs. */
  private sort(): void {
    const { time, sorted, count } = this;
    if (sorted === count) return;
    const earliest = time.subarray(sorted, count).reduce((least, one) => Math.min(least, one));
    const first = firstAbove(time, earliest, 0, sorted);
    const order = orderOf(time.subarray(first, count));
    for (const column of [time, ...Object.values<Float64Array | undefined>(this.columns)]) {
      const unsorted = column?.slice(first, count);
      if (column && unsorted) for (let at = 0; at < order.length; at++) column[first + at] = unsorted[order[at]];
    }
    this.sorted = count;
  }

  times(): Float64Array {
    this.sort();
    return this.time.subarray(0, this.count);
  }

  /** Unlike `series`, it sorts nothing, so it can be asked while samples arrive. */
  has(name: Name): boolean {
    return name in this.columns;
  }

  /** Null if the series is not recorded. */
  series(name: Name): Float64Array | null {
    this.sort();
    return this.columns[name]?.subarray(0, this.count) ?? null;
  }

  /** Both ends included; `margin` more samples are taken on each side. */
  between(from: number, to: number, margin = 0): SampleRun {
    const times = this.times();
    const first = Math.max(0, firstAtLeast(times, from) - margin);
    return { first, end: Math.max(first, Math.min(this.count, firstAbove(times, to) + margin)) };
  }

  /** The first sample with the series' highest value. */
  peak(name: Name, { first, end }: SampleRun = { first: 0, end: this.count }): { time: number; value: number } | null {
    const values = this.series(name);
    let best = -1;
    let value = Number.NEGATIVE_INFINITY;
    for (let at = first; values && at < end; at++) {
      if (values[at] > value) {
        best = at;
        value = values[at];
      }
    }
    return best < 0 ? null : { time: this.time[best], value };
  }

  /** At most `limit` samples. Each series gives its own maximum of a run, so no peak is lost and all stay aligned. */
  downsample({ first, end }: SampleRun, limit: number): Downsampled<Name> {
    const times = this.times();
    const runLength = Math.max(1, Math.ceil((end - first) / Math.max(1, limit)));
    const runs = Math.ceil((end - first) / runLength);
    const time = new Float64Array(runs);
    for (let run = 0; run < runs; run++) time[run] = times[Math.min(end, first + (run + 1) * runLength) - 1];

    const maxima = (name: Name) => {
      const values = this.series(name);
      if (!values) return null;
      const highest = new Float64Array(runs);
      for (let run = 0, at = first; run < runs; run++) {
        let best = -1;
        let value = Number.NEGATIVE_INFINITY;
        for (const runEnd = Math.min(end, at + runLength); at < runEnd; at++) {
          if (values[at] >= value) {
            best = at;
            value = values[at];
          }
        }
        highest[run] = best < 0 ? Number.NaN : value;
        if (best >= 0 && name === this.names[0]) time[run] = times[best];
      }
      return highest;
    };
    return { time, ...Object.fromEntries(this.names.map((name) => [name, maxima(name)])) } as Downsampled<Name>;
  }
}
