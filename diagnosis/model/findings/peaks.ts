// What ran and allocated on the way to the highest memory and the highest pressure.
import { climbStart, type Findings, type Peak, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { Breakdown } from '../../../trace-store/queries/modules/breakdown.ts';
import { figuresOf } from '../../../trace-store/queries/modules/cost-sums.ts';
import { remembered } from '../../../trace-store/queries/remembered.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { ROOT } from '../../../trace-store/store/snapshot/span-tree.ts';
import { orderOf } from './order.ts';

function peakOf(
  snapshot: Snapshot,
  series: 'memory' | 'pressure',
  range: TimeRange | null,
  limit: number | null,
): Peak | null {
  const { samples } = snapshot.store;
  const run = range ? samples.between(range.from, range.to) : { first: 0, end: samples.count };
  const peak = samples.peak(series, run);
  if (!peak) return null;
  const { value, time: at } = peak;
  if (value === 0 || limit === null) return { value, at, climb: null };

  const within = (values: Float64Array | null) => (values as Float64Array).subarray(run.first, run.end);
  const began = climbStart(within(samples.times()), within(samples.series(series)));
  const earliest = range?.from ?? snapshot.firstTick / snapshot.ticksPerUs;
  // What happened at the very moment of the peak belongs to the climb.
  const climb = { from: Math.min(began ?? earliest, at), to: at + 1 };
  const measures = snapshot.measures(climb);
  const breakdown = new Breakdown(snapshot, measures, ROOT);
  const by = orderOf(snapshot, 'allocations');
  return {
    value,
    at,
    climb: {
      ...climb,
      ...figuresOf(measures, ROOT),
      groups: breakdown.groups(by, limit),
      packages: breakdown.packages(by, limit),
      modules: breakdown.modules(by, limit),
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
      pressure: peakOf(snapshot, 'pressure', range, limit),
    };
    last.question = question;
  }
  return last.peaks;
}
