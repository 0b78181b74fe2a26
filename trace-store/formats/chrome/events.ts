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

/** Events that wait to be put in order, with a column for each field. */
export class Events {
  readonly kind = new NumberList(Uint8Array);
  /** A thread, or the id of async events. Once the event has its span, that span. */
  readonly track = new NumberList(Uint32Array);
  readonly name = new NumberList(Uint32Array);
  readonly category = new NumberList(Uint32Array);
  /** Nanoseconds. */
  readonly start = new NumberList(Float64Array);
  /** For an event whose end is not known, its offset in the file instead, for the warning that may be due. */
  readonly end = new NumberList(Float64Array);
  /** 1 more than the index of an end's begin, or of the begin that a begin is inside; else 0. */
  readonly link = new NumberList(Uint32Array);
  first = Infinity;
  last = -Infinity;
  /** Three numbers an argument: its event, and the builder's ids for its key and its value. */
  readonly args = new NumberList(Uint32Array);

  get length(): number {
    return this.kind.length;
  }

  get heldBytes(): number {
    return this.length * 40 + this.args.length * 4;
  }

  add(kind: number, track: number, name: number, category: number, start: number, end: number): void {
    this.kind.push(kind);
    this.track.push(track);
    this.name.push(name);
    this.category.push(category);
    this.start.push(start);
    this.end.push(end);
    this.first = Math.min(this.first, start);
    this.last = Math.max(this.last, kind === KIND.complete ? end : start);
  }

  /** For the event last added. */
  addArgument(key: number, value: number): void {
    this.args.push(this.length - 1);
    this.args.push(key);
    this.args.push(value);
  }

  /** Once the spans are made, only what leads from an argument to its span is needed. */
  releaseTimesAndNames(): void {
    for (const column of [this.name, this.category, this.start, this.end]) column.release();
  }

  releaseRest(): void {
    for (const column of [this.kind, this.track, this.link, this.args]) column.release();
  }

  /** The events by track and then by start. Track `t` has those from `order[bounds[t]]` up to `order[bounds[t + 1]]`. */
  *byTrack(tracks: number): Steps<{ order: Uint32Array; bounds: Uint32Array }> {
    const { track, start } = this;
    const bounds = new Uint32Array(tracks + 2);
    for (let event = 0; event < this.length; event++) {
      bounds[track.get(event) + 2]++;
      if (stepIsDue()) yield;
    }
    for (let at = 1; at < bounds.length; at++) bounds[at] += bounds[at - 1];
    const order = new Uint32Array(bounds[tracks + 1]);
    for (let event = 0; event < this.length; event++) {
      order[bounds[track.get(event) + 1]++] = event;
      if (stepIsDue()) yield;
    }
    const startsEarlier = (a: number, b: number) => start.get(a) < start.get(b);
    for (let at = 0; at < tracks; at++) {
      if (bounds[at + 1] - bounds[at] > 1) yield* sort(order.subarray(bounds[at], bounds[at + 1]), startsEarlier);
    }
    return { order, bounds };
  }
}
