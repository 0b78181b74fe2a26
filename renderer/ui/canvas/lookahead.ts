// Which time range to request during a zoom or a pan. An answer can be drawn rescaled, so one that covers more than the
// screen lasts for several frames.
import type { TimeRange } from '../../../trace-store/protocol/index.ts';
import { clamp, lengthOf } from './axis.ts';

/**
 * A request covers this many further steps of the movement. The next is sent when fewer than `STEPS_IN_RESERVE` remain.
 */
const STEPS_ASKED = 10;
const STEPS_IN_RESERVE = 3;
/** In widths of the screen. */
const FURTHEST_AHEAD = 0.75;
/** How far zooming in may stretch an answer. */
const MOST_STRETCH = 1.5;

export interface Lookahead {
  visible: TimeRange;
  asked: TimeRange;
  /** The length of the view that the answer's detail should suit. */
  screenLength: number;
  isMoving: boolean;
}

export const atRest = (visible: TimeRange): Lookahead => ({
  visible,
  asked: visible,
  screenLength: lengthOf(visible),
  isMoving: false,
});

/** Keeps the last requested range for as long as it still covers the screen in enough detail. */
export function stepTo(visible: TimeRange, last: Lookahead, whole: TimeRange): Lookahead {
  const length = lengthOf(visible);
  const longestStep = (FURTHEST_AHEAD * length) / STEPS_ASKED;
  const left = clamp(last.visible.from - visible.from, 0, longestStep);
  const right = clamp(visible.to - last.visible.to, 0, longestStep);
  const ahead = (steps: number) => ({
    from: Math.max(Math.min(whole.from, visible.from), visible.from - left * steps),
    to: Math.min(Math.max(whole.to, visible.to), visible.to + right * steps),
  });
  const needed = ahead(STEPS_IN_RESERVE);
  const isCovered = last.asked.from <= needed.from && last.asked.to >= needed.to;
  if (isCovered && last.screenLength <= length * MOST_STRETCH) return { ...last, visible, isMoving: true };
  // The first step may be a single jump, so do not look ahead yet.
  if (!last.isMoving) return { ...atRest(visible), isMoving: true };
  const asked = ahead(STEPS_ASKED);
  const growth = Math.max(0, length - lengthOf(last.visible)) * STEPS_ASKED;
  const screenLength = Math.min(lengthOf(asked), length + growth, length * MOST_STRETCH);
  return { visible, asked, screenLength, isMoving: true };
}
