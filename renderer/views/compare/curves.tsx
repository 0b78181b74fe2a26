// The memory and the pressure of two traces on one clock, each counted from its own first span.
import { useMemo, useState } from 'react';
import { leadingMemory } from '../../../diagnosis/words/index.ts';
import { formatBytes, formatNumber, type TraceSummary } from '../../../trace-store/protocol/index.ts';
import { memoryNotes, pressureNotes } from '../../panels/overview/chart-notes.ts';
import { Ruler } from '../../panels/overview/ruler.tsx';
import { useAnswer } from '../../state/client/use-answer.ts';
import { type Tab, wholeClock } from '../../state/tab.ts';
import { clamp, valueAt } from '../../ui/canvas/axis.ts';
import { Chart, Legend } from '../../ui/charts/chart.tsx';
import { ChartHelp } from '../../ui/charts/chart-help.tsx';
import { highest, type Line, pressureTop, readAt, scaleTop } from '../../ui/charts/lines.ts';
import { Failure } from '../../ui/controls/placeholder.tsx';
import { formatClock } from '../../ui/text/clock.ts';
import type { Side } from './merged-tree.ts';
import { compareState } from './state.ts';

const SAMPLES = 2000;
const SERIES = {
  memory: { title: 'Memory', format: formatBytes },
  pressure: { title: 'Pressure', format: formatNumber },
};
type Series = keyof typeof SERIES;

/** A line for each series that the trace records; null until it has answered. */
function useLines(tab: Tab, side: Side) {
  const request = { ...wholeClock(tab), limit: SAMPLES };
  const { answer: samples, error } = useAnswer('samples', request, tab.id);
  const { answer: processes } = useAnswer('processMemory', request, tab.id);
  const summary = tab.status.summary as TraceSummary;
  const lines = useMemo(() => {
    if (!samples || !processes) return null;
    const lineOf = (series: Series, { name, time, value }: ReturnType<typeof leadingMemory>): Line[] => {
      const look = side === 'before' ? ({ colour: 'text', dashed: true } as const) : { colour: series };
      const sinceStart = time.map((at) => at - summary.start);
      return value
        ? [{ name: `${name} ${side}`, time: sinceStart, value, format: SERIES[series].format, ...look }]
        : [];
    };
    const memory = leadingMemory(samples, processes, summary);
    return {
      memoryName: memory.name,
      memory: lineOf('memory', memory),
      pressure: lineOf('pressure', { name: 'Pressure', time: samples.time, value: samples.pressure }),
    };
  }, [samples, processes, summary, side]);
  return { lines, error };
}

export function Curves({ before, after }: Record<Side, Tab>) {
  const was = useLines(before, 'before');
  const now = useLines(after, 'after');
  const [cursor, setCursor] = useState<number | null>(null);
  const range = { from: 0, to: Math.max(...[before, after].map(wholeClock).map(({ from, to }) => to - from)) };
  const charts = useMemo(
    () =>
      (['memory', 'pressure'] as const).map((series) => ({
        series,
        lines: [...(was.lines?.[series] ?? []), ...(now.lines?.[series] ?? [])],
      })),
    [was.lines, now.lines],
  );

  const at = cursor === null ? null : valueAt(range, cursor);
  // The shorter trace has no value after its end.
  const reading = (line: Line) =>
    at === null ? highest(line) : at > (line.time.at(-1) ?? 0) ? Number.NaN : readAt(line, at);
  const summary = after.status.summary as TraceSummary;
  const memoryNames = [...new Set([was, now].flatMap(({ lines }) => lines?.memoryName ?? []))];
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
            series === 'pressure'
              ? pressureTop(Math.max(0, ...lines.map((line) => highest(line) || 0)))
              : scaleTop(lines);
          const notes =
            series === 'pressure' ? pressureNotes(summary) : memoryNotes({ ...summary, build: null }, memoryNames);
          return (
            <div key={series} className={absent ? 'overview-row absent' : `overview-row ${series}`}>
              <div className="readings">
                <div className="readings-lines">
                  {absent && <div className="legend absent">{title}</div>}
                  {lines.map((line) => (
                    <Legend key={line.name} line={line} value={reading(line)} />
                  ))}
                </div>
                {!absent && <ChartHelp name={title} notes={notes} />}
                <div className="readings-scale">
                  <span className="chart-top" title="The top of the scale">
                    {lines[0]?.format(top)}
                  </span>
                </div>
              </div>
              {!absent && <Chart name={title} lines={lines} range={range} top={top} />}
              {absent && was.lines && now.lines && <span className="not-recorded">Not recorded in either trace</span>}
            </div>
          );
        })}
        <div
          className="surface"
          onPointerUp={() => at !== null && compareState.change({ part: 'holders', memoryAtUs: at })}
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
