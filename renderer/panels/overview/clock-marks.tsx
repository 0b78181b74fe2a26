// The cursor and the range, which lie over everything that is drawn on the wall clock.
import { create } from 'zustand';
import type { TimeRange } from '../../../trace-store/protocol/index.ts';
import { useTab } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { adjust, setRange } from '../../state/navigation.ts';
import { visibleClock } from '../../state/tab.ts';
import { clamp, fractionOf, valueAt } from '../../ui/canvas/axis.ts';

/** The cursor is a share of the width, so that it stays under the pointer through a zoom. */
export const useCursor = create<{ fraction: number | null }>(() => ({ fraction: null }));
export const setCursor = (fraction: number | null): void => useCursor.setState({ fraction });

/** Makes what lies between two shares of the width the time range; the views follow while the pointer moves. */
export function sweepRange(one: number, other: number, first: boolean): void {
  const [from, to] = [Math.min(one, other), Math.max(one, other)].map((share) => valueAt(clockAxis.visible(), share));
  setCursor(other);
  if (to <= from) return;
  // One sweep is one step in the history, however long it takes.
  if (first) setRange({ from, to });
  else adjust({ range: { from, to } });
}

/** The style that puts an absolute element over `span`, on a surface that shows `visible`. */
export function placeOn(visible: TimeRange, span: TimeRange): { left: string; width: string } {
  const [left, right] = [span.from, span.to].map((time) => clamp(fractionOf(visible, time), -0.01, 1.01));
  return { left: `${left * 100}%`, width: `${(right - left) * 100}%` };
}

function Cursor() {
  const fraction = useCursor((cursor) => cursor.fraction);
  return fraction !== null && <div className="clock-cursor" style={{ left: `${fraction * 100}%` }} />;
}

export function ClockMarks() {
  const visible = useTab(visibleClock);
  const range = useTab((tab) => tab.place.range);
  return (
    <>
      {range && (
        <>
          <div className="clock-veil" style={placeOn(visible, { from: -Infinity, to: range.from })} />
          <div className="clock-range" style={placeOn(visible, range)} />
          <div className="clock-veil" style={placeOn(visible, { from: range.to, to: Infinity })} />
        </>
      )}
      <Cursor />
    </>
  );
}
