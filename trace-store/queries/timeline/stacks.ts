// A thread's flame chart. The store knows only which span ran when, so a piece's stack is that span's ancestors, and a
// box lasts for as long as pieces follow each other without a gap and have its span in their stacks:
//
//   pieces   |a |b |c |b |    |d |          a              row 1   |a          |    |a |
//                                           ├ b ─ c        row 2      |b       |    |d |
//                                           └ d            row 3         |c |
//
// Turbopack moves a task from thread to thread, so one span can have boxes on many.
import { checkpoint } from '../../base/checkpoint.ts';
import type { Position } from '../../store/indexes.ts';
import { ROOT, type SpanTree } from '../../store/snapshot/span-tree.ts';
import type { BoxList } from './box-list.ts';
import { PIECE, PIECE_FIELDS } from './pieces.ts';

/** The row of a thread's strip. The root, which is not drawn, has the same place in a stack. */
const STRIP = 0;

/** Makes `stack[0..=kept]` reach down to the span, and returns the span's row. */
function descend(stack: Position[], kept: number, position: Position, { parent }: SpanTree): number {
  let depth = kept;
  for (let at = position; at !== stack[kept]; at = parent[at]) depth++;
  for (let at = position, row = depth; row > kept; at = parent[at]) stack[row--] = at;
  return depth;
}

/** Adds a thread's boxes from its pieces, and returns how many rows they take. Gaps under `pixel` ticks are bridged. */
export function addStacks(boxes: BoxList, pieces: Float64Array, tree: SpanTree, pixel: number): number {
  const { position: positions, after, size } = tree;
  const { firstRow, lastRow } = boxes;
  const firstStackRow = Math.max(firstRow, STRIP + 1);
  const stack: Position[] = [ROOT];
  /** By row: the piece with which its open box began. */
  const openedBy = new Int32Array(lastRow + 1 - firstRow);
  let [depth, deepest, previous] = [0, 0, -1];

  const closeBelow = (row: number) => {
    for (let at = Math.min(depth, lastRow); at > row && at >= firstStackRow; at--) {
      const first = openedBy[at - firstRow];
      const isExact = !pieces[first + PIECE.merged] && !pieces[previous + PIECE.merged];
      boxes.addRun(at, pieces[first + PIECE.start], pieces[previous + PIECE.end], stack[at], isExact);
    }
  };

  for (let at = 0; at < pieces.length; at += PIECE_FIELDS) {
    const position = positions[pieces[at + PIECE.span]];
    // A span may have started since the snapshot.
    if (!(position < size)) continue;
    const start = pieces[at + PIECE.start];
    if (firstRow === STRIP) {
      boxes.addPiece(start, pieces[at + PIECE.end], pieces[at + PIECE.busy], position, pieces[at + PIECE.merged] > 0);
    }
    if (lastRow === STRIP) continue;
    let shared = depth;
    while (position < stack[shared] || position >= after[stack[shared]]) shared--;
    const goesOn = previous >= 0 && start - pieces[previous + PIECE.end] < pixel ? shared : 0;
    closeBelow(goesOn);
    depth = descend(stack, shared, position, tree);
    for (let row = Math.max(goesOn + 1, firstStackRow); row <= Math.min(depth, lastRow); row++) {
      openedBy[row - firstRow] = at;
    }
    if (depth - shared > 1000) checkpoint();
    deepest = Math.max(deepest, depth);
    previous = at;
  }
  closeBelow(STRIP);
  return deepest + 1;
}

/** The row of a span in a thread's stacks. */
export function rowOf({ parent }: SpanTree, position: Position): number {
  let row = STRIP;
  for (let at = position; at !== ROOT; at = parent[at]) row++;
  return row;
}
