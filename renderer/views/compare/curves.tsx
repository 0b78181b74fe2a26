// The memory and the pressure of two traces on one clock, each counted from its own first span.
import { useMemo, useState } from 'react';
import {
  formatBytes,
  formatNumber,
  type SampleSeries,
  type TraceSummary,
} from '../../../trace-store/protocol/index.ts';
import { Ruler } from '../../panels/overview/ruler.tsx';
import { useAnswer } from '../../state/client/use-answer.ts';
import { type Tab, wholeClock } from '../../state/tab.ts';
import { clamp, valueAt } from '../../ui/canvas/axis.ts';
import { Chart, Legend } from '../../ui/charts/chart.tsx';
import { highest, type Line, PRESSURE_SCALE, readAt, scaleTop } from '../../ui/charts/lines.ts';
import { Failure } from '../../ui/controls/placeholder.tsx';
import { formatClock } from '../../ui/text/clock.ts';
import type { Side } from './merged-tree.ts';

const SAMPLES = 2000;
/** On the whole scale two low curves would be one line. */
const LEAST_PRESSURE_SCALE = 25;
const SERIES = {
  memory: { title: 'Memory', format: formatBytes },
  pressure: { title: 'Pressure', format: formatNumber },
};
type Series = keyof typeof SERIES;

function useSamples(tab: Tab) {
  const { answer, error } = useAnswer('samples', { ...wholeClock(tab), limit: SAMPLES }, tab.id);
  const { start, memoryKind } = tab.status.summary as TraceSummary;
  const samples = useMemo(() => answer && { ...answer, time: answer.time.map((at) => at - start) }, [answer, start]);
  return { samples, memoryKind, error };
}

function lineOf(samples: SampleSeries | null, series: Series, side: Side, what: string): Line[] {
  const value = samples?.[series];
  if (!value) return [];
  const look = side === 'before' ? ({ colour: 'text', dashed: true } as const) : { colour: series };
  return [{ name: `${what} ${side}`, time: samples.time, value, format: SERIES[series].format, ...look }];
}

export function Curves({ before, after }: Record<Side, Tab>) {
  const was = useSamples(before);
  const now = useSamples(after);
  const [cursor, setCursor] = useState<number | null>(null);
  const range = { from: 0, to: Math.max(...[before, after].map(wholeClock).map(({ from, to }) => to - from)) };
  const charts = useMemo(() => {
    const nameOf = (series: Series, kind: string) =>
      series === 'pressure' ? 'Pressure' : kind === 'heap' ? 'Heap' : 'Resident';
    return (['memory', 'pressure'] as const).map((series) => ({
      series,
      lines: [
        ...lineOf(was.samples, series, 'before', nameOf(series, was.memoryKind)),
        ...lineOf(now.samples, series, 'after', nameOf(series, now.memoryKind)),
      ],
    }));
  }, [was.samples, was.memoryKind, now.samples, now.memoryKind]);

  const at = cursor === null ? null : valueAt(range, cursor);
  // The shorter trace has no value after its end.
  const reading = (line: Line) =>
    at === null ? highest(line) : at > (line.time.at(-1) ?? 0) ? Number.NaN : readAt(line, at);
  const error = was.error ?? now.error;
  return (
    <section className="overview curves" aria-label="Memory and pressure">
      <div className="overview-content">
        <div className="overview-heading">
          {at === null ? 'Highest' : `At ${formatClock(at, range.to / 500, range.to)}`}
        </div>
        <Ruler visible={range} origin={0} />
        {charts.map(({ series, lines }) => {
          const { title } = SERIES[series];
          const absent = lines.length === 0;
          const top =
            series === 'pressure' ? clamp(scaleTop(lines), LEAST_PRESSURE_SCALE, PRESSURE_SCALE) : scaleTop(lines);
          return (
            <div key={series} className={absent ? 'overview-row absent' : `overview-row ${series}`}>
              <div className="readings">
                <div className="readings-lines">
                  {absent && <div className="legend absent">{title}</div>}
                  {lines.map((line) => (
                    <Legend key={line.name} line={line} value={reading(line)} />
                  ))}
                </div>
                <div className="readings-scale">
                  <span className="chart-top" title="The top of the scale">
                    {lines[0]?.format(top)}
                  </span>
                </div>
              </div>
              {!absent && <Chart name={title} lines={lines} range={range} top={top} />}
              {absent && was.samples && now.samples && (
                <span className="not-recorded">Not recorded in either trace</span>
              )}
            </div>
          );
        })}
        <div
          className="surface"
          onPointerMove={({ clientX, currentTarget }) => {
            const { left, width } = currentTarget.getBoundingClientRect();
            setCursor(clamp((clientX - left) / width, 0, 1));
          }}
          onPointerLeave={() => setCursor(null)}
        >
          {cursor !== null && <div className="clock-cursor" style={{ left: `${cursor * 100}%` }} />}
        </div>
      </div>
      {error && <Failure title="Could not read the samples" text={error} />}
    </section>
  );
}
