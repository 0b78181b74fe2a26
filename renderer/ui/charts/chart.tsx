import './charts.css';
import { useMemo } from 'react';
import type { TimeRange } from '../../../trace-store/protocol/index.ts';
import { Drawing } from '../canvas/drawing.tsx';
import { highest, type Layer, type Line } from './lines.ts';
import { drawPlot, PADDING } from './plot.ts';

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
  const edges = useMemo(() => edgesOf(layers), [layers]);
  const bottom = useMemo(
    () => Math.min(0, ...lines.map(({ value }) => value.reduce((low, one) => Math.min(low, one || 0), 0))),
    [lines],
  );
  const peaks = lines.map((line) => {
    const most = highest(line, range.from, range.to);
    return Number.isNaN(most) ? `${line.name} has no sample here` : `${line.name} peaks at ${line.format(most)}`;
  });
  return (
    <div className="chart" role="img" aria-label={`${name} chart. ${peaks.join('. ')}.`}>
      <Drawing
        draw={(sheet) => drawPlot(sheet, { edges, lines, range, bottom, top })}
        causes={[edges, lines, range.from, range.to, top]}
      />
      {limit !== undefined && limit <= top && (
        <div
          className="chart-limit"
          style={{ top: `calc(${PADDING.top}px + ${1 - limit / top} * (100% - ${PADDING.top + PADDING.bottom}px))` }}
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
