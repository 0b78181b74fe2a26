// What `spanscope record` sampled from outside the traced process, and how it fills out the trace's own samples.
// The trace's own values stand, but for a host's pressure in a container. The recorder's go into the series, and the
// times, for which the trace has none.
import { BuildFacts } from './build-facts.ts';
import { SAMPLE_SERIES, SampleTable, type TraceSamples } from './samples.ts';

/** If the trace's own samples are further apart than this, the recorder's samples are inserted between them. */
const LONGEST_BRIDGED_US = 2e6;

/** As `Math.max`, but a value that is missing loses. */
const higher = (a: number, b: number): number => (a > b || Number.isNaN(b) ? a : b);

export class RecordedSamples {
  readonly build = new BuildFacts();
  private readonly taken = this.build.samples;
  private cache: { count: number; samples: TraceSamples } | null = null;

  constructor(private readonly own: TraceSamples) {}

  get supplyMemory(): boolean {
    return !this.own.has('memory') && this.taken.has('resident');
  }

  merged(): TraceSamples {
    if (this.taken.count === 0) return this.own;
    const count = this.own.count + this.taken.count;
    if (this.cache?.count !== count) this.cache = { count, samples: this.merge() };
    return this.cache.samples;
  }

  private merge(): TraceSamples {
    const { own, taken } = this;
    const [memory, ownPressure, footprint, workers] = SAMPLE_SERIES.map((name) => own.series(name));
    const residentAs = (bytes: number) => (!memory ? { memory: bytes } : footprint ? {} : { footprint: bytes });
    const [ownTimes, times] = [own.times(), taken.times()];
    const [residents, pressures] = [taken.series('resident'), taken.series('pressure')];
    const merged = new SampleTable(SAMPLE_SERIES);
    let next = 0;
    let latest = { resident: Number.NaN, pressure: Number.NaN };
    for (let at = 0; at <= own.count; at++) {
      const time = ownTimes[at] ?? Number.POSITIVE_INFINITY;
      const bridged = at > 0 && time - ownTimes[at - 1] <= LONGEST_BRIDGED_US;
      // The trace's sample takes the highest of ours since its last one, so that no peak is lost.
      let highest: typeof latest | null = null;
      for (; next < taken.count && times[next] <= time; next++) {
        const resident = residents?.[next] ?? Number.NaN;
        const pressure = pressures?.[next] ?? Number.NaN;
        latest = { resident, pressure };
        if (!bridged) merged.add(times[next], { ...residentAs(resident), pressure });
        else if (!highest) highest = { resident, pressure };
        else highest = { resident: higher(highest.resident, resident), pressure: higher(highest.pressure, pressure) };
      }
      if (at === own.count) break;
      const { resident, pressure } = highest ?? latest;
      merged.add(time, {
        memory: memory?.[at],
        pressure: (this.build.pressureIsOfContainer ? undefined : ownPressure?.[at]) ?? pressure,
        footprint: footprint?.[at],
        workers: workers?.[at],
        ...residentAs(resident),
      });
    }
    return merged;
  }
}
