// One chart of the overview, with its readings.
import type { CSSProperties } from 'react';
import { formatBytes, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { useSummary, useTab } from '../../state/app-state.ts';
import { MEMORY_VIEW, showMemory } from '../../state/memory-state.ts';
import { valueAt } from '../../ui/canvas/axis.ts';
import { Chart, Legend } from '../../ui/charts/chart.tsx';
import { ChartHelp } from '../../ui/charts/chart-help.tsx';
import { highest, type Line, readAt } from '../../ui/charts/lines.ts';
import { recordingCommand } from './chart-notes.ts';
import type { ClockChart } from './charts.ts';
import { useCursor } from './clock-marks.tsx';
import { zoomToPeak } from './peaks.ts';

interface RowProps {
  chart: ClockChart;
  visible: TimeRange;
}

function PeakButton({ kind }: Pick<ClockChart, 'kind'>) {
  const { maxPressure } = useSummary();
  if (kind !== 'memory' && (kind !== 'pressure' || !maxPressure)) return null;
  const [text, label, title] =
    kind === 'memory'
      ? ['Largest rise', 'Zoom to the largest rise in memory', 'and count only that time (M)']
      : ['Peak', 'Zoom to the pressure peak', 'and count only the climb to it (P)'];
  return (
    <button type="button" aria-label={label} title={`${label}, ${title}`} onClick={() => zoomToPeak(kind)}>
      {text}
    </button>
  );
}

/** A drag marks a range for whichever view is open, so this leads on to the Memory view. */
function GrowthButton() {
  const range = useTab(({ place }) => (place.view === MEMORY_VIEW ? null : place.range));
  return (
    range && (
      <button type="button" onClick={() => showMemory({ range })}>
        What grew
      </button>
    )
  );
}

/** The values at the cursor; without one, the highest in sight. */
function Readings({ chart: { kind, name, lines, top, notes, roles, limit }, visible }: RowProps) {
  const fraction = useCursor((cursor) => cursor.fraction);
  const read = (line: Line) =>
    fraction === null ? highest(line, visible.from, visible.to) : readAt(line, valueAt(visible, fraction));
  const limitKey = limit !== undefined && (
    <div
      className={limit <= top ? 'legend limit-key' : 'legend limit-key unseen'}
      title={limit <= top ? undefined : 'Far above this chart'}
    >
      <span className="legend-line" />
      Limit <span className="legend-value">{formatBytes(limit)}</span>
    </div>
  );
  return (
    <div className="readings">
      <div className="readings-lines">
        {lines.map((line) => (
          <Legend key={line.name} line={line} value={read(line)} />
        ))}
        {kind === 'memory' && limitKey}
      </div>
      <ChartHelp name={name} notes={notes} />
      <div className="readings-scale">
        <span className="chart-top" title="The top of the scale">
          {lines[0].format(top)}
        </span>
        <PeakButton kind={kind} />
        {kind === 'memory' && <GrowthButton />}
        {kind !== 'memory' && limitKey}
        {roles?.map((role) => (
          <span key={role.name} className="role-key">
            <span className="swatch" style={{ '--hue': role.hue } as CSSProperties} />
            {role.name}
            {role.count > 1 && ` ×${role.count}`} <b>{read(role) > 0 ? formatBytes(read(role)) : '–'}</b>
          </span>
        ))}
      </div>
    </div>
  );
}

export function ChartRow({ chart, visible }: RowProps) {
  const { kind, name, lines, layers, top, limit } = chart;
  return (
    <div className={`overview-row ${kind}`}>
      <Readings chart={chart} visible={visible} />
      <Chart name={name} lines={lines} layers={layers} range={visible} top={top} limit={limit} />
    </div>
  );
}

/** One line for all the charts that the trace has nothing for. */
export function MissingRow({ charts }: { charts: ClockChart[] }) {
  const command = recordingCommand(useSummary());
  return (
    <div className="overview-row absent">
      <div className="readings">
        <div className="legend absent">{charts.map(({ name }) => name).join(', ')}</div>
      </div>
      <span className="not-recorded clipped">
        Not recorded in this trace. To record {charts.length > 1 ? 'them' : 'it'}, run{' '}
        <code data-copy={command}>{command}</code>
      </span>
    </div>
  );
}
