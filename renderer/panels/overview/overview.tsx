import './overview.css';
import { Minimize2 } from 'lucide-react';
import { useRef } from 'react';
import { NO_NODE, ROOT_NODE, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { activeTab, useSummary, useTab } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { setRange } from '../../state/navigation.ts';
import { visibleClock } from '../../state/tab.ts';
import { useDetails } from '../../state/use-details.ts';
import { around, clamp, fractionOf, lengthOf, valueAt } from '../../ui/canvas/axis.ts';
import { useSurface } from '../../ui/canvas/surface.ts';
import { useSize } from '../../ui/canvas/use-size.ts';
import { Chart, Legend } from '../../ui/charts/chart.tsx';
import { highest, readAt } from '../../ui/charts/lines.ts';
import { IconButton } from '../../ui/controls/controls.tsx';
import { Failure } from '../../ui/controls/placeholder.tsx';
import { formatClock } from '../../ui/text/clock.ts';
import { ClockMarks, placeOn, setCursor, sweepRange, useCursor } from './clock-marks.tsx';
import { zoomToPeak } from './peaks.ts';
import { Ruler } from './ruler.tsx';
import { type OverviewChart, useCharts } from './use-charts.ts';

const CURSOR_STEP = 0.02;
const PEAKS = {
  Memory: { series: 'memory', highest: 'peakMemory', keys: 'M' },
  Pressure: { series: 'pressure', highest: 'maxPressure', keys: 'P' },
} as const;

/** The values at the cursor; without one, the highest in sight. */
function Readings({ chart, visible, builtIn }: { chart: OverviewChart; visible: TimeRange; builtIn: boolean }) {
  const fraction = useCursor((cursor) => cursor.fraction);
  const summary = useSummary();
  const peak = builtIn ? PEAKS[chart.name as keyof typeof PEAKS] : undefined;
  return (
    <div className="readings">
      <div className="readings-lines">
        {chart.lines?.length ? (
          chart.lines.map((line) => {
            const value =
              fraction === null ? highest(line, visible.from, visible.to) : readAt(line, valueAt(visible, fraction));
            return <Legend key={line.name} line={line} value={value} />;
          })
        ) : (
          <div className="legend absent">{chart.name}</div>
        )}
      </div>
      <div className="readings-scale">
        <span className="chart-top" title="The top of the scale">
          {chart.lines?.[0]?.format(chart.top)}
        </span>
        {peak && !!summary[peak.highest] && (
          <button
            type="button"
            aria-label={`Zoom to the ${peak.series} peak`}
            title={`Zoom to the ${peak.series} peak, and count only the climb to it (${peak.keys})`}
            onClick={() => zoomToPeak(peak.series)}
          >
            Peak
          </button>
        )}
      </div>
    </div>
  );
}

function Heading({ visible, origin }: { visible: TimeRange; origin: number }) {
  const fraction = useCursor((cursor) => cursor.fraction);
  const zoomed = useTab((tab) => tab.place.clockZoom !== null || tab.followsEnd);
  const at =
    fraction !== null && formatClock(valueAt(visible, fraction) - origin, lengthOf(visible) / 500, visible.to - origin);
  return (
    <div className="overview-heading">
      <span className="clipped">{at ? `At ${at}` : zoomed ? 'Highest in view' : 'Highest'}</span>
      {zoomed && (
        <IconButton icon={Minimize2} label="Show the whole clock" onClick={() => clockAxis.show(clockAxis.whole())} />
      )}
    </div>
  );
}

function SelectionShade({ visible }: { visible: TimeRange }) {
  const details = useDetails();
  const shown = useTab(({ place }) => place.selected !== NO_NODE && place.selected !== ROOT_NODE);
  if (!details || !shown || details.kind === 'root') return null;
  return <div className="selection-shade" style={placeOn(visible, { from: details.start, to: details.end })} />;
}

/** Arrows move the cursor, and with Shift mark a range from where it was. F fits the range. */
function press(event: KeyboardEvent): boolean {
  const range = activeTab()?.place.range;
  if (event.key.toLowerCase() === 'f') {
    clockAxis.show(range ? around(clockAxis, range, 0.9) : clockAxis.whole());
    return true;
  }
  const step = { ArrowLeft: -CURSOR_STEP, ArrowRight: CURSOR_STEP }[event.key];
  if (!step) return false;
  const before = useCursor.getState().fraction ?? 0;
  const after = clamp(before + step, 0, 1);
  setCursor(after);
  if (!event.shiftKey) return true;
  const ends = range ? [range.from, range.to].map((time) => fractionOf(clockAxis.visible(), time)) : [];
  const held = ends.findIndex((end) => Math.abs(end - before) < 1e-6);
  sweepRange(held < 0 ? before : ends[1 - held], after, held < 0);
  return true;
}

export function Overview() {
  const { start } = useSummary();
  const visible = useTab(visibleClock);
  const surface = useRef<HTMLDivElement>(null);
  const { charts, error } = useCharts(visible, useSize(surface).width);
  useSurface(surface, {
    axis: clockAxis,
    onSweep: sweepRange,
    onHover: (point) => setCursor(point?.fraction ?? null),
    onDoubleClick: () => setRange(null),
    onKey: press,
  });
  return (
    <section className="overview" aria-label="Overview">
      <div className="overview-content">
        <Heading visible={visible} origin={start} />
        <Ruler visible={visible} origin={start} />
        {charts.map((chart, index) => {
          const absent = chart.lines?.length === 0;
          return (
            <div
              // biome-ignore lint/suspicious/noArrayIndexKey: a counter may have any name, a built-in chart's too
              key={index}
              className={absent ? 'overview-row absent' : 'overview-row'}
              style={{ flexGrow: absent ? 0 : chart.weight }}
            >
              <Readings chart={chart} visible={visible} builtIn={index < 2} />
              {absent && <span className="not-recorded">Not recorded in this trace</span>}
              {chart.lines && !absent && (
                <Chart name={chart.name} lines={chart.lines} range={visible} top={chart.top} />
              )}
            </div>
          );
        })}
        <div
          className="surface"
          ref={surface}
          role="application"
          aria-label="Time. Drag, or hold Shift and press the arrow keys, to mark a range."
          // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the keys that zoom and mark a range
          tabIndex={0}
          onBlur={(event) => event.currentTarget.matches(':hover') || setCursor(null)}
        >
          <SelectionShade visible={visible} />
          <ClockMarks />
        </div>
      </div>
      {error && <Failure title="Could not read the samples" text={error} />}
    </section>
  );
}
