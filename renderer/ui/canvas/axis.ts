import type { TimeRange } from '../../../trace-store/protocol/index.ts';

/** A horizontal scale that can be zoomed and panned, wherever its state is kept. */
export interface Axis {
  whole(): TimeRange;
  visible(): TimeRange;
  narrowest: number;
  /** Calls that name the same gesture in quick succession are one step in the history. */
  show(visible: TimeRange, gesture?: string): void;
}

export const lengthOf = ({ from, to }: TimeRange): number => to - from;
export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));
export const valueAt = (range: TimeRange, fraction: number): number => range.from + fraction * lengthOf(range);
export const fractionOf = (range: TimeRange, value: number): number => (value - range.from) / lengthOf(range);

/** The part of the axis of about this length that has `value` at `fraction` of its width, as far as the ends allow. */
function placed(axis: Axis, value: number, fraction: number, length: number): TimeRange {
  const whole = axis.whole();
  const allowed = Math.max(length, axis.narrowest);
  if (allowed >= lengthOf(whole) * (1 - 1e-9)) return whole;
  const from = clamp(value - fraction * allowed, whole.from, whole.to - allowed);
  return { from, to: from + allowed };
}

/** A factor below 1 zooms in. What stands at `fraction` of the width stays there. */
export function zoomBy(axis: Axis, factor: number, fraction: number): void {
  const visible = axis.visible();
  axis.show(placed(axis, valueAt(visible, fraction), fraction, lengthOf(visible) * factor), 'move');
}

export function panBy(axis: Axis, widths: number): void {
  const visible = axis.visible();
  axis.show(placed(axis, valueAt(visible, widths), 0, lengthOf(visible)), 'move');
}

/** The part of the axis in whose middle `target` takes `share` of the width. */
export const around = (axis: Axis, target: TimeRange, share: number): TimeRange =>
  placed(axis, valueAt(target, 0.5), 0.5, lengthOf(target) / share);

/** Moves only if `target` cannot be seen: pans to it, and zooms in if it is thinner than `thinnest` of the width. */
export function bringIntoSight(axis: Axis, target: TimeRange, thinnest: number): void {
  const visible = axis.visible();
  const seen = Math.min(visible.to, target.to) - Math.max(visible.from, target.from);
  if (lengthOf(target) > 0 && lengthOf(target) < lengthOf(visible) * thinnest) {
    axis.show(around(axis, target, 0.2), 'reveal');
  } else if (seen < Math.min(lengthOf(target), lengthOf(visible)) / 2) {
    axis.show(placed(axis, valueAt(target, 0.5), 0.5, Math.max(lengthOf(visible), lengthOf(target))), 'reveal');
  }
}

/** A little more than what is visible, so that the last answer still fills the screen as a pan begins. */
export function withMargins(visible: TimeRange, whole: TimeRange, pixels: number): TimeRange & { pixels: number } {
  const margin = lengthOf(visible) / 4;
  const from = Math.max(Math.min(whole.from, visible.from), visible.from - margin);
  const to = Math.min(Math.max(whole.to, visible.to), visible.to + margin);
  return { from, to, pixels: Math.max(1, Math.round((pixels * (to - from)) / lengthOf(visible))) };
}
