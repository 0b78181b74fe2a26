import {
  formatBytes,
  formatNumber,
  type SampleSeries,
  type TraceSummary,
} from '../../../trace-store/protocol/index.ts';
import type { ThemeColour } from '../canvas/theme.ts';
import { roundStep } from '../text/clock.ts';

export interface Line {
  name: string;
  time: Float64Array;
  /** NaN is a gap. */
  value: Float64Array;
  colour: ThemeColour;
  format(value: number): string;
  /** Dashed and not filled: the second line of a chart. */
  dashed?: boolean;
  /** Each value holds until the next. */
  stepped?: boolean;
}

export const PRESSURE_SCALE = 100;

/** Empty where the trace does not record it. */
export function memoryLines({ time, memory, footprint }: SampleSeries, { memoryKind }: TraceSummary): Line[] {
  const lines: Line[] = [];
  const name = memoryKind === 'heap' ? 'Heap' : 'Resident';
  if (memory) lines.push({ name, time, value: memory, colour: 'memory', format: formatBytes });
  if (footprint)
    lines.push({ name: 'Footprint', time, value: footprint, colour: 'footprint', format: formatBytes, dashed: true });
  return lines;
}

export const pressureLines = ({ time, pressure }: SampleSeries): Line[] =>
  pressure ? [{ name: 'Pressure', time, value: pressure, colour: 'pressure', format: formatNumber }] : [];

/** The highest value from `from` to `to`; NaN if there is none. */
export function highest({ time, value }: Line, from = -Infinity, to = Infinity): number {
  let most = Number.NaN;
  for (let index = 0; index < value.length; index++) {
    if (time[index] >= from && time[index] <= to && (value[index] > most || Number.isNaN(most))) most = value[index];
  }
  return most;
}

/** The value that the line has at a time: the nearest point's, or the one in force if it is stepped. */
export function readAt({ time, value, stepped }: Line, at: number): number {
  const after = time.findIndex((one) => one > at);
  if (stepped) return after === 0 ? Number.NaN : (value.at(after < 0 ? -1 : after - 1) ?? Number.NaN);
  if (after <= 0) return value.at(after) ?? Number.NaN;
  return value[time[after] - at < at - time[after - 1] ? after : after - 1];
}

/** A round number at or a little above every value. */
export function scaleTop(lines: Line[]): number {
  const most = Math.max(0, ...lines.map((line) => highest(line) || 0));
  if (most === 0) return 1;
  const step = roundStep(most / 10);
  return Math.ceil(most / step - 1e-6) * step;
}
