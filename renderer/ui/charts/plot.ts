// Draws a chart's layers and lines, with every corner on a device pixel.
import type { TimeRange } from '../../../trace-store/protocol/index.ts';
import { lengthOf } from '../canvas/axis.ts';
import type { Sheet } from '../canvas/drawing.tsx';
import type { Layer, Line } from './lines.ts';

/** With fewer samples than this in sight, each is marked, since the line between them is a guess. */
const FEW_SAMPLES = 40;
const MARK_RADIUS = 2;
/** Room for the line itself at either end of the scale. */
export const PADDING = { top: 3, bottom: 2 };
/** Lines are cut this far outside the canvas: a dashed one that ran on for millions of pixels would take seconds. */
const OVERHANG = 8;

export interface Plot {
  /** Each layer's upper edge, the top layer's first. */
  edges: Layer[];
  lines: Line[];
  range: TimeRange;
  bottom: number;
  top: number;
}

interface Scale {
  x(time: number): number;
  y(value: number): number;
  width: number;
}

type Series = Pick<Line, 'time' | 'value' | 'stepped'>;

/** The parts between a series' gaps, as far as they are in sight: x and y of each corner. */
export function runsOf({ time, value, stepped }: Series, scale: Scale): number[][] {
  const [left, right] = [-OVERHANG, scale.width + OVERHANG];
  const runs: number[][] = [];
  let run: number[] = [];
  let [lastX, lastY] = [Number.NaN, Number.NaN];
  for (let at = 0; at < time.length && !(lastX > right); at++) {
    const x = scale.x(time[at]);
    const y = scale.y(value[at]);
    const slope = stepped ? 0 : (y - lastY) / (x - lastX);
    const isJoined = !Number.isNaN(stepped ? lastY : lastY + y);
    if (isJoined && x >= left) {
      if (run.length === 0) run.push(left, lastY + slope * (left - lastX));
      if (x > right) run.push(right, lastY + slope * (right - lastX));
      else if (stepped && y !== lastY) run.push(x, lastY);
    }
    if (Number.isNaN(y)) {
      if (run.length > 0) runs.push(run);
      run = [];
    } else if (x >= left && x <= right) run.push(x, y);
    lastX = x;
    lastY = y;
  }
  return run.length > 0 ? [...runs, run] : runs;
}

function trace(context: CanvasRenderingContext2D, runs: number[][], floor?: number): void {
  context.beginPath();
  for (const run of runs) {
    context.moveTo(run[0], floor ?? run[1]);
    for (let at = 0; at < run.length; at += 2) context.lineTo(run[at], run[at + 1]);
    if (floor !== undefined) context.lineTo(run[run.length - 2], floor);
  }
}

function markSamples({ context, density }: Sheet, { time, value }: Line, scale: Scale, range: TimeRange): void {
  const inSight: number[] = [];
  for (let at = 0; at < time.length && time[at] <= range.to; at++) {
    if (time[at] >= range.from && inSight.push(at) >= FEW_SAMPLES) return;
  }
  for (const at of inSight) {
    context.beginPath();
    context.arc(scale.x(time[at]), scale.y(value[at]), MARK_RADIUS * density, 0, 2 * Math.PI);
    context.fill();
  }
}

export function drawPlot(sheet: Sheet, { edges, lines, range, bottom, top }: Plot): void {
  const { context, width, height, density, theme } = sheet;
  // Without a GPU, a line of one pixel is far quicker to draw than any wider one.
  const lineWidth = density;
  const middle = (Math.round(lineWidth) % 2) / 2;
  const floor = height - PADDING.bottom * density;
  const [across, up] = [width / lengthOf(range), (floor - PADDING.top * density) / (top - bottom)];
  const scale: Scale = {
    x: (time) => Math.round((time - range.from) * across) + middle,
    y: (value) => Math.round(floor - (value - bottom) * up) + middle,
    width,
  };
  const draw = (series: Series, fill: string | null) => {
    const runs = runsOf(series, scale);
    if (fill) {
      context.fillStyle = fill;
      trace(context, runs, scale.y(0));
      context.fill();
    }
    trace(context, runs);
    context.stroke();
  };
  context.lineJoin = 'round';
  context.setLineDash([]);
  context.strokeStyle = theme.surface;
  context.lineWidth = lineWidth / 2;
  // Opaque, since each layer is filled down to 0 and the one beneath is painted over it.
  for (const edge of edges) draw(edge, `oklch(${theme.dark ? '0.5 0.09' : '0.83 0.09'} ${edge.hue})`);
  context.lineWidth = lineWidth;
  for (const line of lines) {
    const colour = theme[line.colour];
    context.strokeStyle = colour;
    context.setLineDash(line.dashed ? [3 * density, 2 * density] : []);
    draw(line, line.dashed || edges.length > 0 ? null : `${colour}26`);
    context.fillStyle = colour;
    if (!line.stepped && !line.dashed) markSamples(sheet, line, scale, range);
  }
}
