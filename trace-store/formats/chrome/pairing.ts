import { NO_TEXT_ID } from '../../store/builder.ts';
import type { FaultCount } from '../common/fault-count.ts';
import { NumberList } from '../common/number-list.ts';
import { inSteps, type Steps, stepIsDue } from '../common/steps.ts';
import { type Events, KIND } from './events.ts';

/** How far down the open events an end looks for its begin. */
const SEARCH_DEPTH = 256;

class Pairing {
  /** The ends that found no begin when they came. */
  unmatched: NumberList | null = null;
  private readonly open: number[] = [];
  /** At the current timestamp: begins whose parent has already ended, and ends that came before their begin. */
  private readonly outlived: number[] = [];
  private readonly early: number[] = [];
  /** By begin: an end with the same name and time that came just before it. They are paired if no later end comes. */
  private spareEnds: Map<number, number> | null = null;
  private now = Number.NaN;
  private track = -1;

  constructor(
    private readonly events: Events,
    private readonly isAsync: boolean,
  ) {}

  take(order: Uint32Array, from: number, to: number): void {
    const { events, outlived, early } = this;
    for (let position = from; position < to; position++) {
      const event = order[position];
      const kind = events.kind(event);
      if (kind !== KIND.begin && kind !== KIND.end) continue;
      if (events.track(event) !== this.track) this.beginTrack(events.track(event));
      const start = events.start(event);
      if (outlived.length + early.length > 0 && start !== this.now) outlived.length = early.length = 0;
      this.now = start;
      if (kind === KIND.begin) this.begin(event);
      else this.end(event);
    }
  }

  pairSpareEnds(): void {
    for (const [begin, spare] of this.spareEnds ?? [])
      if (this.events.kind(begin) === KIND.begin) this.events.pair(begin, spare);
  }

  private beginTrack(track: number): void {
    this.track = track;
    this.now = Number.NaN;
    if (this.open.length > 0) this.open.length = 0;
  }

  private begin(event: number): void {
    const { open, early } = this;
    const spare = early.length > 0 ? this.find(early, event) : -1;
    if (spare >= 0) {
      this.spareEnds ??= new Map();
      this.spareEnds.set(event, early.splice(spare, 1)[0]);
    }
    if (open.length > 0) this.events.setLink(event, open[open.length - 1]);
    open.push(event);
  }

  private end(event: number): void {
    const { events, open, outlived } = this;
    const late = outlived.length === 0 || events.name(event) === NO_TEXT_ID ? -1 : this.find(outlived, event);
    const at = this.find(open, event);
    if (late >= 0) events.pair(outlived.splice(late, 1)[0], event);
    else if (at < 0) {
      this.early.push(event);
      this.unmatched ??= new NumberList(Uint32Array);
      this.unmatched.push(event);
    } else if (at === open.length - 1) events.pair(open.pop() as number, event);
    else {
      const [begin, ...inside] = open.splice(at);
      events.pair(begin, event);
      for (const inner of inside) (this.isAsync || events.start(inner) === this.now ? open : outlived).push(inner);
    }
  }

  /** An end without a name closes whatever began last. */
  private find(among: number[], event: number): number {
    const { events } = this;
    const name = events.name(event);
    // Async events of one id nest across categories, but an end closes only a begin of its own.
    const category = this.isAsync ? events.category(event) : NO_TEXT_ID;
    for (let at = among.length - 1; at >= 0 && at >= among.length - SEARCH_DEPTH; at--) {
      if (name !== NO_TEXT_ID && events.name(among[at]) !== name) continue;
      if (category === NO_TEXT_ID || events.category(among[at]) === category) return at;
    }
    return -1;
  }
}

/**
 * Pairs begin and end events. `order` is sorted by track and then by time. Tools write events with the same timestamp
 * in any order, so a mismatch is a fault only if it is still there at the next timestamp.
 */
export function* pairEvents(events: Events, order: Uint32Array, isAsync: boolean, strayEnds: FaultCount): Steps {
  const pairing = new Pairing(events, isAsync);
  yield* inSteps(order.length, (from, to) => pairing.take(order, from, to));
  pairing.pairSpareEnds();
  const { unmatched } = pairing;
  for (let at = 0; unmatched && at < unmatched.length; at++) {
    if (events.kind(unmatched.get(at)) === KIND.end) strayEnds.add(events.end(unmatched.get(at)));
    if (stepIsDue()) yield;
  }
}
