import './overview.css';
import { useRef } from 'react';
import { NO_NODE, ROOT_NODE, type TimeRange, type TraceSummary } from '../../../trace-store/protocol/index.ts';
import { activeTab, useSummary, useTab } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { MEMORY_VIEW, memoryState, showMemory } from '../../state/memory-state.ts';
import { setRange } from '../../state/navigation.ts';
import { visibleClock } from '../../state/tab.ts';
import { useDetails } from '../../state/use-details.ts';
import { useViewState } from '../../state/view-state.ts';
import { around, clamp, fractionOf, lengthOf, valueAt } from '../../ui/canvas/axis.ts';
import { type Point, useSurface } from '../../ui/canvas/surface.ts';
import { useSize } from '../../ui/canvas/use-size.ts';
import { Failure } from '../../ui/controls/placeholder.tsx';
import { formatClock } from '../../ui/text/clock.ts';
import { ChartRow, MissingRow } from './chart-row.tsx';
import { ClockMarks, placeOn, setCursor, sweepRange, useCursor } from './clock-marks.tsx';
import { Minimap } from './minimap.tsx';
import { DeathMarks, PhaseStrip, PhasesRow, phaseAt, togglePhase } from './phases.tsx';
import { Ruler } from './ruler.tsx';
import { useOverviewCharts } from './use-charts.ts';

const CURSOR_STEP = 0.02;
const DOUBLE_CLICK_MS = 350;
/** In pixels from the top, as in the style sheet. */
const PHASE_STRIP = { from: 22, to: 44 };

/** How high the overview is until the user drags its edge. Each kind has its own height in the settings. */
export function overviewPane({ build, samples }: TraceSummary, windowHeight: number): { name: string; size: number } {
  const share = (ofWindow: number, least: number, most: number) =>
    Math.round(clamp(windowHeight * ofWindow, least, most));
  if (build?.processes.length) return { name: 'build overview', size: share(0.3, 190, 560) };
  return samples > 0
    ? { name: 'overview', size: share(0.22, 160, 440) }
    : { name: 'short overview', size: share(0.12, 104, 180) };
}

function Heading({ visible, origin, zoomed }: { visible: TimeRange; origin: number; zoomed: boolean }) {
  const fraction = useCursor((cursor) => cursor.fraction);
  const at =
    fraction !== null && formatClock(valueAt(visible, fraction) - origin, lengthOf(visible) / 500, visible.to - origin);
  return <div className="overview-heading">{at ? `At ${at}` : zoomed ? 'Highest in view' : 'Highest'}</div>;
}

function SelectionShade({ visible }: { visible: TimeRange }) {
  const details = useDetails();
  const shown = useTab(({ place }) => place.selected !== NO_NODE && place.selected !== ROOT_NODE);
  if (!details || !shown || details.kind === 'root') return null;
  return <div className="selection-shade" style={placeOn(visible, { from: details.start, to: details.end })} />;
}

/** `y` counts from the top of the surface, which lies over all the charts. */
function isOnMemoryChart(surface: HTMLElement, y: number): boolean {
  const pointer = surface.getBoundingClientRect().top + y;
  const rows = surface.parentElement?.querySelectorAll('.overview-row:is(.memory, .node-heap)') ?? [];
  return Array.from(rows, (row) => row.getBoundingClientRect()).some(
    ({ top, bottom }) => pointer >= top && pointer < bottom,
  );
}

/** The moment that the Memory view shows. */
function MemoryMoment({ visible }: { visible: TimeRange }) {
  const { at } = useViewState(memoryState);
  const { build, peakResidentAt, peakMemoryAt } = useSummary();
  const isShown = useTab(({ place }) => place.view === MEMORY_VIEW && !place.range);
  const moment = at ?? (build?.processes.length ? peakResidentAt : peakMemoryAt);
  if (!isShown || moment === null) return null;
  return <div className="memory-moment" style={{ left: placeOn(visible, { from: moment, to: moment }).left }} />;
}

