import { useMemo } from 'react';
import {
  type CounterSeries,
  formatBytes,
  formatNumber,
  RESIDENT_COUNTER,
  type SampleSeries,
  type TimeRange,
} from '../../../trace-store/protocol/index.ts';
import { useSummary, useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { hasTime, wholeClock } from '../../state/tab.ts';
import { valueAt, withMargins } from '../../ui/canvas/axis.ts';
import { type Line, memoryLines, PRESSURE_SCALE, pressureLines, scaleTop } from '../../ui/charts/lines.ts';

export interface OverviewChart {
  name: string;
  /** Null until the first answer; empty if the trace does not record it. */
  lines: Line[] | null;
  top: number;
  /** Its share of the height. */
  weight: number;
}

const PIXELS_A_PART = 2;

function concurrencyLine(parts: Float64Array, range: TimeRange): Line {
  // One more point than parts closes the last step.
  const time = Float64Array.from({ length: parts.length + 1 }, (_, index) => valueAt(range, index / parts.length));
  const value = time.map((_, index) => parts[Math.min(index, parts.length - 1)]);
  return { name: 'Concurrency', time, value, colour: 'concurrency', format: (one) => one.toFixed(1), stepped: true };
}

const chart = (name: string, weight: number, lines: Line[] | null, top = scaleTop(lines ?? [])): OverviewChart => ({
  name,
  weight,
  lines,
  top,
});

function concurrencyChart(running: Line | null, samples: SampleSeries | null): OverviewChart {
  const lines = running && [running];
  if (samples?.workers) {
    const { time, workers: value } = samples;
    lines?.push({ name: 'Workers', time, value, colour: 'muted', format: formatNumber, dashed: true, stepped: true });
  }
  return chart('Concurrency', 2, lines, Math.ceil(scaleTop(lines ?? []) - 1e-6));
}

const counterChart = (counter: CounterSeries): OverviewChart =>
  chart(counter.name, 2, [{ ...counter, colour: 'footprint', format: formatNumber, stepped: true }]);

const residentLines = (counter: CounterSeries | undefined): Line[] =>
  counter ? [{ ...counter, colour: 'muted', format: formatBytes, dashed: true }] : [];

/** Every series on the wall clock, as fine as `pixels` can show. */
export function useCharts(visible: TimeRange, pixels: number): { charts: OverviewChart[]; error: string | null } {
  const summary = useSummary();
  const { pixels: limit, ...range } = withMargins(visible, useTab(wholeClock), pixels);
  const request = pixels > 0 ? { ...range, limit, margins: true } : null;
  const { answer: samples, error } = useAnswer('samples', request);
  const { answer: counters } = useAnswer('counters', request);
  const parts = Math.ceil(limit / PIXELS_A_PART);
  const { answer: running, asked } = useAnswer('concurrency', request && hasTime(summary) ? { ...range, parts } : null);

  const resident = counters?.find(({ name }) => summary.format === 'turbopack' && name === RESIDENT_COUNTER);

  // Apart, so that one answer redraws only its own charts.
  const sampled = useMemo(
    () => [
      chart('Memory', 3, samples && [...memoryLines(samples, summary), ...residentLines(resident)]),
      chart('Pressure', 2, samples && pressureLines(samples), PRESSURE_SCALE),
    ],
    [samples, summary, resident],
  );
  const withWorkers = samples?.workers ? samples : null;
  const concurrency = useMemo(
    () => concurrencyChart(running && asked && concurrencyLine(running, asked), withWorkers),
    [running, asked, withWorkers],
  );
  const counted = useMemo(
    () => (counters ?? []).filter((one) => one !== resident).map(counterChart),
    [counters, resident],
  );
  return { charts: [...sampled, ...(hasTime(summary) ? [concurrency] : []), ...counted], error };
}
