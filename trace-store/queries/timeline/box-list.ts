// Collects the boxes of an answer. Narrow neighbours that would look alike become one box, which keeps an answer small
// and quick to draw, and lets a run of many short spans of one group carry that group's name.
import { withRoom } from '../../base/arrays.ts';
import { type NodeName, type TimelineAnswer, TimelineFlag, type TrackRows } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import type { Labels } from '../../store/records/labels.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { idOfSpan } from '../trees/node-ids.ts';
import type { Parts } from './clock-parts.ts';
import { NARROWEST_NAMED, WIDEST_BLUR } from './pieces.ts';

/** In pixels. A narrower box may stand for several spans, of which it shows one. */
const NARROW = WIDEST_BLUR + 1;
/** Boxes of a strip look alike if their shares of running time differ by less. */
const SAME_BUSY = 1 / 8;
const MARKS = TimelineFlag.match | TimelineFlag.selected;

/** A box is these numbers, in ticks. `longest` is how long its span's own part is, and 0 if nothing may join it. */
const BOX = { row: 0, start: 1, end: 2, busy: 3, position: 4, group: 5, flags: 6, longest: 7 } as const;
const BOX_FIELDS = 8;

class NameList {
  readonly all: NodeName[] = [];
  private readonly indexes = new Map<number, number>();

  constructor(private readonly labels: Labels) {}

  /** `key` is a label, or minus a group. */
  indexOf(key: number): number {
    let index = this.indexes.get(key);
    if (index === undefined) {
      index = this.all.push(key > 0 ? this.labels.name(key) : this.labels.groupName(-key)) - 1;
      this.indexes.set(key, index);
    }
    return index;
  }
}

/** A span's `match` and `selected` flags. */
export type MarksOf = (position: Position, inStrip: boolean) => number;

export class BoxList {
  /** The visible rows of the track whose boxes are being added. */
  firstRow = 0;
  lastRow = 0;
  /** By row of that track: where its last box is, or -1. */
  private lastInRow = new Int32Array(0);
  private boxes: Float64Array;
  private used = 0;

  /** Reuses the memory of `spent`, which may not be used afterwards. */
  constructor(
    private readonly snapshot: Snapshot,
    private readonly pixels: Parts,
    private readonly marksOf: MarksOf,
    spent?: BoxList,
  ) {
    this.boxes = spent?.boxes ?? new Float64Array(BOX_FIELDS * 2048);
  }

  get count(): number {
    return this.used / BOX_FIELDS;
  }

  beginTrack({ firstRow, rowCount }: TrackRows): void {
    this.firstRow = firstRow;
    this.lastRow = firstRow + rowCount - 1;
    this.lastInRow = withRoom(this.lastInRow, rowCount).fill(-1, 0, rowCount);
  }

  /** Adds a box to a thread's strip, the row that shows which span ran. */
  addPiece(start: number, end: number, busy: number, position: Position, merged: boolean): void {
    const flags = this.marksOf(position, true) | (merged ? TimelineFlag.merged | TimelineFlag.rough : 0);
    this.add(0, start, end, busy, position, flags);
  }

  /** A period in which the span was on a thread's stack. If that is all of it in view, the box gets its true ends. */
  addRun(row: number, start: number, end: number, position: Position, isExact: boolean): void {
    const { snapshot, pixels } = this;
    const isRough = !isExact || start <= pixels.from || end >= pixels.to;
    const slack = NARROW * pixels.width;
    if (isRough && end - start >= 2 * slack) {
      const [spanStart, spanEnd] = [snapshot.startTick(position), snapshot.endTicks[position]];
      const fitsLeft = start - Math.max(spanStart, pixels.from) <= slack && spanStart - start <= slack;
      if (fitsLeft && Math.min(spanEnd, pixels.to) - end <= slack) {
        this.addSpans(row, spanStart, spanEnd, position, TimelineFlag.whole);
        return;
      }
    }
    this.addSpans(row, start, end, position, isRough ? TimelineFlag.rough : 0);
  }

  addSpans(row: number, start: number, end: number, position: Position, flags: number): void {
    this.add(row, start, end, end - start, position, flags | this.marksOf(position, false));
  }

  private add(row: number, start: number, end: number, busy: number, position: Position, flags: number): void {
    const pixel = this.pixels.width;
    const group = this.snapshot.group(position);
    const isNarrow = end - start < NARROW * pixel || (flags & TimelineFlag.merged) !== 0;
    const last = this.lastInRow[row - this.firstRow];
    let { boxes } = this;
    if (
      isNarrow &&
      last >= 0 &&
      boxes[last + BOX.longest] > 0 &&
      boxes[last + BOX.group] === group &&
      start - boxes[last + BOX.end] < pixel &&
      ((boxes[last + BOX.flags] ^ flags) & MARKS) === 0 &&
      Math.abs(boxes[last + BOX.busy] / (boxes[last + BOX.end] - boxes[last + BOX.start]) - busy / (end - start)) <
        SAME_BUSY
    ) {
      // A gap that is too narrow to see counts as being as busy as the box after it.
      boxes[last + BOX.busy] += (busy * (end - boxes[last + BOX.end])) / (end - start);
      boxes[last + BOX.end] = end;
      boxes[last + BOX.flags] |= TimelineFlag.merged | TimelineFlag.rough;
      if (busy <= boxes[last + BOX.longest]) return;
      boxes[last + BOX.longest] = busy;
      boxes[last + BOX.position] = position;
      return;
    }
    const at = this.used;
    this.used += BOX_FIELDS;
    if (this.used > boxes.length) boxes = this.boxes = withRoom(boxes, this.used);
    this.lastInRow[row - this.firstRow] = at;
    boxes[at + BOX.row] = row;
    boxes[at + BOX.start] = start;
    boxes[at + BOX.end] = end;
    boxes[at + BOX.busy] = busy;
    boxes[at + BOX.position] = position;
    boxes[at + BOX.group] = group;
    boxes[at + BOX.flags] = flags;
    boxes[at + BOX.longest] = isNarrow ? busy : 0;
  }

  finish(): Omit<TimelineAnswer, 'tracks'> {
    const { boxes, snapshot, pixels, count } = this;
    const { tree, ticksPerUs } = snapshot;
    const names = new NameList(snapshot.store.labels);
    const [row, node, name] = [new Int32Array(count), new Int32Array(count), new Uint32Array(count)];
    const [start, end] = [new Float64Array(count), new Float64Array(count)];
    const [busy, flags] = [new Float32Array(count), new Uint8Array(count)];
    for (let box = 0, at = 0; box < count; box++, at += BOX_FIELDS) {
      const position = boxes[at + BOX.position];
      const length = boxes[at + BOX.end] - boxes[at + BOX.start];
      row[box] = boxes[at + BOX.row];
      start[box] = boxes[at + BOX.start] / ticksPerUs;
      end[box] = boxes[at + BOX.end] / ticksPerUs;
      busy[box] = length > 0 ? boxes[at + BOX.busy] / length : 1;
      node[box] = idOfSpan(tree.span[position]);
      flags[box] = boxes[at + BOX.flags];
      // There are far fewer groups than spans, so their names are cheaper to decode and send.
      const isNamed = length >= NARROWEST_NAMED * pixels.width && !(flags[box] & TimelineFlag.merged);
      name[box] = names.indexOf(isNamed ? tree.label[position] : -boxes[at + BOX.group]);
    }
    return { boxes: { row, start, end, busy, node, flags, name }, names: names.all };
  }
}
