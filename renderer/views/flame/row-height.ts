import { useState } from 'react';

export const ROW_HEIGHT = 20;
/** Only these, so that a row more or less seldom changes the height. */
const ROW_HEIGHTS = [ROW_HEIGHT, 23, 26, 30, 33, 37, 42, 47, 53, 60, 68, 77, 87, 98, 112, 128];
/** Higher rows look out of place unless the room is large. */
const HIGHEST_IN_LITTLE_ROOM = 60;

/**
 * The highest rows with which a graph fits into `room` pixels. `unzoomedRows` is null while the answer at hand is of a
 * zoomed graph, which has more rows or fewer: the height then stays, so that nothing moves under the pointer.
 */
export function useRowHeight(unzoomedRows: number | null, room: number): number {
  const [rows, setRows] = useState(Number.POSITIVE_INFINITY);
  if (unzoomedRows !== null && unzoomedRows !== rows) setRows(unzoomedRows);
  const highest = Math.min(room / rows, Math.max(HIGHEST_IN_LITTLE_ROOM, room / 7));
  return ROW_HEIGHTS.findLast((height) => height <= highest) ?? ROW_HEIGHT;
}
