// A file that is being written brings events in any order, and each may change how those before it nest. So the latest
// events are remembered, and a track is paired and nested again from the earliest time that an addition concerns.
import type { TraceBuilder } from '../../store/builder.ts';
import type { FaultCount } from '../common/fault-count.ts';
import { LIMITS } from '../common/limits.ts';
import { type Steps, stepIsDue } from '../common/steps.ts';
import { ReadAnew } from '../format.ts';
import { Events, isEnd, KIND } from './events.ts';
import { type NestingContext, nestTrack, type Track } from './nesting.ts';
import { pairEvents } from './pairing.ts';
import { type Outcome, PastChanged, RevisingNester } from './revising-nester.ts';
import type { SelfInterval } from './self-time-revision.ts';

/** An event as `Events` had it before pairing, and what was made of it. */
interface Remembered {
  sequence: number;
  kind: number;
  name: number;
  category: number;
  start: number;
  end: number;
  hasArguments: boolean;
  /** For an end, that of its begin; none if it has no begin. */
  outcome: Outcome | undefined;
  reach: number;
}

interface TrackMemory {
  events: Remembered[];
  intervals: SelfInterval[];
  /** The tick up to which its events without an end have been given self time, if it has any. */
  openUntil: number;
}

/** Its `order` has only the new events in the batch. */
export interface TrackUpdate extends Track {
  track: number;
}

export type Batch = Omit<NestingContext, 'unended'> & { final: boolean };

const SAMPLED_STARTS = 1000;
const UNCOUNTED = { add() {} };
const isUnended = (kind: number) => kind === KIND.begin || kind === KIND.unfinished;

/** The begins that a later end may yet claim, and those that they are inside. */
function awaitingEnds(events: Events, order: Uint32Array): Set<number> {
  const awaiting = new Set<number>();
  for (const event of order) {
    const partner = events.link(event);
    const cameFirst =
      events.kind(event) === KIND.pairedEnd && event < partner && events.start(event) === events.start(partner);
    let begin = events.kind(event) === KIND.begin ? event : cameFirst ? partner : -1;
    for (; begin >= 0 && !awaiting.has(begin); begin = events.link(begin)) awaiting.add(begin);
  }
  return awaiting;
}

export class LiveTracks {
  private readonly tracks = new Map<number, TrackMemory>();
  private remembered = 0;
  /** Too many events lacked an end for all of them to be remembered. */
  private overflowed = false;
  /** All that reaches this tick is remembered; after the present batch, all that reaches the next. */
  private horizon = 0;
  private nextHorizon = 0;
  /** How many events came before the present batch. */
  private sequence = 0;
  private hasArguments = new Uint8Array(0);

  /** `strayEnds` counts only those that are forgotten, since the others may still find their begin. */
  constructor(
    private readonly builder: TraceBuilder,
    private readonly strayEnds: FaultCount,
  ) {}

  awaitsEnd(track: number): boolean {
    return this.tracks.get(track)?.events.some(({ outcome }) => outcome?.unended) ?? false;
  }

  begin({ events, clock }: Batch): void {
    if (this.overflowed) throw new ReadAnew();
    this.hasArguments = new Uint8Array(events.length);
    for (let at = 0; at < events.args.length; at += 3) this.hasArguments[events.args.get(at)] = 1;
    const total = this.remembered + events.length;
    if (total <= 2 * LIMITS.revisableEvents) return;
    const stride = Math.ceil(total / SAMPLED_STARTS);
    const starts: number[] = [];
    for (let event = 0; event < events.length; event += stride) starts.push(events.start(event));
    let seen = 0;
    for (const memory of this.tracks.values()) {
      for (const { start } of memory.events) if (seen++ % stride === 0) starts.push(start);
    }
    const lastForgotten = starts.sort((a, b) => b - a)[Math.floor(LIMITS.revisableEvents / stride)];
    this.nextHorizon = Math.max(this.horizon, clock.ticks(lastForgotten) + 1);
  }

  /** Leaves the new events in the batch as nesting does: each with its span, unless it is an end without a begin. */
  *update(batch: Batch, update: TrackUpdate): Steps {
    const memory = this.tracks.get(update.track) ?? { events: [], intervals: [], openUntil: Infinity };
    const first = update.order.length > 0 ? batch.clock.ticks(batch.events.start(update.order[0])) : Infinity;
    if (first < this.horizon) throw new ReadAnew();
    for (let from = Math.min(memory.openUntil, first); ; ) {
      try {
        return yield* this.revise(batch, update, memory, from);
      } catch (error) {
        if (!(error instanceof PastChanged)) throw error;
        if (error.tick < this.horizon) throw new ReadAnew();
        from = error.tick;
      }
    }
  }

  end({ final }: Batch): void {
    if (final && this.overflowed) throw new ReadAnew();
    this.sequence += this.hasArguments.length;
    if (this.horizon === this.nextHorizon) return;
    this.horizon = this.nextHorizon;
    for (const [track, memory] of this.tracks) {
      const { events } = memory;
      memory.events = events.filter((event) => this.keeps(event));
      memory.intervals = memory.intervals.filter(({ to }) => to > Math.min(this.horizon, memory.openUntil));
      this.remembered -= events.length - memory.events.length;
      if (memory.events.length === 0) this.tracks.delete(track);
    }
  }

