import { useMemo } from 'react';
import type { TimeRange } from '../../../trace-store/protocol/index.ts';
import { useSummary, useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { hasTime, visibleClock, wholeClock } from '../../state/tab.ts';
import { lengthOf } from '../../ui/canvas/axis.ts';
import { useLookahead } from '../../ui/canvas/use-lookahead.ts';
import {
  type ClockChart,
  concurrencyChart,
  counterChart,
  memoryChart,
  nodeHeapChart,
  pressureChart,
} from './charts.ts';

const PIXELS_A_PART = 2;
const STEPS_A_WIDTH = 8;

/** A time range, and how many points a series may have in it. Null asks for nothing. */
type Wanted = (TimeRange & { limit: number; margins?: boolean }) | null;

/**
 * A little more than is visible, on a grid that changes only every few frames of a zoom or a pan. That saves most
 * requests, and keeps averages from shimmering as the parts that they are taken over slide along.
 */
function wantedFor(visible: TimeRange, whole: TimeRange, pixels: number): Wanted {
  if (pixels === 0) return null;
  if (lengthOf(visible) >= lengthOf(whole)) return { ...visible, limit: pixels, margins: true };
  const step = 2 ** (Math.floor(Math.log2(lengthOf(visible)) * 4) / 4) / STEPS_A_WIDTH;
  const [first, last] = [Math.floor(visible.from / step) - 1, Math.ceil(visible.to / step) + 1];
  const pointsAStep = PIXELS_A_PART * Math.ceil(pixels / STEPS_A_WIDTH / PIXELS_A_PART);
  return { from: first * step, to: last * step, limit: (last - first) * pointsAStep, margins: true };
}

/** One point for all time. It tells whether a trace has a series, so that a zoom does not ask for one that it lacks. */
const ONE_POINT = { from: 0, to: Number.MAX_SAFE_INTEGER, limit: 1 };

/** Memory, the JavaScript heap if it was recorded, and pressure. Empty until they have all come. */
export function useSampledCharts(wanted: Wanted) {
  const summary = useSummary();
  const { answer: samples, asked, error } = useAnswer('samples', wanted);
  const { answer: onePoint } = useAnswer('processMemory', ONE_POINT);
  const isRecorded = onePoint?.time.length !== 0;
  const { answer: inRange } = useAnswer('processMemory', isRecorded ? wanted : null);
  const recorded = isRecorded ? inRange : onePoint;
  const charts = useMemo(() => {
    if (!samples || !recorded) return [];
    const all = [
      memoryChart(samples, recorded, summary),
      nodeHeapChart(recorded, summary),
      pressureChart(samples, summary),
    ];
    return all.filter((chart) => chart !== null);
  }, [samples, recorded, summary]);
  return { charts, samples, asked, error };
}

/** The sampled charts, plus concurrency and the trace's counters. */
function useCharts(wanted: Wanted): { charts: ClockChart[]; error: string | null } {
  const summary = useSummary();
  const { charts, samples, error } = useSampledCharts(wanted);
  const parts = wanted && hasTime(summary) ? Math.ceil(wanted.limit / PIXELS_A_PART) : 0;
  const request = wanted && parts > 0 ? { from: wanted.from, to: wanted.to, parts, rough: true } : null;
  const { answer: running, asked } = useAnswer('concurrency', request);
  const withWorkers = samples?.workers ? samples : null;
  const concurrency = useMemo(
    () => (running && asked ? [concurrencyChart(running, asked, withWorkers)] : []),
    [running, asked, withWorkers],
  );
  const hasCounters = !!useAnswer('counters', ONE_POINT).answer?.length;
  const { answer: series } = useAnswer('counters', hasCounters ? wanted : null);
  const counters = useMemo(() => series?.map(counterChart) ?? [], [series]);
  return { charts: useMemo(() => [...charts, ...concurrency, ...counters], [charts, concurrency, counters]), error };
}

/** The whole trace's charts are kept through a zoom: the minimap shows them, and they stand in until the closer ones come. */
export function useOverviewCharts(width: number) {
  const whole = useTab(wholeClock);
  const { pixels, ...ahead } = useLookahead(useTab(visibleClock), whole, width);
  const far = useCharts(wantedFor(whole, whole, width));
  const near = useCharts(lengthOf(ahead) < lengthOf(whole) ? wantedFor(ahead, whole, pixels) : null);
  const { charts } = near.charts.length >= far.charts.length ? near : far;
  return { charts, wholeCharts: far.charts, error: near.error ?? far.error };
}
