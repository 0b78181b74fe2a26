import { release } from '../../base/release.ts';
import {
  BEGIN,
  CATEGORY_WORD,
  COMPLETE,
  END,
  EVENT_WORDS,
  KIND_BITS,
  KIND_MASK,
  KIND_WORD,
  NAME_WORD,
  PAIRED_BEGIN,
  PAIRED_END,
  TRACK_WORD,
  UNFINISHED,
} from '../../kernel/assembly/trace-events-layout.ts';
import type { SpanIndex, StringId } from '../../store/indexes.ts';
import { NumberList } from '../common/number-list.ts';
import { inSteps, type Steps, sort } from '../common/steps.ts';

export const KIND = {
  complete: COMPLETE,
  begin: BEGIN,
  end: END,
  pairedBegin: PAIRED_BEGIN,
  pairedEnd: PAIRED_END,
  unfinished: UNFINISHED,
};

export const isEnd = (kind: number): boolean => kind === END || kind === PAIRED_END;
export const hasEnd = (kind: number): boolean => kind === COMPLETE || kind === PAIRED_BEGIN;

/** The phases that make spans. Flows, objects and memory dumps are passed over. */
export const PHASES = new Map<string, { kind: number; isAsync: boolean }>(
  (
    [
      ['XiIR', KIND.complete, false],
      ['B', KIND.begin, false],
      ['E', KIND.end, false],
      ['nTp', KIND.complete, true],
      ['bS', KIND.begin, true],
      ['eF', KIND.end, true],
    ] as const
  ).flatMap(([letters, kind, isAsync]) => [...letters].map((letter) => [letter, { kind, isAsync }] as const)),
);

/** A track is a thread or the id of async events; its lowest bit says which. */
export const trackOf = (index: number, isAsync: boolean): number => 2 * index + (isAsync ? 1 : 0);

/** 32 MB. On Linux, a smaller buffer that is freed stays with the process, and the span tree cannot use it. */
const CHUNK_BITS = 20;
const CHUNK_ROWS = 1 << CHUNK_BITS;
const ROW_MASK = CHUNK_ROWS - 1;
const FIRST_ROWS = 8;
/**
 * An event that is out of order by up to this many places is moved at once. Beyond that, its track gets a full sort.
 */
const NEARBY = 16;

/**
 * The events that are waiting to be sorted. They are later read in scattered order, so each is one compact row of 32
 * bytes. `kernel/assembly/trace-events-layout.ts` draws it.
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

  /** An event whose end is unknown has its offset in the file here, for the warning about it. */
  end(event: number): number {
    return this.doubles[event >>> CHUNK_BITS][((event & ROW_MASK) << 2) + 1];
  }

  track(event: number): number {
    return this.word(event, TRACK_WORD);
  }

  /** Valid after `setSpan`, which overwrites the track. */
  span(event: number): SpanIndex {
    return this.word(event, TRACK_WORD);
  }

  setSpan(event: number, span: SpanIndex): void {
    this.setWord(event, TRACK_WORD, span);
  }

  name(event: number): StringId {
    return this.word(event, NAME_WORD);
  }

  category(event: number): StringId {
    return this.word(event, CATEGORY_WORD);
  }

  kind(event: number): number {
    return this.word(event, KIND_WORD) & KIND_MASK;
  }

  /** For an end event, its begin. For a begin event, the begin that encloses it. -1 if there is none. */
  link(event: number): number {
    return (this.word(event, KIND_WORD) >>> KIND_BITS) - 1;
  }

  setLink(event: number, begin: number): void {
    this.setWord(event, KIND_WORD, ((begin + 1) << KIND_BITS) | this.kind(event));
  }

  pair(begin: number, end: number): void {
    this.doubles[begin >>> CHUNK_BITS][((begin & ROW_MASK) << 2) + 1] = this.start(end);
    this.setWord(begin, KIND_WORD, (this.word(begin, KIND_WORD) & ~KIND_MASK) | PAIRED_BEGIN);
    this.setWord(end, KIND_WORD, ((begin + 1) << KIND_BITS) | PAIRED_END);
  }

  add(kind: number, track: number, name: StringId, category: StringId, start: number, end: number): void {
    if (this.length === this.capacity) this.grow();
    const event = this.length++;
    const doubles = this.doubles[event >>> CHUNK_BITS];
    const words = this.words[event >>> CHUNK_BITS];
    const at = (event & ROW_MASK) << 2;
    doubles[at] = start;
    doubles[at + 1] = end;
    words[2 * at + TRACK_WORD] = track;
    words[2 * at + NAME_WORD] = name;
    words[2 * at + CATEGORY_WORD] = category;
    words[2 * at + KIND_WORD] = kind;
    const last = kind === KIND.complete ? end : start;
    if (start < this.first) this.first = start;
    if (last > this.last) this.last = last;
  }

  /** Whole rows, whose times lie between `first` and `last`. */
  addRows(rows: Uint32Array, first: number, last: number): void {
    for (let at = 0; at < rows.length; ) {
      if (this.length === this.capacity) this.grow();
      const part = rows.subarray(at, at + EVENT_WORDS * (this.capacity - this.length));
      this.words[this.length >>> CHUNK_BITS].set(part, EVENT_WORDS * (this.length & ROW_MASK));
      this.length += part.length / EVENT_WORDS;
      at += part.length;
    }
    this.first = Math.min(this.first, first);
    this.last = Math.max(this.last, last);
  }

  /** Copies the row as four doubles. That is safe, because no pair of its words has the bit pattern of a NaN. */
  copyRow(event: number, to: Float64Array, at: number): void {
    const doubles = this.doubles[event >>> CHUNK_BITS];
    const from = (event & ROW_MASK) << 2;
    to[at] = doubles[from];
    to[at + 1] = doubles[from + 1];
    to[at + 2] = doubles[from + 2];
    to[at + 3] = doubles[from + 3];
  }

  /** Adds an argument to the most recent event. */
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
    yield* inSteps(this.length, (from, to) => {
      for (let event = from; event < to; event++) bounds[this.track(event) + 2]++;
    });
    for (let at = 1; at < bounds.length; at++) bounds[at] += bounds[at - 1];
    const firsts = bounds.slice(1);
    const unsorted = new Set<number>();
    yield* inSteps(this.length, (from, to) => {
      for (let event = from; event < to; event++) {
        const track = this.track(event);
        const start = this.start(event);
        const first = firsts[track];
        const end = bounds[track + 1]++;
        let at = end;
        for (; at > first && end - at < NEARBY && start < this.start(order[at - 1]); at--) order[at] = order[at - 1];
        order[at] = event;
        if (end - at === NEARBY) unsorted.add(track);
      }
    });
    const startsEarlier = (a: number, b: number) => this.start(a) < this.start(b);
    for (const track of unsorted) yield* sort(order.subarray(bounds[track], bounds[track + 1]), startsEarlier);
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
