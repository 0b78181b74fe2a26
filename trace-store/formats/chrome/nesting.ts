import { type Activity, NO_TEXT_ID, TOP_LEVEL } from '../../store/builder.ts';
import type { TickClock } from '../common/clock.ts';
import type { FaultCount } from '../common/fault-count.ts';
import type { Nester } from '../common/nester.ts';
import { type Steps, stepIsDue } from '../common/steps.ts';
import type { SampledProfile } from '../cpuprofile/profile.ts';
import { type Events, hasEnd } from './events.ts';
import { OpeningOrder } from './opening-order.ts';

/** What all the tracks of a trace share. */
export interface NestingContext {
  events: Events;
  clock: TickClock;
  /** In ticks. */
  traceEnd: number;
  unended: FaultCount;
}

export interface Track {
  /** Its events, in order of start. They are paired before they are nested. */
  order: Uint32Array;
  lane: number | null;
  isAsync: boolean;
  activity: Activity;
}

export interface TrackToNest extends Omit<Track, 'lane'> {
  nester: Nester;
  profiles: SampledProfile[];
}

export const UNNAMED = '(unnamed)';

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
    // Where two profiles of one thread overlap, the first one wins.
    if (time >= this.nester.now) this.nester.sample(time, isScript && !isLast ? frame : null);
    return true;
  }
}

function nestEvent({ events, clock, unended }: NestingContext, track: TrackToNest, event: number): void {
  const { nester, isAsync, activity } = track;
  const from = clock.ticks(events.start(event));
  const known = hasEnd(events.kind(event));
  let to = known ? clock.ticks(events.end(event)) : Infinity;
  const outer = to === from ? events.link(event) : -1;
  nester.closeUpTo(from, outer >= 0 ? events.span(outer) : TOP_LEVEL);
  if (known) {
    // An event can begin inside another and end after it, usually from rounding. It becomes a child if most of it lies
    // inside, and a sibling otherwise.
    for (let open = nester.innermost; open && open.end < to; open = nester.innermost) {
      if (!isAsync && open.end - from >= to - open.end) break;
      nester.closeInnermost(isAsync ? open.end : from);
    }
  } else {
    unended.add(events.end(event));
    to = nester.innermost?.end ?? Infinity;
  }
  const category = events.category(event);
  const nameId = events.name(event);
  const name = nameId === NO_TEXT_ID ? UNNAMED : nameId;
  events.setSpan(event, nester.open({ start: from, end: to, category, name, activity }));
}

/** Writes one track's spans. */
export function* nestTrack(context: NestingContext, track: TrackToNest): Steps {
  const { events, clock } = context;
  const sampler = track.profiles.length > 0 ? new Sampler(track.profiles, track.nester, clock) : null;
  const { order } = track;
  const opening = new OpeningOrder(events, order);
  for (let at = 0; !opening.isWhole; ) {
    yield* opening.extend();
    for (; at < opening.length; at++) {
      while (sampler?.feedBefore(clock.ticks(events.start(order[at])))) if (stepIsDue()) yield;
      nestEvent(context, track, order[at]);
      if (stepIsDue()) yield;
    }
  }
  while (sampler?.feedBefore(Infinity)) if (stepIsDue()) yield;
  track.nester.finish(context.traceEnd);
}