  /** Counts the faults among the events that are remembered. */
  countFaults(strayEnds: FaultCount, unended: FaultCount): void {
    for (const { events } of this.tracks.values()) {
      for (const { outcome, end } of events) {
        if (!outcome) strayEnds.add(end);
        else if (outcome.unended) unended.add(end);
      }
    }
  }

  private keeps({ reach, outcome, end }: Remembered): boolean {
    if (reach < this.nextHorizon && !outcome) this.strayEnds.add(end);
    return reach >= this.nextHorizon;
  }

  private *revise(batch: Batch, update: TrackUpdate, memory: TrackMemory, from: number): Steps {
    const { clock, final } = batch;
    const carried = memory.events.filter(({ reach }) => reach >= from).sort((a, b) => a.sequence - b.sequence);
    const fresh = carried.length > 0 ? update.order.slice().sort() : null;
    const { events, order } = fresh ? yield* joined(carried, batch.events, fresh) : { ...batch, order: update.order };
    const inBatch = (event: number) => (fresh ? fresh[event - carried.length] : event);

    // Pairing writes a begin's end over its offset, which a warning needs if the begin loses that end again.
    const offsets = new Map<number, number>();
    for (let at = order.length - 1; at >= 0 && clock.ticks(events.start(order[at])) >= this.nextHorizon; at--) {
      if (events.kind(order[at]) === KIND.begin) offsets.set(order[at], events.end(order[at]));
    }
    yield* pairEvents(events, order, update.isAsync, UNCOUNTED);
    const ends = order.filter((event) => isEnd(events.kind(event)));
    const awaiting = awaitingEnds(events, order);
    const nester = new RevisingNester(this.builder, update.lane, {
      from,
      fixedBefore: Math.max(from, this.horizon),
      horizon: this.nextHorizon,
      final,
      intervals: memory.intervals,
      earlierOutcome: (event) => carried[event]?.outcome,
      isUnended: (event) => isUnended(events.kind(event)),
      awaitsEnd: (event) => awaiting.has(event) || events.kind(event) === KIND.unfinished,
    });
    const context = { ...batch, events, traceEnd: final ? batch.traceEnd : Infinity, unended: UNCOUNTED };
    yield* nestTrack(context, { ...update, order, nester, profiles: [] });

    this.remembered -= memory.events.length;
    memory.events = memory.events.filter(({ reach }) => reach < from);
    this.remembered += memory.events.length;
    memory.intervals = nester.intervals;
    memory.openUntil = nester.openUntil;
    const remember = (event: number, outcome: Outcome | undefined, reach: number) => {
      const kind = events.kind(event);
      const remembered: Remembered = carried[event] ?? {
        sequence: this.sequence + inBatch(event),
        kind: kind === KIND.pairedBegin ? KIND.begin : kind === KIND.pairedEnd ? KIND.end : kind,
        name: events.name(event),
        category: events.category(event),
        start: events.start(event),
        end: offsets.get(event) ?? events.end(event),
        hasArguments: this.hasArguments[inBatch(event)] === 1,
        outcome,
        reach,
      };
      remembered.outcome = outcome;
      remembered.reach = reach;
      if (!this.keeps(remembered)) return;
      this.overflowed ||= this.remembered > 4 * LIMITS.revisableEvents;
      if (this.overflowed) return;
      memory.events.push(remembered);
      this.remembered++;
    };
    for (const [event, outcome] of nester.outcomes) {
      remember(event, outcome, outcome.reach);
      if (final && outcome.to === Infinity) memory.openUntil = batch.traceEnd;
    }
    for (const end of ends) {
      const begin = events.kind(end) === KIND.pairedEnd ? events.link(end) : -1;
      const span = begin < 0 ? undefined : events.span(begin);
      // Arguments cannot be taken from one span and given to another.
      if (carried[end]?.hasArguments && carried[end].outcome?.span !== span) throw new ReadAnew();
      const outcome = nester.outcomes.get(begin);
      if (outcome || begin < 0) remember(end, outcome, outcome?.reach ?? clock.ticks(events.start(end)));
      if (span !== undefined) events.setSpan(end, span);
      if (stepIsDue()) yield;
    }
    if (memory.events.length > 0) this.tracks.set(update.track, memory);
    else this.tracks.delete(update.track);
    for (const [at, event] of fresh?.entries() ?? []) {
      const isStray = events.kind(carried.length + at) === KIND.end;
      batch.events.setKind(event, isStray ? KIND.end : KIND.complete);
      batch.events.setSpan(event, events.span(carried.length + at));
    }
  }
}

/** The remembered events and then the new ones, each in the order of the file, and their order by start. */
function* joined(
  carried: Remembered[],
  batch: Events,
  fresh: Uint32Array,
): Steps<{ events: Events; order: Uint32Array }> {
  const events = new Events();
  for (const { kind, name, category, start, end } of carried) events.add(kind, 0, name, category, start, end);
  for (const at of fresh) {
    events.add(batch.kind(at), 0, batch.name(at), batch.category(at), batch.start(at), batch.end(at));
    if (stepIsDue()) yield;
  }
  return { events, order: (yield* events.byTrack(1)).order };
}
