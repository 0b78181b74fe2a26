import type { TimeRange } from '../../../trace-store/protocol/index.ts';
import { fractionOf, lengthOf } from '../../ui/canvas/axis.ts';
import { Drawing, type Sheet } from '../../ui/canvas/drawing.tsx';
import { fontAt } from '../../ui/canvas/theme.ts';
import { clockStep, formatClock } from '../../ui/text/clock.ts';

const FONT_SIZE = 10.5;
const PIXELS_A_CHARACTER = 6.5;
const LABEL = { left: 5, right: 3, baseline: 15 };
const LEAST_GAP = 36;

function drawRuler({ context, height, density, theme, ...sheet }: Sheet, visible: TimeRange, origin: number): void {
  const width = sheet.width / density;
  const last = visible.to - origin;
  const labelWidth = formatClock(last, lengthOf(visible) / 10).length * PIXELS_A_CHARACTER;
  const step = clockStep((lengthOf(visible) * (labelWidth + LEAST_GAP)) / Math.max(width, 100));
  context.font = fontAt(theme, FONT_SIZE * density);
  for (let tick = Math.ceil((visible.from - origin) / step); tick < last / step; tick++) {
    const left = Math.round(fractionOf(visible, origin + tick * step) * width);
    context.fillStyle = theme.line;
    context.fillRect(Math.round(left * density), 0, Math.max(1, Math.floor(density)), height);
    if (left + LABEL.left + labelWidth + LABEL.right >= width) continue;
    const [x, y] = [left + LABEL.left, LABEL.baseline].map((pixels) => Math.round(pixels * density));
    context.fillStyle = theme.muted;
    context.fillText(formatClock(tick * step, step, last), x, y);
  }
}

/** Times counted from `origin`, with a grid line down from each. */
export const Ruler = ({ visible, origin }: { visible: TimeRange; origin: number }) => (
  <div className="ruler" aria-hidden>
    <Drawing draw={(sheet) => drawRuler(sheet, visible, origin)} dependencies={[visible.from, visible.to, origin]} />
  </div>
);
