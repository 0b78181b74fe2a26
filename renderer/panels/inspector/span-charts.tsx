import { Fragment, useState } from 'react';
import type { TimeRange } from '../../../trace-store/protocol/index.ts';
import { useSummary } from '../../state/app-state.ts';
import { valueAt } from '../../ui/canvas/axis.ts';
import { Chart, Legend } from '../../ui/charts/chart.tsx';
import { ChartHelp } from '../../ui/charts/chart-help.tsx';
import { highest, readAt } from '../../ui/charts/lines.ts';
import { Section } from '../../ui/controls/controls.tsx';
import { formatClock } from '../../ui/text/clock.ts';
import { recordingCommand } from '../overview/chart-notes.ts';
import type { ClockChart } from '../overview/charts.ts';
import { useSampledCharts } from '../overview/use-charts.ts';

const SAMPLES_A_SPAN = 200;

/** Memory and pressure while a span lasted. They are the whole process's or build's, not the span's. */
export function SpanCharts(span: TimeRange) {
  const summary = useSummary();
  const { charts, samples, asked: range } = useSampledCharts({ ...span, limit: SAMPLES_A_SPAN });
  const [cursor, setCursor] = useState<number | null>(null);
  if (!samples || !range || charts.length === 0) return null;
  const title = summary.build?.processes.length ? 'The build meanwhile' : 'The process meanwhile';
  if (samples.time.length === 0 || range.to <= range.from) {
    return (
      <Section title={title}>
        <p className="muted">No memory sample was taken while it ran.</p>
      </Section>
    );
  }

  const at = cursor === null ? null : valueAt(range, cursor);
  const show = ({ name, lines, top, limit, notes }: ClockChart) =>
    lines.length === 0 ? (
      <p key={name} className="footnote muted">
        {name} is not recorded in this trace. To record it, run {recordingCommand(summary)}.
      </p>
    ) : (
      <Fragment key={name}>
        <div className="span-legends">
          {lines.map((line) => (
            <Legend key={line.name} line={line} value={at === null ? highest(line) : readAt(line, at)} />
          ))}
          <ChartHelp name={name} notes={notes} />
        </div>
        <div
          className="span-chart"
          onPointerMove={({ clientX, currentTarget }) => {
            const { left, width } = currentTarget.getBoundingClientRect();
            setCursor(Math.min(1, (clientX - left) / width));
          }}
          onPointerLeave={() => setCursor(null)}
        >
          <Chart name={name} lines={lines} range={range} top={top} limit={limit} />
          <span className="chart-top">{lines[0].format(top)}</span>
          {cursor !== null && <div className="clock-cursor" style={{ left: `${cursor * 100}%` }} />}
        </div>
      </Fragment>
    );
  const aside = at === null ? 'Highest' : `At ${formatClock(at - summary.start, (range.to - range.from) / 200)}`;
  return (
    <Section title={title} aside={aside}>
      {charts.map(show)}
    </Section>
  );
}
