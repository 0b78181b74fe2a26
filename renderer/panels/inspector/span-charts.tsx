import { useMemo, useState } from 'react';
import type { TimeRange } from '../../../trace-store/protocol/index.ts';
import { useSummary } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { valueAt } from '../../ui/canvas/axis.ts';
import { Chart, Legend } from '../../ui/charts/chart.tsx';
import {
  highest,
  type Line,
  memoryLines,
  PRESSURE_SCALE,
  pressureLines,
  readAt,
  scaleTop,
} from '../../ui/charts/lines.ts';
import { Section } from '../../ui/controls/controls.tsx';
import { formatClock } from '../../ui/text/clock.ts';

const SAMPLES_A_SPAN = 200;

/** The whole process's memory and pressure while a span lasted. */
export function SpanCharts(span: TimeRange) {
  const summary = useSummary();
  const { answer, asked: range } = useAnswer('samples', { ...span, limit: SAMPLES_A_SPAN });
  const [cursor, setCursor] = useState<number | null>(null);
  const memory = useMemo(() => (answer ? memoryLines(answer, summary) : []), [answer, summary]);
  const pressure = useMemo(() => (answer ? pressureLines(answer) : []), [answer]);
  if (!answer || !range) return null;
  if (answer.time.length === 0 || range.to <= range.from) {
    return (
      <Section title="The process meanwhile">
        <p className="muted">No memory sample fell within it.</p>
      </Section>
    );
  }

  const at = cursor === null ? null : valueAt(range, cursor);
  const chart = (name: string, lines: Line[], top: number) =>
    lines.length === 0 ? (
      <p className="footnote muted">{name} is not recorded in this trace.</p>
    ) : (
      <>
        <div className="span-legends">
          {lines.map((line) => (
            <Legend key={line.name} line={line} value={at === null ? highest(line) : readAt(line, at)} />
          ))}
        </div>
        <div
          className="span-chart"
          onPointerMove={({ clientX, currentTarget }) => {
            const { left, width } = currentTarget.getBoundingClientRect();
            setCursor(Math.min(1, (clientX - left) / width));
          }}
          onPointerLeave={() => setCursor(null)}
        >
          <Chart name={name} lines={lines} range={range} top={top} />
          <span className="chart-top">{lines[0].format(top)}</span>
          {cursor !== null && <div className="clock-cursor" style={{ left: `${cursor * 100}%` }} />}
        </div>
      </>
    );
  const aside = at === null ? 'Highest' : `At ${formatClock(at - summary.start, (range.to - range.from) / 200)}`;
  return (
    <Section title="The process meanwhile" aside={aside}>
      {chart('Memory', memory, scaleTop(memory))}
      {chart('Pressure', pressure, PRESSURE_SCALE)}
    </Section>
  );
}
