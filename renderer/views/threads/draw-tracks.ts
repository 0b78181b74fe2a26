import {
  BoxFlag,
  formatDuration,
  type ThreadsAnswer,
  type ThreadsRequest,
  type TimeRange,
} from '../../../trace-store/protocol/index.ts';
import { fractionOf, lengthOf, valueAt } from '../../ui/canvas/axis.ts';
import { categoryFill, colourKey } from '../../ui/canvas/category-colour.ts';
import type { Painter } from '../../ui/canvas/painter.ts';

const TRACK_INSET = 3;
const SELECTION_BAR = 3;
const REACH_PIXELS = 2;

/** An answer, with what it was asked with and what is in sight now. */
export interface Tracks {
  answer: ThreadsAnswer;
  asked: ThreadsRequest;
  visible: TimeRange;
  rowHeight: number;
}

export interface Piece {
  /** Indexes into the answer. */
  track: number;
  index: number;
}

export function pieceAt(
  { answer, asked, visible }: Tracks,
  thread: number,
  fraction: number,
  pixels: number,
): Piece | null {
  const track = thread - asked.firstThread;
  if (!answer.tracks[track]) return null;
  const { start, end } = answer.tracks[track];
  const at = valueAt(visible, fraction);
  let nearest: Piece | null = null;
  let least = (REACH_PIXELS * lengthOf(visible)) / pixels;
  for (let index = 0; index < start.length; index++) {
    const distance = Math.max(start[index] - at, at - end[index]);
    if (distance < least) [nearest, least] = [{ track, index }, distance];
  }
  return nearest;
}

/** Drawn first, so that it tints only the gaps. */
export function shadeStretches(stretches: TimeRange[], visible: TimeRange, painter: Painter): void {
  for (const stretch of stretches) {
    const [left, right] = [stretch.from, stretch.to].map((time) => fractionOf(visible, time) * painter.width);
    const box = painter.box(left, right, 0, painter.height);
    if (box) painter.fill(box, painter.theme.accent, 0.1);
  }
}

/** A merged piece stands as high as its thread was busy. */
export function drawTracks(tracks: Tracks, painter: Painter, scrollTop: number, hovered: Piece | null): void {
  const { answer, asked, visible, rowHeight } = tracks;
  const { theme, width } = painter;
  const searching = asked.text.trim() !== '';
  const fullHeight = rowHeight - 2 * TRACK_INSET - SELECTION_BAR;
  for (const [number, track] of answer.tracks.entries()) {
    const top = (asked.firstThread + number) * rowHeight - scrollTop;
    const floor = top + TRACK_INSET + SELECTION_BAR + fullHeight;
    painter.fill({ x: 0, y: top + rowHeight - 1, width, height: 1 }, theme.line);
    for (let index = 0; index < track.start.length; index++) {
      const flags = track.flags[index];
      const height = Math.max(2, fullHeight * Math.min(1, track.busy[index]));
      const left = fractionOf(visible, track.start[index]) * width;
      const right = fractionOf(visible, track.end[index]) * width;
      const box = painter.box(left, right, floor - height, height);
      if (!box) continue;
      const title = answer.strings[track.title[index]];
      const faint = searching && !(flags & BoxFlag.match);
      const category = colourKey(answer.strings[track.category[index]], title);
      painter.fill(
        box,
        faint ? theme.neutral : categoryFill(category, theme.dark, searching || !painter.hasRoomForLabel(box)),
      );
      if (flags & BoxFlag.match) painter.underline(box);
      if (hovered?.track === number && hovered.index === index) painter.fill(box, theme.text, 0.15);
      if (flags & BoxFlag.selected)
        painter.fill({ ...box, y: top + TRACK_INSET - 1, height: SELECTION_BAR }, theme.text);
      if (flags & BoxFlag.merged || !painter.hasRoomForLabel(box)) continue;
      painter.label(
        box,
        title,
        formatDuration(track.end[index] - track.start[index]),
        faint ? theme.muted : theme.text,
      );
    }
  }
}
