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
import { placeOn } from './clock-marks.tsx';
import { MiniStacks } from './mini-stacks.tsx';
import { useCharts } from './use-charts.ts';

const EDGE_PIXELS = 5;
const KEY_STEPS: Record<string, number> = { ArrowLeft: -0.25, ArrowRight: 0.25, Home: -1e12, End: 1e12 };

/** What a drag from `time` does with each time that the pointer reaches. `reach` is how near an edge it must begin. */
function dragFrom(time: number, reach: number): (time: number) => TimeRange {
  const before = clockAxis.visible();
  const [whole, { narrowest }] = [clockAxis.whole(), clockAxis];
  if (lengthOf(before) > 3 * reach && Math.abs(time - before.from) <= reach) {
    return (now) => ({ from: clamp(now, whole.from, before.to - narrowest), to: before.to });
  }
  if (lengthOf(before) > 3 * reach && Math.abs(time - before.to) <= reach) {
    return (now) => ({ from: before.from, to: clamp(now, before.from + narrowest, whole.to) });
  }
  const isInside = time >= before.from - reach && time <= before.to + reach;
  const held = isInside ? time : valueAt(before, 0.5);
  return (now) => around(clockAxis, { from: before.from + now - held, to: before.to + now - held }, 1);
}

/** Memory's and concurrency's solid lines, each on a scale of its own. They are not drawn again as the frame moves. */
const MiniCharts = memo(({ range, pixels }: { range: TimeRange; pixels: number }) => {
  const { charts } = useCharts(pixels > 0 ? { ...range, limit: pixels } : null);
  return charts.map(({ kind, name, lines: all }) => {
    const lines = all.length > 1 ? all.filter(({ dashed }) => !dashed) : all;
    const isShown = (kind === 'memory' || kind === 'concurrency') && lines.length > 0;
    return isShown && <Chart key={kind} name={name} lines={lines} range={range} top={scaleTop(lines)} />;
  });
});

export function Minimap({ visible }: { visible: TimeRange }) {
  const { start, threads, samples } = useSummary();
  const whole = useTab(wholeClock);
  const range = useTab((tab) => tab.place.range);
  const map = useRef<HTMLDivElement>(null);
  const drag = useRef<ReturnType<typeof dragFrom> | null>(null);
  const { width } = useSize(map);

  const timeOf = ({ clientX, currentTarget }: PointerEvent) =>
    valueAt(whole, (clientX - currentTarget.getBoundingClientRect().left) / width);
  const move = (event: PointerEvent) => drag.current && clockAxis.show(drag.current(timeOf(event)), 'move');
  const press = (event: PointerEvent) => {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    drag.current = dragFrom(timeOf(event), (EDGE_PIXELS * lengthOf(whole)) / width);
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
        <IconButton icon={Minimize2} label="Show the whole clock" onClick={() => clockAxis.show(whole)} />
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
            <MiniCharts range={whole} pixels={width} />
          )}
        </div>
        <div className="minimap-veil" style={placeOn(whole, { from: -Infinity, to: visible.from })} />
        <div className="minimap-veil" style={placeOn(whole, { from: visible.to, to: Infinity })} />
        {range && <div className="minimap-range" style={placeOn(whole, range)} />}
        <div className="minimap-frame" style={placeOn(whole, visible)} />
      </div>
    </div>
  );
}