/** Arrows move the cursor, and with Shift mark a range from where it was. F fits the range. Enter shows the memory at the cursor. */
function press(event: KeyboardEvent): boolean {
  const range = activeTab()?.place.range;
  const { fraction } = useCursor.getState();
  if (event.key === 'Enter' && fraction !== null && activeTab()?.status.summary?.peakMemory != null) {
    showMemory({}, { at: valueAt(clockAxis.visible(), fraction) });
    return true;
  }
  if (event.key.toLowerCase() === 'f') {
    clockAxis.show(range ? around(clockAxis, range, 0.9) : clockAxis.whole());
    return true;
  }
  const step = { ArrowLeft: -CURSOR_STEP, ArrowRight: CURSOR_STEP }[event.key];
  if (!step) return false;
  const before = fraction ?? 0;
  const after = clamp(before + step, 0, 1);
  setCursor(after);
  if (!event.shiftKey) return true;
  const ends = range ? [range.from, range.to].map((time) => fractionOf(clockAxis.visible(), time)) : [];
  const held = ends.findIndex((end) => Math.abs(end - before) < 1e-6);
  sweepRange(held < 0 ? before : ends[1 - held], after, held < 0);
  return true;
}

export function Overview() {
  const { start, build } = useSummary();
  const visible = useTab(visibleClock);
  const zoomed = useTab((tab) => tab.place.clockZoom !== null || tab.followsEnd);
  const surface = useRef<HTMLDivElement>(null);
  const { width } = useSize(surface);
  const { charts, wholeCharts, error } = useOverviewCharts(width);
  const missing = charts.filter(({ lines }) => lines.length === 0);
  const opening = useRef<number>(undefined);
  const onClick = ({ y, fraction }: Point) => {
    clearTimeout(opening.current);
    const phase = build && y >= PHASE_STRIP.from && y < PHASE_STRIP.to && phaseAt(build, valueAt(visible, fraction));
    if (phase) return togglePhase(phase);
    if (!isOnMemoryChart(surface.current as HTMLElement, y)) return;
    // A double click only clears the range, so with one marked, the view waits to see whether a second click comes.
    const open = () => showMemory({}, { at: valueAt(visible, fraction) });
    opening.current = window.setTimeout(open, activeTab()?.place.range ? DOUBLE_CLICK_MS : 0);
  };
  const onDoubleClick = () => {
    clearTimeout(opening.current);
    setRange(null);
  };
  useSurface(surface, {
    axis: clockAxis,
    onSweep: sweepRange,
    onHover: (point) => setCursor(point?.fraction ?? null),
    onClick,
    onDoubleClick,
    onKey: press,
  });
  return (
    <section className="overview" aria-label="Overview">
      {zoomed && <Minimap visible={visible} charts={wholeCharts} />}
      <div className="overview-content">
        <Heading visible={visible} origin={start} zoomed={zoomed} />
        <Ruler visible={visible} origin={start} />
        {!!build?.phases.length && <PhasesRow build={build} visible={visible} />}
        {charts.map(
          (chart) =>
            chart.lines.length > 0 && <ChartRow key={chart.kind + chart.name} chart={chart} visible={visible} />,
        )}
        {missing.length > 0 && <MissingRow charts={missing} />}
        <div
          className="surface"
          ref={surface}
          role="application"
          aria-label="Time. Drag, or hold Shift and press the arrow keys, to mark a range."
          // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the keys that zoom and mark a range
          tabIndex={0}
          onBlur={(event) => event.currentTarget.matches(':hover') || setCursor(null)}
        >
          {!!build?.phases.length && <PhaseStrip build={build} visible={visible} />}
          <SelectionShade visible={visible} />
          <ClockMarks />
          <MemoryMoment visible={visible} />
          {build && <DeathMarks build={build} visible={visible} />}
        </div>
      </div>
      {error && <Failure title="Could not read the samples" text={error} />}
    </section>
  );
}
