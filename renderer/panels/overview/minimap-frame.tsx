import type { TimeRange } from '../../../trace-store/protocol/index.ts';
import { clamp, fractionOf } from '../../ui/canvas/axis.ts';
import { Drawing, type Sheet } from '../../ui/canvas/drawing.tsx';

const VEIL_OPACITY = 0.7;
/** Thicknesses, in CSS pixels. */
const [RAIL, EDGE, RANGE_MARK] = [1, 2, 3];

interface FrameProps {
  whole: TimeRange;
  visible: TimeRange;
  range: TimeRange | null;
}

function drawFrame({ context, width, height, density, theme }: Sheet, { whole, visible, range }: FrameProps): void {
  const [rail, edge, mark] = [RAIL, EDGE, RANGE_MARK].map((pixels) => Math.max(1, Math.floor(pixels * density)));
  const endsOf = ({ from, to }: TimeRange) =>
    [from, to].map((time) => Math.round(clamp(fractionOf(whole, time), 0, 1) * width));
  const [left, right] = endsOf(visible);
  context.fillStyle = theme.veil;
  context.globalAlpha = VEIL_OPACITY;
  context.fillRect(0, 0, left, height);
  context.fillRect(right, 0, width - right, height);
  context.globalAlpha = 1;
  if (range) {
    const [from, to] = endsOf(range);
    context.fillStyle = theme.accent;
    context.fillRect(from, height - mark, Math.max(1, to - from), mark);
  }
  const outer = Math.max(2 * edge, right - left);
  const x = Math.min(left, width - outer);
  context.fillStyle = theme.text;
  for (const y of [0, height - rail]) context.fillRect(x, y, outer, rail);
  for (const side of [x, x + outer - edge]) context.fillRect(side, 0, edge, height);
}

/** Lies over the minimap: a frame around what is in view, a veil over the rest, and a mark under the range. */
export const MinimapFrame = (props: FrameProps) => (
  <Drawing draw={(sheet) => drawFrame(sheet, props)} dependencies={[props.whole, props.visible, props.range]} />
);
