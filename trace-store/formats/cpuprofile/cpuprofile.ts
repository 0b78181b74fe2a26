import { formatCount } from '../../base/units.ts';
import type { TraceBuilder } from '../../store/builder.ts';
import { isTime, TickClock } from '../common/clock.ts';
import { warnOfNoSpans } from '../common/fault-count.ts';
import { Nester, type StackFrame } from '../common/nester.ts';
import { NumberList } from '../common/number-list.ts';
import { type Steps, stepIsDue } from '../common/steps.ts';
import { ReadAnew } from '../format.ts';
import type { JsonDialect, JsonFormat } from '../json/dialect.ts';
import type { JsonRecord } from '../json/record.ts';
import { asNumber } from '../json/values.ts';
import { sampleLengths } from './idle-gaps.ts';
import { SampledProfile, warnOfProfiles } from './profile.ts';

/** V8's default, for a profile that does not say how long it ran. */
const USUAL_SAMPLE_US = 1000;

const IDLE: StackFrame = { parent: null, depth: 0, category: 'v8', name: '(idle)', location: '', waits: true };

/** Where a profile goes among the others of its run. */
interface PlaceInRun {
  /** The earliest `startTime` of them all. */
  startUs: number;
  process: string;
  thread: string;
}

/** A V8 `.cpuprofile`. Each sample lasts until the next, and the last until the profile's end. */
class CpuProfileDialect implements JsonDialect {
  private readonly profile = new SampledProfile();
  private readonly lists: Record<string, NumberList> = {
    samples: new NumberList(Float64Array),
    timeDeltas: new NumberList(Float64Array),
    timestamps: new NumberList(Float64Array),
  };
  private readonly bounds: Record<string, number> = { startTime: Number.NaN, endTime: Number.NaN };
  /** The older shape gives its start and end in seconds. */
  private usPerBound = 1;
  private written = false;
  private timesAreGuessed = false;
  private sawHead = false;

  constructor(
    private readonly builder: TraceBuilder,
    private readonly place: PlaceInRun | null,
  ) {}

  get heldBytes(): number {
    return this.profile.tree.heldBytes + 32 * Object.values(this.lists).reduce((sum, list) => sum + list.length, 0);
  }

  get recognised(): boolean {
    return this.profile.tree.size > 0;
  }

  beginMember(key: string): void {
    this.sawHead ||= key === 'head';
  }

  add(record: JsonRecord): boolean {
    if (this.written) throw new ReadAnew();
    return this.profile.tree.addNode(record.parse());
  }

  addNumber(key: string, value: number): void {
    if (this.written) throw new ReadAnew();
    this.lists[key]?.push(value);
  }

  addValue(key: string, value: unknown): void {
    if (this.written) throw new ReadAnew();
    if (key === 'head') {
      this.profile.tree.addHead(value);
      this.usPerBound = 1e6;
    } else this.bounds[key] = asNumber(value);
  }

  *settle(): Steps {
    if (this.written) return;
    this.written = true;
    const { builder, profile, place } = this;
    const end = yield* this.timeSamples();
    yield* profile.sort();
    const first = profile.length > 0 ? profile.first : 0;
    const last = Math.max(first, profile.last, isTime(end) ? Math.round(end) : first);
    // Times count from the profile's own start, so its run began at a negative one.
    const origin = place ? (place.startUs - this.bounds.startTime) * 1000 : Number.NaN;
    const clock = new TickClock(builder, 'cpuprofile', isTime(origin) ? Math.min(origin, first) : first, last);
    const nester = new Nester(builder, builder.addLane(place?.thread ?? 'JavaScript', place?.process));
    const lengthOf = this.timesAreGuessed ? (untilNext: number) => untilNext : sampleLengths(profile);
    for (let position = 0; position < profile.length; position++) {
      const time = profile.timeAt(position);
      const next = position + 1 < profile.length ? profile.timeAt(position + 1) : last;
      const length = lengthOf(next - time);
      nester.sample(clock.ticks(time), profile.frameAt(position));
      if (length < next - time) nester.sample(clock.ticks(time + length), IDLE);
      if (stepIsDue()) yield;
    }
    nester.sample(clock.ticks(last), null);
  }

  finish(): void {
    warnOfProfiles(this.builder, [this.profile]);
    if (this.profile.length === 0) warnOfNoSpans(this.builder, 'the profile has no samples. Profile a longer run.');
    if (!this.timesAreGuessed) return;
    const message = 'The profile does not say when its samples were taken, so they are spread evenly over its length.';
    this.builder.warn({ kind: 'no-sample-times', message, offset: null, count: 1 });
  }

  refusal(firstDamage: number | null): string | undefined {
    if (!this.sawHead || firstDamage === null) return undefined;
    return `This profile is damaged at or after byte ${formatCount(firstDamage)}, and its call tree is lost. Record or download it again.`;
  }

  /** Gives the profile its samples, in nanoseconds from its start. Returns its end, or NaN. */
  private *timeSamples(): Steps<number> {
    const { profile } = this;
    const { samples, timeDeltas, timestamps } = this.lists;
    const start = this.bounds.startTime * this.usPerBound;
    const length = this.bounds.endTime * this.usPerBound - start;
    if (timeDeltas.length + timestamps.length === 0) return this.spreadSamples(length);
    const origin = Number.isNaN(start) ? timestamps.get(0) : start;
    const timed = Math.min(samples.length, timeDeltas.length || timestamps.length);
    for (let index = 0, time = 0; index < timed; index++) {
      time = timeDeltas.length > 0 ? time + (timeDeltas.get(index) || 0) : timestamps.get(index) - origin;
      profile.addSample(samples.get(index), time * 1000);
      if (stepIsDue()) yield;
    }
    profile.unreadable += samples.length - timed;
    // In a file that is cut off, the last sample that was read did not last until the end.
    return samples.length === (timeDeltas.length || timestamps.length) ? length * 1000 : Number.NaN;
  }

  /** Without even a list of samples, each node's count of hits stands for them. */
  private spreadSamples(lengthUs: number): number {
    const { profile } = this;
    const { samples } = this.lists;
    const hits = samples.length > 0 ? [] : [...profile.tree.hits];
    const total = hits.reduce((sum, [, count]) => sum + count, samples.length);
    const each = 1000 * (lengthUs > 0 ? lengthUs / total : USUAL_SAMPLE_US);
    let taken = 0;
    for (; taken < samples.length; taken++) profile.addSample(samples.get(taken), taken * each);
    for (const [node, count] of hits) {
      profile.addSample(node, taken * each);
      taken += count;
    }
    this.timesAreGuessed = total > 0;
    return total * each;
  }
}

export const cpuProfileFormatIn = (place: PlaceInRun | null): JsonFormat => ({
  members: new Map([
    ['nodes', 'records'],
    ['samples', 'numbers'],
    ['timeDeltas', 'numbers'],
    ['timestamps', 'numbers'],
    ['head', 'value'],
    ['startTime', 'value'],
    ['endTime', 'value'],
    // The inspector's answer to `Profiler.stop`, saved whole.
    ['profile', 'members'],
  ]),
  openDialect: (builder) => new CpuProfileDialect(builder, place),
});

export const cpuProfileFormat = cpuProfileFormatIn(null);
