// The latest answer, placed on the canvas as it is now, and how a box in it is found.
import type { NodeId, TimelineAnswer, TimeRange } from '../../../trace-store/protocol/index.ts';
import { lengthOf, valueAt } from '../../ui/canvas/axis.ts';
import type { Band } from './layout.ts';

const REACH_PIXELS = 2;

export interface TracksPicture {
  answer: TimelineAnswer;
  bands: Band[];
  visible: TimeRange;
  /** The marked range. All around it is dimmed. */
  range: TimeRange | null;
  isSearching: boolean;
}

/** Indexes into the answer. */
export interface BoxIndex {
  track: number;
  box: number;
}

/** Identifies a box across answers. The selection alone cannot, since a span can have many boxes. */
export interface Spot extends TimeRange {
  track: string;
  row: number;
  node: NodeId;
}

export const spotOf = ({ tracks, boxes }: TimelineAnswer, { track, box }: BoxIndex): Spot => ({
  track: tracks[track].track,
  row: boxes.row[box],
  from: boxes.start[box],
  to: boxes.end[box],
  node: boxes.node[box],
});

export const bandOf = (bands: Band[], key: string): Band | undefined => bands.find(({ track }) => track?.key === key);

export function boxAt(picture: TracksPicture, canvasRow: number, fraction: number, pixels: number): BoxIndex | null {
  const { answer, bands, visible } = picture;
  const band = bands.find(({ top, rows }) => canvasRow >= top && canvasRow < top + rows);
  const track = answer.tracks.findIndex((boxes) => boxes.track === band?.track?.key);
  if (!band || track < 0) return null;
  const { row, start, end } = answer.boxes;
  const { firstBox, endBox } = answer.tracks[track];
  const at = valueAt(visible, fraction);
  let nearest: BoxIndex | null = null;
  let least = (REACH_PIXELS * lengthOf(visible)) / pixels;
  for (let box = firstBox; box < endBox; box++) {
    const distance = Math.max(start[box] - at, at - end[box]);
    if (row[box] === canvasRow - band.top && distance < least) [nearest, least] = [{ track, box }, distance];
  }
  return nearest;
}
