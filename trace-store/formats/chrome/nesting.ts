import { type Activity, TOP_LEVEL } from '../../store/builder.ts';
import type { TickClock } from '../common/clock.ts';
import type { FaultCount } from '../common/fault-count.ts';
import type { Nester } from '../common/nester.ts';
import { type Steps, sort, stepIsDue } from '../common/steps.ts';
import type { SampledProfile } from '../cpuprofile/profile.ts';
import { type Events, KIND } from './events.ts';

/** What all the tracks of a trace share. */
export interface NestingContext {
  events: Events;
  clock: TickClock;
  /** In ticks. */
  traceEnd: number;
  textOf(id: number): string;
  unended: Pick<FaultCount, 'add'>;
}

export interface TrackToNest {
  /** Its events, paired and in order of start. */
  order: Uint32Array;
  nester: Nester;
  profiles: SampledProfile[];
  isAsync: boolean;
  activity: Activity;
}

const hasEnd = (kind: number) => kind === KIND.complete || kind === KIND.pairedBegin;

/** Orders events of the same start from the outside in: the longer first, but begins as they were written. */
function* orderInstant({ kind, end }: Events, instant: Uint32Array): Steps {
  const isBegin = (event: number) => kind.get(event) === KIND.begin || kind.get(event) === KIND.pairedBegin;
  const endOf = (event: number) => (hasEnd(kind.get(event)) ? end.get(event) : Infinity);
  const begins = instant.filter(isBegin);
  const others = instant.filter((event) => !isBegin(event));
  yield* sort(others, (a, b) => endOf(a) > endOf(b));
  for (let to = 0, begin = 0, other = 0; to < instant.length; to++) {
    const takeBegin =
      other === others.length || (begin < begins.length && endOf(begins[begin]) >= endOf(others[other]));
    instant[to] = takeBegin ? begins[begin++] : others[other++];
  }
}

/** Feeds a thread's stack samples to its nester. */
class Sampler {
  private current = 0;
  private position = 0;

  constructor(
    private readonly profiles: SampledProfile[],
    private readonly nester: Nester,
    private readonly clock: TickClock,
  ) {}

  /** Feeds one sample, if there is one before `limit`. */
  feedBefore(limit: number): boolean {
    const profile = this.profiles[this.current];
    if (!profile) return false;
    const time = this.clock.ticks(profile.timeAt(this.position));
    if (time >= limit) return false;
    const frame = profile.frameAt(this.position++);
    const isLast = this.position === profile.length;
    if (isLast) {
      this.current++;
      this.position = 0;
    }
    // Outside JavaScript, the trace's own events say better what the thread was doing.
    const isScript = frame && !frame.waits && frame.name !== '(program)';
    // Where two profiles of one thread overlap, the first is believed.
    if (time >= this.nester.now) this.nester.sample(time, isScript && !isLast ? frame : null);
    return true;
  }
}

/** Writes one track's spans. */
export function* nestTrack(context: NestingContext, track: TrackToNest): Steps {
  const { events, clock, textOf } = context;
  const { kind, start, end, link } = events;
  const { nester } = track;
  const sampler = new Sampler(track.profiles, nester, clock);
  const order = track.order;
  let length = 0;
  for (let position = 0; position < order.length; position++) {
    const eventKind = kind.get(order[position]);
    if (eventKind !== KIND.end && eventKind !== KIND.pairedEnd) order[length++] = order[position];
  }

  for (let position = 0, orderedTo = 0; position < length; position++) {
    if (position === orderedTo) {
      while (orderedTo < length && start.get(order[orderedTo]) === start.get(order[position])) orderedTo++;
      if (orderedTo - position > 1) yield* orderInstant(events, order.subarray(position, orderedTo));
    }
    const event = order[position];
    const from = clock.ticks(start.get(event));
    while (sampler.feedBefore(from)) if (stepIsDue()) yield;

    const known = hasEnd(kind.get(event));
    let to = known ? clock.ticks(end.get(event)) : Infinity;
    const outer = link.get(event);
    nester.closeUpTo(from, outer > 0 && to === from ? events.track.get(outer - 1) : TOP_LEVEL);
    if (known) {
      // An event that begins inside another and ends after it: rounding, mostly. It goes where most of it lies.
      for (let open = nester.innermost; open && open.end < to; open = nester.innermost) {
        if (!track.isAsync && open.end - from >= to - open.end) break;
        nester.closeInnermost(track.isAsync ? open.end : from);
      }
    } else {
      context.unended.add(end.get(event));
      to = nester.innermost?.end ?? Infinity;
    }
    const category = textOf(events.category.get(event));
    const name = textOf(events.name.get(event)) || '(unnamed)';
    events.track.set(event, nester.open({ event, start: from, end: to, category, name, activity: track.activity }));
    if (stepIsDue()) yield;
  }
  while (sampler.feedBefore(Infinity)) if (stepIsDue()) yield;
  nester.finish(context.traceEnd);
}
