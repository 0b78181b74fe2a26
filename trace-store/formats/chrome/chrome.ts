import { release } from '../../base/release.ts';
import type { TraceBuilder } from '../../store/builder.ts';
import { BytePool } from '../common/byte-pool.ts';
import { isTime, TickClock } from '../common/clock.ts';
import { counted, FaultCount } from '../common/fault-count.ts';
import { Nester } from '../common/nester.ts';
import { type Steps, stepIsDue } from '../common/steps.ts';
import { type SampledProfile, warnOfProfiles } from '../cpuprofile/profile.ts';
import { ReadAnew } from '../format.ts';
import type { JsonDialect } from '../json/dialect.ts';
import { FIELD, type JsonRecord } from '../json/record.ts';
import { type ArgumentVisitor, forEachArgument, textIdOf, unescaped } from '../json/values.ts';
import { Counters } from './counters.ts';
import { EmbeddedProfiles } from './embedded-profiles.ts';
import { Events, KIND } from './events.ts';
import { LiveTracks } from './live-tracks.ts';
import { nestTrack } from './nesting.ts';
import { pairEvents } from './pairing.ts';
import { Threads } from './threads.ts';

/** The phases that make spans. Flows, objects and memory dumps are passed over. */
const PHASES = new Map<string, { kind: number; isAsync: boolean }>(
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

const GLOBAL_ASYNC_KEY = [FIELD.cat, FIELD.id, FIELD.id2, FIELD.scope];
const ASYNC_KEY = [...GLOBAL_ASYNC_KEY, FIELD.pid];

/** A track is a thread or the id of async events; its lowest bit says which. */
const trackOf = (index: number, isAsync: boolean) => 2 * index + (isAsync ? 1 : 0);

/** Chrome trace events. They come in any order, so they wait in columns until the file has no more. */
export class ChromeDialect implements JsonDialect {
  private events = new Events();
  private readonly texts = new BytePool();
  private readonly asyncIds = new BytePool();
  private readonly threads: Threads;
  private readonly profiles = new EmbeddedProfiles();
  /** Times are kept relative to the first one read, which keeps an epoch time's fraction exact. */
  private originUs = Number.NaN;
  private clock: TickClock | null = null;
  private traceEnd = 0;
  /** Only for a file that was still being written when it was first settled, and has no sampled profile. */
  private live: LiveTracks | null = null;
  /** Events without an end have yet to be given the end of the trace. */
  private guessesAreDue = false;
  private hasThreadTime = false;
  private asyncWaits: boolean | null = null;
  private readonly counters = new Counters();
  private readonly strayEnds = new FaultCount(
    'end-without-begin',
    (count, where) => `Dropped ${counted(count, 'end event')} with no begin, ${where}.`,
  );
  private readonly unended = new FaultCount(
    'begin-without-end',
    (count, where) =>
      `Found no end for ${counted(count, 'event')}, ${where}. Such a span ends with its parent or the trace.`,
  );

  constructor(private readonly builder: TraceBuilder) {
    this.threads = new Threads(builder);
    // The empty name comes first, to be `NO_NAME`.
    this.texts.intern(Buffer.alloc(0), 0, 0);
  }

  get heldBytes(): number {
    const parts = [this.events, this.texts, this.asyncIds, this.threads.keys, this.profiles, this.counters];
    return parts.reduce((sum, part) => sum + part.heldBytes, 0);
  }

  add(record: JsonRecord): boolean {
    const letter = record.text(FIELD.ph);
    if (letter === 'M') this.threads.addMetadata(record);
    const phase = PHASES.get(letter);
    if (!phase && letter !== 'P' && letter !== 'C') return letter !== '';
    if (!Number.isFinite(this.originUs)) this.originUs = Math.floor(record.number(FIELD.ts));
    const start = record.nanoseconds(FIELD.ts, this.originUs);
    if (!isTime(start)) return false;
    if (letter === 'C') this.counters.add(record, start);
    else if (!phase || (letter === 'I' && record.text(FIELD.name) === 'CpuProfile'))
      this.addProfileEvent(record, start);
    else {
      const duration = letter === 'X' ? record.nanoseconds(FIELD.dur) : 0;
      const kind = duration >= 0 && isTime(duration) ? phase.kind : KIND.unfinished;
      const end = kind === KIND.complete ? start + duration : record.offset;
      const name = record.intern(FIELD.name, this.texts);
      const category = record.intern(FIELD.cat, this.texts);
      this.events.add(kind, this.trackFor(record, phase.isAsync), name, category, start, end);
      forEachArgument(record.bytes, record.start(FIELD.args), this.keepArgument);
      this.hasThreadTime ||= letter === 'X' || letter === 'B';
    }
    return true;
  }

  *settle(final: boolean): Steps {
    const { builder, events, counters } = this;
    const hasProfiles = this.profiles.all.length > 0;
    if (events.length + counters.heldBytes > 0 || (!this.clock && hasProfiles) || (final && this.guessesAreDue)) {
      if (this.clock && !this.live) throw new ReadAnew();
      if (!this.clock && !final && !hasProfiles) this.live = new LiveTracks(builder, this.strayEnds);
      this.guessesAreDue = this.live !== null && !final;
      this.strayEnds.withdraw(builder);
      this.unended.withdraw(builder);
      this.events = new Events();
      const profiles = this.clock ? new Map<number, SampledProfile[]>() : yield* this.profiles.byThread();
      const clock = this.fitClock([events, counters, ...[...profiles.values()].flat()]);
      yield* this.writeSpans(events, profiles, clock, final);
      events.releaseTimesAndNames();
      yield* this.writeArguments(events);
      events.releaseRest();
      yield* counters.write(builder, clock);
    } else if (!this.clock) builder.describe({ format: 'chrome', ticksPerUs: 1000, hasTime: true, hasHeap: false });
    this.threads.nameLanes();
  }

  finish(): void {
    const [strayEnds, unended] = [this.strayEnds.copy(), this.unended.copy()];
    this.live?.countFaults(strayEnds, unended);
    strayEnds.report(this.builder);
    unended.report(this.builder);
    this.counters.dropped.report(this.builder);
    warnOfProfiles(this.builder, this.profiles.all);
  }

  private readonly keepArgument: ArgumentVisitor = (key, bytes, start, end) =>
    this.events.addArgument(this.builder.textId(key), textIdOf(this.builder, bytes, start, end));

  private addProfileEvent(record: JsonRecord, start: number): void {
    if (!['Profile', 'ProfileChunk', 'CpuProfile'].includes(record.text(FIELD.name))) return;
    if (this.clock) throw new ReadAnew();
    this.profiles.add(record, this.threads.of(record), start, this.originUs);
    this.hasThreadTime = true;
  }

  private trackFor(record: JsonRecord, isAsync: boolean): number {
    if (!isAsync) return trackOf(this.threads.of(record), false);
    const key = record.text(FIELD.id2).startsWith('{"global"') ? GLOBAL_ASYNC_KEY : ASYNC_KEY;
    return trackOf(record.internKey(key, this.asyncIds), true);
  }

  private fitClock(ranges: { first: number; last: number }[]): TickClock {
    const earliest = ranges.reduce((time, { first }) => Math.min(time, first), Infinity);
    if (this.clock && earliest === Infinity) return this.clock;
    const first = Number.isFinite(earliest) ? earliest : 0;
    const last = ranges.reduce((time, range) => Math.max(time, range.last), first);
    this.clock ??= new TickClock(this.builder, 'chrome', first, last);
    if (!this.clock.covers(first, last) || (this.asyncWaits === false && this.hasThreadTime)) {
      throw new ReadAnew();
    }
    this.traceEnd = Math.max(this.traceEnd, this.clock.ticks(last));
    return this.clock;
  }

  private *writeSpans(
    events: Events,
    profiles: Map<number, SampledProfile[]>,
    clock: TickClock,
    final: boolean,
  ): Steps {
    const { builder, live, traceEnd, unended } = this;
    const textOf = (id: number) => this.texts.text(id, unescaped);
    const context = { events, clock, traceEnd, unended, textOf, final };
    const tracks = 2 * Math.max(this.threads.keys.size, this.asyncIds.size);
    const { order: all, bounds } = yield* events.byTrack(tracks);
    live?.begin(context);
    for (let track = 0; track < tracks; track++) {
      const isAsync = track % 2 === 1;
      const sampled = isAsync ? undefined : profiles.get(track / 2);
      if (bounds[track] === bounds[track + 1] && !sampled?.length && !(final && live?.awaitsEnd(track))) continue;
      const order = all.subarray(bounds[track], bounds[track + 1]);
      // Async spans tell of waiting, beside the work of the threads. If they are all there is, they are the work.
      if (isAsync) this.asyncWaits = this.hasThreadTime;
      const waits = isAsync && this.hasThreadTime;
      const lane = isAsync ? null : this.threads.lane(track / 2);
      if (live) yield* live.update(context, { track, order, lane, isAsync, waits });
      else {
        yield* pairEvents(events, order, isAsync, this.strayEnds);
        const nester = new Nester(builder, lane);
        yield* nestTrack(context, { order, nester, profiles: sampled ?? [], isAsync, waits });
      }
    }
    live?.end(context);
    release(all);
  }

  private *writeArguments({ args, kind, link, track }: Events): Steps {
    for (let at = 0; at < args.length; at += 3) {
      if (stepIsDue()) yield;
      const event = args.get(at);
      if (kind.get(event) === KIND.end) continue;
      const span = track.get(kind.get(event) === KIND.pairedEnd ? link.get(event) - 1 : event);
      this.builder.addArgumentByIds(span, args.get(at + 1), args.get(at + 2));
    }
  }
}
