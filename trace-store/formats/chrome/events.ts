import { release } from '../../base/release.ts';
import type { SpanIndex, StringId } from '../../store/indexes.ts';
import { NumberList } from '../common/number-list.ts';
import { type Steps, sort, stepIsDue } from '../common/steps.ts';

export const KIND = {
  /** `X` and the instants. */
  complete: 0,
  /** `B` and `b` before an end is found for them. */
  begin: 1,
  end: 2,
  pairedBegin: 3,
  pairedEnd: 4,
  /** An `X` without a duration: it never ended. */
  unfinished: 5,
} as const;

/** A track is a thread or the id of async events; its lowest bit says which. */
export const trackOf = (index: number, isAsync: boolean): number => 2 * index + (isAsync ? 1 : 0);

const CHUNK_BITS = 16;
const CHUNK_ROWS = 1 << CHUNK_BITS;
const ROW_MASK = CHUNK_ROWS - 1;
const FIRST_ROWS = 8;
const KIND_BITS = 3;
const KIND_MASK = (1 << KIND_BITS) - 1;

/**
 * Events that wait to be put in order. They are later read a track at a time, far apart, so each is one row of half a
 * cache line:
 *
 *   word   0      1      2      3      4       5      6          7
 *        [ start (f64) | end (f64)   | track | name | category | link (29 bits), kind (3) ]
 */
export class Events {
  length = 0;
  first = Infinity;
  last = -Infinity;
  /** Three numbers an argument: its event, and the builder's ids for its key and its value. */
  readonly args = new NumberList(Uint32Array);
  /** Two views of each chunk of rows. Only the first chunk is copied to grow. */
  private readonly doubles: Float64Array[] = [];
  private readonly words: Uint32Array[] = [];
  private capacity = 0;

  get heldBytes(): number {
    return this.length * 40 + this.args.length * 4;
  }

  /** Nanoseconds. */
  start(event: number): number {
    return this.doubles[event >>> CHUNK_BITS][(event & ROW_MASK) << 2];
  }

  /** For an event whose end is not known, its offset in the file instead, for the warning that may be due. */
  end(event: number): number {
    return this.doubles[event >>> CHUNK_BITS][((event & ROW_MASK) << 2) + 1];
  }

  setEnd(event: number, end: number): void {
    this.doubles[event >>> CHUNK_BITS][((event & ROW_MASK) << 2) + 1] = end;
  }

  track(event: number): number {
    return this.word(event, 4);
  }

  /** An event's span takes the place of its track. */
  span(event: number): SpanIndex {
    return this.word(event, 4);
  }

  setSpan(event: number, span: SpanIndex): void {
    this.setWord(event, 4, span);
  }

  name(event: number): StringId {
    return this.word(event, 5);
  }

  category(event: number): StringId {
    return this.word(event, 6);
  }

  kind(event: number): number {
    return this.word(event, 7) & KIND_MASK;
  }

  setKind(event: number, kind: number): void {
    this.setWord(event, 7, (this.word(event, 7) & ~KIND_MASK) | kind);
  }

  /** An end's begin, or the begin that a begin is inside; else -1. */
  link(event: number): number {
    return (this.word(event, 7) >>> KIND_BITS) - 1;
  }

  setLink(event: number, begin: number): void {
    this.setWord(event, 7, ((begin + 1) << KIND_BITS) | this.kind(event));
  }

  add(kind: number, track: number, name: StringId, category: StringId, start: number, end: number): void {
    if (this.length === this.capacity) this.grow();
    const event = this.length++;
    const doubles = this.doubles[event >>> CHUNK_BITS];
    const words = this.words[event >>> CHUNK_BITS];
    const at = (event & ROW_MASK) << 2;
    doubles[at] = start;
    doubles[at + 1] = end;
    words[2 * at + 4] = track;
    words[2 * at + 5] = name;
    words[2 * at + 6] = category;
    words[2 * at + 7] = kind;
    const last = kind === KIND.complete ? end : start;
    if (start < this.first) this.first = start;
    if (last > this.last) this.last = last;
  }

  /** For the event last added. */
  addArgument(key: StringId, value: StringId): void {
    this.args.push(this.length - 1);
    this.args.push(key);
    this.args.push(value);
  }

  /** It may not be used again. */
  release(): void {
    this.words.forEach(release);
    this.args.release();
  }

  /** The events by track and then by start. Track `t` has those from `order[bounds[t]]` up to `order[bounds[t + 1]]`. */
  *byTrack(tracks: number): Steps<{ order: Uint32Array; bounds: Uint32Array }> {
    const bounds = new Uint32Array(tracks + 2);
    const order = new Uint32Array(this.length);
    for (let event = 0; event < this.length; event++) {
      bounds[this.track(event) + 2]++;
      if (stepIsDue()) yield;
    }
    for (let at = 1; at < bounds.length; at++) bounds[at] += bounds[at - 1];
    for (let event = 0; event < this.length; event++) {
      order[bounds[this.track(event) + 1]++] = event;
      if (stepIsDue()) yield;
    }
    const startsEarlier = (a: number, b: number) => this.start(a) < this.start(b);
    for (let at = 0; at < tracks; at++) {
      if (bounds[at + 1] - bounds[at] > 1) yield* sort(order.subarray(bounds[at], bounds[at + 1]), startsEarlier);
    }
    return { order, bounds };
  }

  private word(event: number, field: number): number {
    return this.words[event >>> CHUNK_BITS][((event & ROW_MASK) << 3) + field];
  }

  private setWord(event: number, field: number, value: number): void {
    this.words[event >>> CHUNK_BITS][((event & ROW_MASK) << 3) + field] = value;
  }

  private grow(): void {
    const rows = Math.min(Math.max(8 * this.capacity, FIRST_ROWS), CHUNK_ROWS);
    const words = new Uint32Array(8 * rows);
    const chunk = this.capacity >>> CHUNK_BITS;
    if (chunk === 0 && this.capacity > 0) words.set(this.words[0]);
    this.words[chunk] = words;
    this.doubles[chunk] = new Float64Array(words.buffer);
    this.capacity = chunk * CHUNK_ROWS + rows;
  }
}
