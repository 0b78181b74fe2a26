// The whole trace in small, with a frame around what is in view. It is shown while the clock is zoomed.
import { Minimize2 } from 'lucide-react';
import { type KeyboardEvent, memo, type PointerEvent, useRef } from 'react';
import type { TimeRange } from '../../../trace-store/protocol/index.ts';
import { useSummary, useTab } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { wholeClock } from '../../state/tab.ts';
import { around, clamp, fractionOf, lengthOf, panBy, valueAt } from '../../ui/canvas/axis.ts';
import { useSize } from '../../ui/canvas/use-size.ts';
import { Chart } from '../../ui/charts/chart.tsx';
import { scaleTop } from '../../ui/charts/lines.ts';
import { IconButton } from '../../ui/controls/controls.tsx';
import { formatRange } from '../../ui/text/clock.ts';
import type { ClockChart } from './charts.ts';
import { MiniStacks } from './mini-stacks.tsx';
import { MinimapFrame } from './minimap-frame.tsx';

const EDGE_PIXELS = 5;
const KEY_STEPS: Record<string, number> = { ArrowLeft: -0.25, ArrowRight: 0.25, Home: -1e12, End: 1e12 };

/** Which part of the frame is at `time`. An edge counts if it is within `reach`. */
function gripAt(time: number, reach: number): 'from' | 'to' | 'inside' | 'outside' {
  const frame = clockAxis.visible();
  if (time < frame.from - reach || time > frame.to + reach) return 'outside';
  const edge = (['from', 'to'] as const).find((end) => Math.abs(time - frame[end]) <= reach);
  return edge && lengthOf(frame) > 3 * reach ? edge : 'inside';
}

/** Starts a drag at `time`, and returns a function from the pointer's current time to the new visible range. */
function dragFrom(time: number, reach: number): (time: number) => TimeRange {
  const before = clockAxis.visible();
  const [whole, { narrowest }] = [clockAxis.whole(), clockAxis];
  const grip = gripAt(time, reach);
  if (grip === 'from') return (now) => ({ from: clamp(now, whole.from, before.to - narrowest), to: before.to });
  if (grip === 'to') return (now) => ({ from: before.from, to: clamp(now, before.from + narrowest, whole.to) });
  const held = grip === 'inside' ? time : valueAt(before, 0.5);
  return (now) => around(clockAxis, { from: before.from + now - held, to: before.to + now - held }, 1);
}

/** Memory's and concurrency's solid lines, each on a scale of its own. They are not drawn again as the frame moves. */
const MiniCharts = memo(({ range, charts }: { range: TimeRange; charts: ClockChart[] }) => {
  return charts.map(({ kind, name, lines: all }) => {
    const lines = all.length > 1 ? all.filter(({ dashed }) => !dashed) : all;
    const isShown = (kind === 'memory' || kind === 'concurrency') && lines.length > 0;
    return isShown && <Chart key={kind} name={name} lines={lines} range={range} top={scaleTop(lines)} />;
  });
});

/** `charts` are those of the whole trace. */
export function Minimap({ visible, charts }: { visible: TimeRange; charts: ClockChart[] }) {
  const { start, threads, samples } = useSummary();
  const whole = useTab(wholeClock);
  const range = useTab((tab) => tab.place.range);
  const map = useRef<HTMLDivElement>(null);
  const drag = useRef<ReturnType<typeof dragFrom> | null>(null);
  const { width } = useSize(map);

  const timeOf = ({ clientX, currentTarget }: PointerEvent) =>
    valueAt(whole, (clientX - currentTarget.getBoundingClientRect().left) / width);
  const reach = (EDGE_PIXELS * lengthOf(whole)) / width;
  const move = (event: PointerEvent<HTMLElement>) => {
    if (drag.current) clockAxis.show(drag.current(timeOf(event)), 'move');
    else event.currentTarget.dataset.grip = gripAt(timeOf(event), reach);
  };
  const press = (event: PointerEvent<HTMLElement>) => {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    drag.current = dragFrom(timeOf(event), reach);
    move(event);
  };
  const step = (event: KeyboardEvent) => {
    if (!Object.hasOwn(KEY_STEPS, event.key)) return;
    event.preventDefault();
    panBy(clockAxis, KEY_STEPS[event.key]);
  };
  return (
    <div className="minimap">
      <div className="overview-heading">
        <span className="clipped">Whole trace</span>
        <IconButton icon={Minimize2} label="Show the whole timeline" onClick={() => clockAxis.show(whole)} />
      </div>
      <div
        className="minimap-map"
        ref={map}
        role="slider"
        aria-label="Time in view"
        aria-valuenow={Math.round(100 * fractionOf(whole, valueAt(visible, 0.5)))}
        aria-valuetext={formatRange(visible, start)}
        tabIndex={0}
        onPointerDown={press}
        onPointerMove={move}
        onLostPointerCapture={() => {
          drag.current = null;
        }}
        onKeyDown={step}
      >
        <div aria-hidden>
          {threads <= 1 && samples === 0 ? (
            <MiniStacks range={whole} pixels={width} />
          ) : (
            <MiniCharts range={whole} charts={charts} />
          )}
          <MinimapFrame whole={whole} visible={visible} range={range} />
        </div>
      </div>
    </div>
  );
}
