// What ran and allocated on the way to the highest memory and the highest pressure.
import {
  type CostList,
  climbStart,
  type Findings,
  HIGH_PRESSURE,
  type Peak,
  type TimeRange,
} from '../../../trace-store/protocol/index.ts';
import { Breakdown } from '../../../trace-store/queries/modules/breakdown.ts';
import { figuresOf } from '../../../trace-store/queries/modules/cost-sums.ts';
import { remembered } from '../../../trace-store/queries/remembered.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { ROOT } from '../../../trace-store/store/snapshot/span-tree.ts';
import { orderOf } from './order.ts';

/** A span that was open but only waited has no part in a climb. */
function withoutIdle({ rows, size }: CostList): CostList {
  const busy = rows.filter(({ durationUs, cpuUs, allocations }) => cpuUs + allocations > 0 || durationUs >= 1);
  return { rows: busy, size: busy.length < rows.length ? busy.length : size };
}

function residentPeak({ store: { build, samples } }: Snapshot, range: TimeRange | null): Peak | null {
  const { from, to } = range ?? { from: -Infinity, to: Infinity };
  const peak =
    build.resident.peak('value', build.resident.between(from, to)) ??
    samples.peak('footprint', samples.between(from, to));
  return peak && { value: peak.value, at: peak.time, climb: null };
}

function peakOf(
  snapshot: Snapshot,
  series: 'memory' | 'pressure',
  range: TimeRange | null,
  limit: number | null,
): Peak | null {
  const { samples, build } = snapshot.store;
  const run = range ? samples.between(range.from, range.to) : { first: 0, end: samples.count };
  const peak = samples.peak(series, run);
  if (!peak) return null;
  const { value, time: at } = peak;
  const least = series === 'pressure' ? HIGH_PRESSURE[build.describe()?.machine?.pressureMeasure ?? 'stalled'] : 1;
  if (value < least || limit === null) return { value, at, climb: null };

  // The climb is sought from the trace's start. Inside a range it would shrink each time that it was made the range.
  const last = samples.between(at, at).end;
  const before = (samples.series(series) as Float64Array).subarray(0, last);
  const sinceHigher = before.findLastIndex((earlier, sample) => sample < run.first && earlier >= value) + 1;
  const began = climbStart(samples.times().subarray(sinceHigher, last), before.subarray(sinceHigher));
  const earliest = range?.from ?? snapshot.firstTick / snapshot.ticksPerUs;
  // What happened at the very moment of the peak belongs to the climb.
  const from = Math.max(began ?? earliest, range?.from ?? -Infinity);
  const climb = { from: Math.min(from, at), to: at + 1 };
  const measures = snapshot.measures(climb);
  const breakdown = new Breakdown(snapshot, measures, ROOT);
  const figures = figuresOf(measures, ROOT);
  const by = orderOf(snapshot, figures.allocations > 0 ? 'allocations' : 'duration');
  return {
    value,
    at,
    climb: {
      ...climb,
      ...figures,
      by,
      groups: withoutIdle(breakdown.groups(by, limit)),
      packages: withoutIdle(breakdown.packages(by, limit)),
      modules: withoutIdle(breakdown.modules(by, limit)),
    },
  };
}

const lastPeaksOf = remembered((_: Snapshot): { question?: string; peaks?: Findings['peaks'] } => ({}));

/** Each climb costs as much as a time range does, so the last answer is kept. Without a limit there are none. */
export function peaksOf(snapshot: Snapshot, range: TimeRange | null, limit: number | null): Findings['peaks'] {
  const last = lastPeaksOf(snapshot);
  const question = JSON.stringify([range, limit]);
  if (!last.peaks || last.question !== question) {
    last.peaks = {
      memory: peakOf(snapshot, 'memory', range, limit),
      resident: residentPeak(snapshot, range),
      pressure: peakOf(snapshot, 'pressure', range, limit),
    };
    last.question = question;
  }
  return last.peaks;
}
