// Numbers as a person would say them.
import { formatCount, formatDuration } from '../../trace-store/base/units.ts';

/** With no more digits than two builds of one app would share: `49 s`, `1.2 s`, `0.4 s`. */
export function formatWallTime(microseconds: number): string {
  if (microseconds < 95e3 || microseconds >= 119.5e6) return formatDuration(microseconds);
  return `${(microseconds / 1e6).toFixed(microseconds < 9.95e6 ? 1 : 0)} s`;
}

export const counted = (count: number, thing: string): string =>
  `${formatCount(count)} ${thing}${count === 1 ? '' : 's'}`;

export const percent = (part: number, whole: number): string => `${Math.round((100 * part) / whole)}%`;

/** `a`, `a and b`, `a, b and c`. */
export const listed = (items: string[]): string => new Intl.ListFormat('en-GB').format(items);
