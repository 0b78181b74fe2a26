import { release } from '../../base/release.ts';
import type { TraceBuilder } from '../../store/builder.ts';
import { BytePool } from '../common/byte-pool.ts';
import { isTime, TickClock } from '../common/clock.ts';
import { counted, FaultCount, warnOfNoSpans } from '../common/fault-count.ts';
import { Nester } from '../common/nester.ts';
import { inSteps, type Steps } from '../common/steps.ts';
import { type SampledProfile, warnOfProfiles } from '../cpuprofile/profile.ts';
import { ReadAnew } from '../format.ts';
import type { JsonDialect, JsonFormat } from '../json/dialect.ts';
import { FIELD, type JsonRecord } from '../json/record.ts';
import type { HeldBytes } from '../json/splitter.ts';
import { type ArgumentVisitor, asObject, forEachArgument, textIdOf } from '../json/values.ts';
import { Counters } from './counters.ts';
import { EmbeddedProfiles } from './embedded-profiles.ts';
import { Events, KIND, PHASES, trackOf } from './events.ts';
import { type NestingContext, nestTrack } from './nesting.ts';
import { pairEvents } from './pairing.ts';
import { QuickEvents } from './quick-events.ts';
import { nestQuickly } from './quick-nesting.ts';
import { StackSamples } from './stack-samples.ts';
import { Threads } from './threads.ts';

const GLOBAL_ASYNC_KEY = [FIELD.id, FIELD.id2, FIELD.scope];
const ASYNC_KEY = [...GLOBAL_ASYNC_KEY, FIELD.pid];

/** clang ends its trace with the sum of each kind of event, as an event on a thread of its own. */
function isClangTotal(record: JsonRecord): boolean {
  if (record.bytes[record.start(FIELD.name) + 1] !== 0x54 || !record.text(FIELD.name).startsWith('Total '))
    return false;
  return 'avg ms' in asObject(record.parse(FIELD.args));
}

/** Whether several threads share the events, with none above two thirds. `bounds` are those of `Events.byTrack`. */
function areThreadsBalanced(bounds: Uint32Array): boolean {
  let [most, all] = [0, 0];
  for (let track = 0; track < bounds.length - 2; track += 2) {
    most = Math.max(most, bounds[track + 1] - bounds[track]);
    all += bounds[track + 1] - bounds[track];
  }
  return 3 * most < 2 * all;
}

function whyNoSpans(phases: Set<string>): string {
  if (phases.size === 0) return 'it has no events. Record again, and let the tracing stop before the process ends.';
  return `it has only events of phase ${[...phases].sort().join(', ')}, and no X, B or b that can be read. Record more categories.`;
}

/**
 * Chrome trace events. They come in any order, so they wait in memory until the file has no more, and are then sorted and
 * nested all at once. An event that comes after that may change how the others nest, so the file is then read anew.
 */
