import { type Steps, sort } from '../common/steps.ts';
import { type Events, hasEnd, isEnd, KIND } from './events.ts';

/** Small enough that a batch is still in the processor's cache when it is nested. */
const EVENTS_AT_ONCE = 1024;

/** Leaves the ends out, and puts the other events in the order in which they open: in place, piece by piece. */
export class OpeningOrder {
  /** How many events at the start of `order` are in their final place. */
  length = 0;
  private read = 0;

  /** `order` has the events paired, by track and then by start. */
  constructor(
    private readonly events: Events,
    private readonly order: Uint32Array,
  ) {}

  get isWhole(): boolean {
    return this.read === this.order.length;
  }

  *extend(): Steps {
    for (const instant of this.takeInstants()) yield* this.orderInstant(instant);
  }

  /** Takes the next batch. Returns each run of events with the same start time that may need reordering. */
  private takeInstants(): Uint32Array[] {
    const { events, order } = this;
    const doubtful: Uint32Array[] = [];
    const enough = this.read + EVENTS_AT_ONCE;
    let { read, length } = this;
    let first = length;
    let isDoubtful = false;
    for (let now = Number.NaN, track = -1; read < order.length; read++) {
      const event = order[read];
      if (isEnd(events.kind(event))) continue;
      const start = events.start(event);
      if (start === now && events.track(event) === track) isDoubtful ||= this.mayEnclose(event, order[length - 1]);
      else if (read >= enough) break;
      else {
        if (isDoubtful) doubtful.push(order.subarray(first, length));
        isDoubtful = false;
        first = length;
        now = start;
        track = events.track(event);
      }
      order[length++] = event;
    }
    if (isDoubtful) doubtful.push(order.subarray(first, length));
    this.read = read;
    this.length = length;
    return doubtful;
  }

  private mayEnclose(event: number, before: number): boolean {
    if (this.endOf(event) !== this.endOf(before)) return this.endOf(event) > this.endOf(before);
    return this.isBegin(event) && !this.isBegin(before);
  }

  /** Orders events of the same start from the outside in: the longer first, but begins as they were written. */
  private *orderInstant(instant: Uint32Array): Steps {
    const begins = instant.filter((event) => this.isBegin(event));
    const others = instant.filter((event) => !this.isBegin(event));
    yield* sort(others, (a, b) => this.endOf(a) > this.endOf(b));
    for (let to = 0, begin = 0, other = 0; to < instant.length; to++) {
      const takeBegin =
        other === others.length || (begin < begins.length && this.endOf(begins[begin]) >= this.endOf(others[other]));
      instant[to] = takeBegin ? begins[begin++] : others[other++];
    }
  }

  private isBegin(event: number): boolean {
    const kind = this.events.kind(event);
    return kind === KIND.begin || kind === KIND.pairedBegin;
  }

  private endOf(event: number): number {
    return hasEnd(this.events.kind(event)) ? this.events.end(event) : Infinity;
  }
}
