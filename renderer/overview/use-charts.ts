import { useMemo } from 'react';
import type { TimeRange } from '../../trace-store/protocol.ts';
import { valueAt, withMargins } from '../canvas/axis.ts';
import { formatPlain, type Line, memoryLines, PRESSURE_SCALE, pressureLines, scaleTop } from '../charts/lines.ts';
import { useAnswer } from '../client/use-answer.ts';
import { useSummary, useTab } from '../state/app-state.ts';
import { hasTime, wholeClock } from '../state/tab.ts';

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

/** Every series on the wall clock, as fine as `pixels` can show. */
export function useCharts(visible: TimeRange, pixels: number): { charts: OverviewChart[]; error: string | null } {
  const summary = useSummary();
  const { pixels: limit, ...range } = withMargins(visible, useTab(wholeClock), pixels);
  const request = pixels > 0 ? { ...range, limit, margins: true } : null;
  const { answer: samples, error } = useAnswer('samples', request);
  const { answer: counters } = useAnswer('counters', request);
  const parts = Math.ceil(limit / PIXELS_A_PART);
  const { answer: running, asked } = useAnswer('concurrency', request && hasTime(summary) ? { ...range, parts } : null);

  const charts = useMemo(() => {
    const chart = (name: string, weight: number, lines: Line[] | null, top = scaleTop(lines ?? [])) => ({
      name,
      weight,
      lines,
      top,
    });
    const concurrency = running && asked && [concurrencyLine(running, asked)];
    if (concurrency && samples?.workers) {
      const { time, workers: value } = samples;
      concurrency.push({
        name: 'Workers',
        time,
        value,
        colour: 'muted',
        format: formatPlain,
        dashed: true,
        stepped: true,
      });
    }
    return [
      chart('Memory', 3, samples && memoryLines(samples, summary)),
      chart('Pressure', 2, samples && pressureLines(samples), PRESSURE_SCALE),
      ...(hasTime(summary)
        ? [chart('Concurrency', 2, concurrency, Math.ceil(scaleTop(concurrency ?? []) - 1e-6))]
        : []),
      ...(counters ?? []).map((counter) =>
        chart(counter.name, 2, [{ ...counter, colour: 'footprint', format: formatPlain, stepped: true }]),
      ),
    ];
  }, [samples, counters, running, asked, summary]);
  return { charts, error };
}
