import { TOP_LEVEL, type TraceBuilder } from '../../store/builder.ts';
import { Nester, type Opening } from '../common/nester.ts';
import { ReadAnew } from '../format.ts';
import { type SelfInterval, SelfTimeRevision } from './self-time-revision.ts';

/** What was made of an event. Times are ticks. */
export interface Outcome {
  span: number;
  parent: number;
  /** Its end, or the guess at it. */
  to: number;
  unended: boolean;
  /** Where it ends in the store. */
  last: number;
  /** Nothing after this time depends on it, or on anything inside it. */
  reach: number;
}

/** An event from before the revised time has come out differently: the revision has to begin with it. */
export class PastChanged extends Error {
  constructor(readonly tick: number) {
    super();
  }
}

export interface Revision {
  /** Self time before this tick stands. */
  from: number;
  /** Events that start before this tick must come out as they did. */
  fixedBefore: number;
  /** What reaches this tick is remembered. */
  horizon: number;
  /** No more of the file is expected. */
  final: boolean;
  intervals: SelfInterval[];
  earlierOutcome(event: number): Outcome | undefined;
  isUnended(event: number): boolean;
  /** Whether an end that is yet to come may concern it. */
  awaitsEnd(event: number): boolean;
}

/** Nests a track's events again from some time on, reusing the spans that they have. */
export class RevisingNester extends Nester {
  /** By event, and in order of time: what reaches the horizon. */
  readonly outcomes = new Map<number, Outcome>();
  readonly intervals: SelfInterval[] = [];
  /** From here on, self time has been kept back from an event whose end may yet come. */
  openUntil = Infinity;
  private pastLastStart = false;
  private readonly path: { event: number; outcome: Outcome; earlierLast: number }[] = [];
  private readonly selfTime: SelfTimeRevision;

  constructor(
    builder: TraceBuilder,
    lane: number | null,
    private readonly revision: Revision,
  ) {
    super(builder, lane);
    const { from, horizon } = revision;
    const revised: SelfInterval[] = [];
    for (const old of revision.intervals) {
      if (old.to > from) revised.push({ ...old, from: Math.max(from, old.from) });
      if (old.from < from && old.to > horizon) this.intervals.push(old.to > from ? { ...old, to: from } : old);
    }
    this.selfTime = new SelfTimeRevision(builder, lane, revised);
  }

  override finish(traceEnd: number): void {
    this.pastLastStart = true;
    super.finish(traceEnd);
    this.selfTime.finish();
  }

  protected override startEvent(opening: Opening, parent: number): number {
    const { revision } = this;
    const { event, start, end } = opening;
    const earlier = revision.earlierOutcome(event);
    const unended = revision.isUnended(event);
    if (earlier && start < revision.fixedBefore) {
      const sameEnd = earlier.to === end && (earlier.unended || !unended);
      const guessWasAhead = earlier.unended && Math.min(earlier.to, end) >= revision.from;
      if (earlier.parent !== parent || !(sameEnd || guessWasAhead)) throw new PastChanged(start);
    }
    if (earlier && earlier.parent !== parent) this.move(earlier, parent);
    const span = earlier?.span ?? super.startEvent(opening, parent);
    // What was inside it before the revised time is not at hand, and may reach up to that time.
    const reach = revision.awaitsEnd(event) ? Infinity : Math.max(end, Math.min(revision.from, earlier?.reach ?? 0));
    this.path.push({
      event,
      outcome: { span, parent, to: end, unended, last: start, reach },
      earlierLast: earlier?.last ?? 0,
    });
    return span;
  }

  protected override endEvent(span: number): void {
    const { event, outcome, earlierLast } = this.path.pop() as RevisingNester['path'][number];
    // The store cannot move an end back.
    if (outcome.last < earlierLast && !this.staysOpen(outcome)) throw new ReadAnew();
    outcome.last = Math.max(outcome.last, earlierLast);
    outcome.reach = Math.max(outcome.reach, this.now);
    const above = this.path.at(-1)?.outcome;
    if (above) {
      above.last = Math.max(above.last, outcome.last);
      above.reach = Math.max(above.reach, outcome.reach);
    }
    if (outcome.reach >= this.revision.horizon) this.outcomes.set(event, outcome);
    if (!this.staysOpen(outcome)) super.endEvent(span);
  }

  protected override addSelfTime(_span: number, from: number, to: number): void {
    const { outcome, earlierLast } = this.path[this.path.length - 1];
    if (!this.staysOpen(outcome)) {
      this.give(outcome, from, to);
      return;
    }
    // It lasts only as long as its track is known to have run. The rest is that of the nearest event with an end.
    const known = Math.min(to, Math.max(from, earlierLast));
    if (to > this.revision.from) this.openUntil = Math.min(this.openUntil, Math.max(known, this.revision.from));
    this.give(outcome, from, known);
    const ended = this.path.findLast((open) => !open.outcome.unended);
    if (ended) this.give(ended.outcome, known, to);
  }

  private staysOpen({ unended }: Outcome): boolean {
    return unended && this.pastLastStart && !this.revision.final;
  }

  private give(outcome: Outcome, start: number, to: number): void {
    const { span } = outcome;
    const from = Math.max(start, this.revision.from);
    outcome.last = Math.max(outcome.last, to);
    if (from >= to) return;
    this.selfTime.run(span, from, to);
    if (to > Math.min(this.revision.horizon, this.openUntil)) this.intervals.push({ span, from, to });
  }

  private move(earlier: Outcome, parent: number): void {
    // The store moves a span only further down.
    const goesDown =
      earlier.parent === TOP_LEVEL || this.path.findLast(({ outcome }) => outcome.span === earlier.parent);
    if (!goesDown) throw new ReadAnew();
    this.builder.moveSpan(earlier.span, parent);
  }
}
