import { useState } from 'react';

export const ROW_HEIGHT = 20;
/** Heights come in steps, so that one row more or less seldom changes the height. */
const ROW_HEIGHTS = [ROW_HEIGHT, 23, 26, 30, 33, 37, 42, 47, 53, 60, 68, 77, 87, 98, 112, 128];
/** Higher rows look out of place unless the room is large. */
const HIGHEST_IN_LITTLE_ROOM = 60;

/**
 * The highest rows with which a graph fits into `room` pixels; `rowsNow` is null until it is known. Zooming changes
 * the number of rows but not their height, so that nothing moves under the pointer.
 */
export function useRowHeight(rowsNow: number | null, room: number, isZoomed = false): number {
  const [rows, setRows] = useState(Number.POSITIVE_INFINITY);
  if (rowsNow !== null && rowsNow !== rows && !(isZoomed && Number.isFinite(rows))) setRows(rowsNow);
  const highest = Math.min(room / rows, Math.max(HIGHEST_IN_LITTLE_ROOM, room / 7));
  return ROW_HEIGHTS.findLast((height) => height <= highest) ?? ROW_HEIGHT;
}
