import { useRef } from 'react';
import type { TimeRange } from '../../../trace-store/protocol/index.ts';
import { fractionOf, lengthOf } from '../../ui/canvas/axis.ts';
import { useSize } from '../../ui/canvas/use-size.ts';
import { clockStep, formatClock } from '../../ui/text/clock.ts';

const PIXELS_A_CHARACTER = 6.5;
const LABEL_PADDING = 8;
const LEAST_GAP = 36;

/** Times counted from `origin`, with a grid line down from each. */
export function Ruler({ visible, origin }: { visible: TimeRange; origin: number }) {
  const ref = useRef<HTMLDivElement>(null);
  const { width } = useSize(ref);
  const last = visible.to - origin;
  const labelWidth = formatClock(last, lengthOf(visible) / 10).length * PIXELS_A_CHARACTER;
  const step = clockStep((lengthOf(visible) * (labelWidth + LEAST_GAP)) / Math.max(width, 100));
  const first = Math.ceil((visible.from - origin) / step);
  const times = Array.from(
    { length: Math.max(0, Math.ceil(last / step) - first) },
    (_, index) => (first + index) * step,
  );
  return (
    <div className="ruler" ref={ref} aria-hidden>
      {times.map((time) => {
        const left = Math.round(fractionOf(visible, origin + time) * width);
        return (
          <span key={time} style={{ left }}>
            {left + LABEL_PADDING + labelWidth < width && formatClock(time, step, last)}
          </span>
        );
      })}
    </div>
  );
}
