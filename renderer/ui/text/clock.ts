import type { TimeRange } from '../../../trace-store/protocol/index.ts';

const SECOND = 1e6;
const CLOCK_STEPS = [15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 43_200, 86_400].map((s) => s * SECOND);

/** The least of 1, 2 and 5 times a power of ten that is at least `least`. */
export function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return ([1, 2, 5].find((factor) => factor * power >= least) ?? 10) * power;
}

/** As `roundStep`, but in whole minutes and hours where a clock would use them. */
export const clockStep = (leastUs: number): number =>
  leastUs <= 10 * SECOND ? roundStep(leastUs) : (CLOCK_STEPS.find((step) => step >= leastUs) ?? roundStep(leastUs));

/**
 * A moment, with the digits that tell it from one `resolution` away: `250 ms`, `1.25 s`, `2:05.5`, `1:00:00`.
 * The unit suits `largest`, so that the labels of one ruler agree.
 */
export function formatClock(microseconds: number, resolution: number, largest = microseconds): string {
  if (microseconds < 0) return `-${formatClock(-microseconds, resolution, Math.abs(largest))}`;
  const digitsIn = (unit: number) => Math.min(9, Math.max(0, Math.ceil(Math.log10(unit / resolution) - 1e-9)));
  if (largest < 1e3) return `${microseconds.toFixed(digitsIn(1))} µs`;
  if (largest < SECOND) return `${(microseconds / 1e3).toFixed(digitsIn(1e3))} ms`;
  const seconds = (microseconds / SECOND).toFixed(digitsIn(SECOND));
  if (largest < 120 * SECOND) return `${seconds} s`;
  const [whole, fraction] = seconds.split('.');
  const two = (value: number) => String(value % 60).padStart(2, '0');
  const minutes = Math.floor(Number(whole) / 60);
  const lead = largest < 3600 * SECOND ? String(minutes) : `${Math.floor(minutes / 60)}:${two(minutes)}`;
  return `${lead}:${two(Number(whole))}${fraction ? `.${fraction}` : ''}`;
}

/** `1.20 s – 3.45 s`, counted from `origin`. */
export function formatRange({ from, to }: TimeRange, origin: number): string {
  const resolution = Math.max(Math.min((to - from) / 20, (to - origin) / 100), 1);
  return [from, to].map((time) => formatClock(time - origin, resolution, to - origin)).join(' – ');
}
