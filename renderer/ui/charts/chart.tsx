import 'uplot/dist/uPlot.min.css';
import './charts.css';
import { useLayoutEffect, useMemo, useRef } from 'react';
import UPlot from 'uplot';
import type { TimeRange } from '../../../trace-store/protocol/index.ts';
import { type Theme, useTheme } from '../canvas/theme.ts';
import { usePaint } from '../canvas/use-paint.ts';
import { useSize } from '../canvas/use-size.ts';
import { highest, type Layer, type Line } from './lines.ts';

/** With fewer samples than this in sight, each is marked, since the line between them is a guess. */
const FEW_SAMPLES = 40;
/** Room for the line itself at either end of the scale. */
const PADDING = { top: 3, bottom: 2 };

function seriesOf({ colour, dashed, stepped }: Line, theme: Theme, overLayers: boolean): UPlot.Series {
  const stroke = theme[colour];
  return {
    stroke,
    // Without a GPU, a line of one pixel is far quicker to draw than any wider one.
    width: 1,
    dash: dashed ? [3 * devicePixelRatio, 2 * devicePixelRatio] : undefined,
    fill: dashed || overLayers ? undefined : `${stroke}26`,
    paths: stepped ? UPlot.paths.stepped?.({ align: 1 }) : undefined,
    points: { show: (_, __, first, last) => !stepped && !dashed && last - first < FEW_SAMPLES, size: 4, fill: stroke },
  };
}

/** Opaque, since each layer is filled down to 0 and the one beneath is painted over it. */
const layerSeries = ({ hue }: Layer, { dark, surface }: Theme): UPlot.Series => ({
  fill: `oklch(${dark ? '0.5 0.09' : '0.83 0.09'} ${hue})`,
  stroke: surface,
  width: 0.5,
  points: { show: false },
});

/** Each layer's upper edge, the top layer's first. */
function edgesOf(layers: Layer[]): Layer[] {
  const below = new Float64Array(layers[0]?.time.length ?? 0);
  const edgeOf = (layer: Layer) => {
    const value = layer.value.map((own, at) => below[at] + own);
    for (let at = 0; at < value.length; at++) below[at] = value[at] || below[at];
    return { ...layer, value };
  };
  return layers.map(edgeOf).reverse();
}

/** uPlot's `JoinNullMode.Expand`: a gap stays one at the times that only another line has. */
const WHOLE_GAPS = 2;

function withGaps(values: Float64Array): (number | null)[] {
  const list = [];
  for (const value of values) list.push(Number.isNaN(value) ? null : value);
  return list;
}

function columnsOf(lines: (Line | Layer)[]): UPlot.AlignedData {
  const [{ time: first }] = lines;
  if (lines.every(({ time }) => time === first)) return [first, ...lines.map(({ value }) => withGaps(value))];
  return UPlot.join(
    lines.map(({ time, value }) => [Array.from(time), withGaps(value)]),
    lines.map(() => [WHOLE_GAPS, WHOLE_GAPS]),
  );
}

interface ChartProps {
  name: string;
  /** At least one. Keep the same array while the values are the same. */
  lines: Line[];
  /** From the bottom up, all with the same times. */
  layers?: Layer[];
  /** What is in sight: the lines are drawn rescaled to it at once, whatever they were fetched for. */
  range: TimeRange;
  top: number;
  /** Drawn as a line, if it is within the scale. */
  limit?: number;
}

const NO_LAYERS: Layer[] = [];

/** A plot without axes or cursor, which fills its box. Charts share those, so their owner draws them. */
export function Chart({ name, lines, layers = NO_LAYERS, range, top, limit }: ChartProps) {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<UPlot | null>(null);
  const { width, height } = useSize(box);
  const theme = useTheme();
  const columns = useMemo(() => columnsOf([...edgesOf(layers), ...lines]), [lines, layers]);
  const bottom = useMemo(
    () => Math.min(0, ...lines.map(({ value }) => value.reduce((low, one) => Math.min(low, one || 0), 0))),
    [lines],
  );
  const names = [...layers.map((layer) => layer.hue), ...lines.map((line) => line.name)].join();

  // biome-ignore lint/correctness/useExhaustiveDependencies: the plot is made anew only for other series or colours
  useLayoutEffect(() => {
    const options: UPlot.Options = {
      width: 1,
      height: 1,
      padding: [PADDING.top, 0, PADDING.bottom, 0],
      legend: { show: false },
      cursor: { show: false },
      axes: [{ show: false }, { show: false }],
      scales: { x: { time: false, auto: false, range: (_, from, to) => [from, to] }, y: { auto: false } },
      series: [
        {},
        ...layers.map((layer) => layerSeries(layer, theme)).reverse(),
        ...lines.map((line) => seriesOf(line, theme, layers.length > 0)),
      ],
    };
    const made = new UPlot(options, columns, box.current as HTMLElement);
    plot.current = made;
    return () => {
      plot.current = null;
      made.destroy();
    };
  }, [names, theme]);

  const paint = () => {
    const chart = plot.current;
    if (!chart || width === 0 || height < 4) return;
    chart.batch(() => {
      if (chart.width !== width || chart.height !== height) chart.setSize({ width, height });
      chart.setData(columns, false);
      chart.setScale('x', { min: range.from, max: range.to });
      chart.setScale('y', { min: bottom, max: top });
    });
  };
  // biome-ignore lint/correctness/useExhaustiveDependencies: a plot made anew is blank, and cannot wait for a frame
  useLayoutEffect(paint, [names, theme]);
  usePaint(paint, [width, height], [columns, range.from, range.to, bottom, top]);

  const peaks = lines.map((line) => {
    const most = highest(line, range.from, range.to);
    return Number.isNaN(most) ? `${line.name} has no sample here` : `${line.name} peaks at ${line.format(most)}`;
  });
  return (
    <div className="chart" role="img" aria-label={`${name} chart. ${peaks.join('. ')}.`}>
      <div className="chart-plot" ref={box} />
      {limit !== undefined && limit <= top && (
        <div
          className="chart-limit"
          style={{ top: PADDING.top + (1 - limit / top) * (height - PADDING.top - PADDING.bottom) }}
        />
      )}
    </div>
  );
}

/** What a line looks like, its name, and one of its values. */
export function Legend({ line, value }: { line: Line; value: number }) {
  return (
    <div className="legend">
      <span className={line.dashed ? 'legend-line dashed' : 'legend-line'} style={{ color: `var(--${line.colour})` }} />
      <span className="clipped" title={line.name}>
        {line.name}
      </span>
      <span className="legend-value">{Number.isNaN(value) ? '–' : line.format(value)}</span>
    </div>
  );
}
