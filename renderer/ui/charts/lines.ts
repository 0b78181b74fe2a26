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

/** One of the areas that are stacked on each other under a chart's lines. */
export interface Layer {
  time: Float64Array;
  /** Its own height; NaN where it does not exist. */
  value: Float64Array;
  hue: number;
}

const PRESSURE_SCALE = 100;

/** Pressure is mostly low, and would look like nothing on its full scale. */
export const pressureTop = (most: number): number => [25, 50].find((top) => most <= top) ?? PRESSURE_SCALE;

/** The highest value from `from` to `to`; NaN if there is none. */
export function highest({ time, value }: Pick<Line, 'time' | 'value'>, from = -Infinity, to = Infinity): number {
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
export function scaleTop(lines: Line[], atLeast = 0): number {
  const most = Math.max(atLeast, ...lines.map((line) => highest(line) || 0));
  if (most === 0) return 1;
  const step = roundStep(most / 10);
  return Math.ceil(most / step - 1e-6) * step;
}