class ChromeDialect implements JsonDialect {
  recognised = false;
  private events = new Events();
  private readonly asyncIds = new BytePool();
  private readonly threads: Threads;
  /** Null for a builder that only checks what it is given. */
  private readonly quick: QuickEvents | null;
  private readonly profiles = new EmbeddedProfiles();
  private readonly stackSamples = new StackSamples();
  /** The event phases seen so far, to explain why a file has no spans. Null once an event has made one. */
  private phasesWithoutSpans: Set<string> | null = new Set();
  /** Times are kept relative to the first one read, which keeps an epoch time's fraction exact. */
  private originUs = Number.NaN;
  private isWritten = false;
  private hasThreadTime = false;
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
    const access = builder.kernelAccess?.();
    this.quick = access ? new QuickEvents(access, this.threads, this.asyncIds) : null;
  }

  get heldBytes(): number {
    const parts = [this.events, this.asyncIds, this.threads.keys, this.profiles, this.stackSamples];
    return [...parts, this.counters].reduce((sum, part) => sum + part.heldBytes, 0);
  }

  beginMember(key: string): void {
    this.recognised ||= key === 'traceEvents';
  }

  add(record: JsonRecord): boolean {
    const taken = this.addEvent(record);
    this.recognised ||= taken;
    return taken;
  }

  addMany(held: HeldBytes, at: number): number {
    const { quick, originUs } = this;
    if (!quick || this.phasesWithoutSpans) return at;
    const next = quick.read(held, at, originUs, this.events);
    this.hasThreadTime ||= quick.sawThreadTime;
    return next;
  }

  private addEvent(record: JsonRecord): boolean {
    const letter = record.text(FIELD.ph);
    if (letter.length === 1) this.phasesWithoutSpans?.add(letter);
    if ((letter === '' || letter === 'P') && record.has(FIELD.sf)) return this.addStackSample(record);
    if (letter === 'M') this.threads.addMetadata(record);
    const phase = PHASES.get(letter);
    if (!phase && letter !== 'P' && letter !== 'C') return letter !== '';
    const start = this.startOf(record);
    if (!isTime(start)) return false;
    if (letter === 'C') this.counters.add(record, start);
    else if (!phase || (letter === 'I' && record.text(FIELD.name) === 'CpuProfile'))
      this.addProfileEvent(record, start);
    else if (letter !== 'X' || !isClangTotal(record)) {
      const duration = letter === 'X' ? record.nanoseconds(FIELD.dur) : 0;
      const kind = duration >= 0 && isTime(duration) ? phase.kind : KIND.unfinished;
      const end = kind === KIND.complete ? start + duration : record.offset;
      const name = record.textId(FIELD.name, this.builder);
      const category = record.textId(FIELD.cat, this.builder);
      this.events.add(kind, this.trackFor(record, phase.isAsync), name, category, start, end);
      forEachArgument(record.bytes, record.start(FIELD.args), this.keepArgument);
      this.hasThreadTime ||= letter === 'X' || letter === 'B';
      if (kind !== KIND.end) this.phasesWithoutSpans = null;
    }
    return true;
  }

  addValue(_key: string, stackFrames: unknown): void {
    if (this.isWritten && this.stackSamples.length > 0) throw new ReadAnew();
    this.stackSamples.addFrames(stackFrames);
  }

  *settle(): Steps {
    const { builder, events, counters } = this;
    const hasNewEvents = events.length + counters.heldBytes > 0;
    if (this.isWritten) {
      if (hasNewEvents) throw new ReadAnew();
    } else if (hasNewEvents || this.profiles.all.length + this.stackSamples.length > 0) yield* this.writeAll();
    else builder.describe({ format: 'chrome', ticksPerUs: 1000, hasTime: true, hasHeap: false });
    this.threads.nameLanes();
  }

  finish(): void {
    this.strayEnds.report(this.builder);
    this.unended.report(this.builder);
    this.counters.dropped.report(this.builder);
    const profiles = [...this.profiles.all, ...this.stackSamples.profiles];
    warnOfProfiles(this.builder, profiles);
    if (this.phasesWithoutSpans && !profiles.some(({ length }) => length > 1)) {
      warnOfNoSpans(this.builder, whyNoSpans(this.phasesWithoutSpans));
    }
  }

  private readonly keepArgument: ArgumentVisitor = (key, bytes, start, end) =>
    this.events.addArgument(this.builder.textId(key), textIdOf(this.builder, bytes, start, end));

  private addProfileEvent(record: JsonRecord, start: number): void {
    if (!['Profile', 'ProfileChunk', 'CpuProfile'].includes(record.text(FIELD.name))) return;
    if (this.isWritten) throw new ReadAnew();
    this.profiles.add(record, this.threads.of(record), start, this.originUs);
    this.hasThreadTime = true;
  }

  private addStackSample(record: JsonRecord): boolean {
    if (this.isWritten) throw new ReadAnew();
    this.hasThreadTime = true;
    return this.stackSamples.addSample(this.threads.of(record), this.startOf(record), record.text(FIELD.sf));
  }

  private startOf(record: JsonRecord): number {
    if (!Number.isFinite(this.originUs)) this.originUs = Math.floor(record.number(FIELD.ts));
    return record.nanoseconds(FIELD.ts, this.originUs);
  }

  private *profilesByThread(): Steps<Map<number, SampledProfile[]>> {
    const profiles = yield* this.profiles.byThread();
    for (const [thread, profile] of yield* this.stackSamples.byThread((index) => this.threads.withProcess(index))) {
      if (profile.length > 0) profiles.set(thread, [...(profiles.get(thread) ?? []), profile]);
    }
    return profiles;
  }

  private trackFor(record: JsonRecord, isAsync: boolean): number {
    if (!isAsync) return trackOf(this.threads.of(record), false);
    const key = record.text(FIELD.id2).startsWith('{"global"') ? GLOBAL_ASYNC_KEY : ASYNC_KEY;
    return trackOf(record.internKey(key, this.asyncIds), true);
  }

  private *writeAll(): Steps {
    const { builder, events, counters, unended } = this;
    this.events = new Events();
    const profiles = yield* this.profilesByThread();
    const ranges = [events, counters, ...[...profiles.values()].flat()];
    const earliest = ranges.reduce((time, { first }) => Math.min(time, first), Infinity);
    const first = Number.isFinite(earliest) ? earliest : 0;
    const last = ranges.reduce((time, range) => Math.max(time, range.last), first);
    const clock = new TickClock(builder, 'chrome', first, last);
    this.isWritten = true;
    yield* this.writeSpans({ events, clock, traceEnd: clock.ticks(last), unended }, profiles);
    yield* this.writeArguments(events);
    events.release();
    yield* counters.write(builder, clock);
  }

  private *writeSpans(context: NestingContext, profiles: Map<number, SampledProfile[]>): Steps {
    const { builder } = this;
    const { events } = context;
    const tracks = 2 * Math.max(this.threads.keys.size, this.asyncIds.size);
    const { order: all, bounds } = yield* events.byTrack(tracks);
    const resumeSweeps = this.quick && areThreadsBalanced(bounds) ? builder.kernelAccess().postponeSweeps() : null;
    for (let track = 0; track < tracks; track++) {
      const isAsync = track % 2 === 1;
      const sampled = isAsync ? undefined : profiles.get(track / 2);
      if (bounds[track] === bounds[track + 1] && !sampled?.length) continue;
      const isQuick = this.quick && !sampled;
      // All tracks after the last thread's are async. They are many and short, so they are taken together.
      const last = isQuick && track >= 2 * this.threads.keys.size ? tracks - 1 : track;
      const order = all.subarray(bounds[track], bounds[last + 1]);
      // Async spans overlap the threads' work, so they count as CPU time only in a trace that has no such work.
      const activity = isAsync && this.hasThreadTime ? 'elapses' : 'runs';
      const lane = isAsync ? null : this.threads.lane(track / 2);
      yield* pairEvents(events, order, isAsync, this.strayEnds);
      if (isQuick) yield* nestQuickly(builder, context, { order, lane, isAsync, activity });
      else {
        const nester = new Nester(builder, lane);
        yield* nestTrack(context, { order, nester, profiles: sampled ?? [], isAsync, activity });
      }
      track = last;
    }
    resumeSweeps?.();
    release(all);
  }

  private writeArguments(events: Events): Steps {
    const { args } = events;
    return inSteps(args.length / 3, (from, to) => {
      for (let at = from * 3; at < to * 3; at += 3) {
        const event = args.get(at);
        const kind = events.kind(event);
        if (kind === KIND.end) continue;
        const span = events.span(kind === KIND.pairedEnd ? events.link(event) : event);
        this.builder.addArgumentByIds(span, args.get(at + 1), args.get(at + 2));
      }
    });
  }
}

export const chromeFormat: JsonFormat = {
  members: new Map([
    ['', 'records'],
    ['traceEvents', 'records'],
    ['samples', 'records'],
    ['stackFrames', 'value'],
  ]),
  endsOpen: true,
  openDialect: (builder) => new ChromeDialect(builder),
};
