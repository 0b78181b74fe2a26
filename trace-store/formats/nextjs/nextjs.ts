import { type Activity, startSpanAs, TOP_LEVEL, type TraceBuilder } from '../../store/builder.ts';
import type { SpanIndex } from '../../store/indexes.ts';
import { NumberList } from '../common/number-list.ts';
import { indices, type Steps, sort, stepIsDue } from '../common/steps.ts';
import type { JsonDialect, JsonFormat } from '../json/dialect.ts';
import { FIELD, type JsonRecord } from '../json/record.ts';
import { forEachArgument, numberOf, textIdOf, textOf } from '../json/values.ts';
import { FileClock, trueDuration } from './file-clock.ts';
import { SpanIds } from './span-ids.ts';

export interface NextSpan {
  span: SpanIndex;
  parent: SpanIndex;
  name: string;
  start: number;
  end: number;
  /** Only during the call that it is given to. */
  tag(key: string): string | undefined;
}

/** Where Next.js's spans go in a trace, whose ticks are microseconds. */
export interface NextPlacement {
  /**
   * A span's start, from its `timestamp` (`process.hrtime`, in microseconds) and its `startTime`. NaN leaves the span
   * out. `trace` numbers the file's `traceId`s from 0.
   */
  timeOf(timestampUs: number, startTimeMs: number, trace: number): number;
  /** By default every span runs. */
  activityOf?(name: string): Activity;
  /** The parent for spans that name none. */
  parent?: SpanIndex;
  /** Whether `memory-usage` spans are samples too, as they are by default. */
  samples?: boolean;
  onSpan?(span: NextSpan): void;
  /** Takes the self time in place of the builder, in order of its start. None is withdrawn for a late child. */
  onSelfTime?(span: SpanIndex, from: number, to: number): void;
}

const isAmount = (value: number) => value >= 0 && value < 2 ** 52;

function tagOf(record: JsonRecord, wanted: string): string | undefined {
  let found: string | undefined;
  forEachArgument(record.bytes, record.start(FIELD.tags), (key, bytes, from, to) => {
    if (key === wanted) found = textOf(bytes, from, to);
  });
  return found;
}

/**
 * Next.js's own JSON. Spans go to the store as they come, but children come before their parents, so self time is
 * worked out when the file has no more. The lists are indexed by the store's span.
 */
export class NextDialect implements JsonDialect {
  recognised = false;
  private readonly started = new NumberList(Uint8Array);
  private readonly start = new NumberList(Float64Array);
  private readonly end = new NumberList(Float64Array);
  private readonly lastChild = new NumberList(Uint32Array);
  private readonly previousSibling = new NumberList(Uint32Array);
  private readonly settled = new NumberList(Uint8Array);
  private unsettled = new NumberList(Uint32Array);
  /** Self time that settled spans lose once their late children are settled. */
  private readonly taken: [span: SpanIndex, from: number, to: number][] = [];
  private readonly ids: SpanIds;
  private spans = 0;

  /** `onRecognised` is called before the first span is written. */
  constructor(
    private readonly builder: TraceBuilder,
    private readonly placement: NextPlacement,
    private readonly onRecognised = () => {},
  ) {
    this.ids = new SpanIds(builder, { started: this.started, start: this.start, end: this.end });
  }

  get heldBytes(): number {
    return this.ids.heldBytes + 64 * this.spans;
  }

  add(record: JsonRecord): boolean {
    const { ids, placement } = this;
    const timestamp = Math.round(record.number(FIELD.timestamp));
    const startTimeMs = record.number(FIELD.startTime);
    const duration = trueDuration(timestamp, record.number(FIELD.duration), startTimeMs);
    if (!isAmount(timestamp) || !isAmount(duration) || !(this.recognised || record.has(FIELD.id))) return false;
    if (!this.recognised) this.onRecognised();
    this.recognised = true;
    const trace = ids.traceOf(record);
    const start = Math.round(placement.timeOf(timestamp, startTimeMs, trace));
    if (Number.isNaN(start)) return true;
    if (!isAmount(Math.max(0, start) + duration)) return false;
    const [from, to] = [Math.max(0, start), Math.max(0, start + duration)];
    const span = ids.spanOf(record, trace, from, to);
    if (span === null) return true;
    const named = record.has(FIELD.parentId) ? ids.parentOf(record, trace) : span;
    this.write(record, span, named === span ? (placement.parent ?? TOP_LEVEL) : named, from, to);
    return true;
  }

  *settle(): Steps {
    const { unsettled } = this;
    if (unsettled.length === 0) return;
    this.unsettled = new NumberList(Uint32Array);
    const [spans, froms, tos] = [
      new NumberList(Uint32Array),
      new NumberList(Float64Array),
      new NumberList(Float64Array),
    ];
    for (let at = 0; at < unsettled.length; at++) {
      const span = unsettled.get(at);
      this.settled.set(span, 1);
      this.forEachGap(span, this.start.get(span), this.end.get(span), (from, to) => {
        spans.push(span);
        froms.push(from);
        tos.push(to);
      });
      if (stepIsDue()) yield;
    }
    // In order of time they need the fewest lanes.
    const order = indices(0, spans.length);
    yield* sort(order, (a, b) => froms.get(a) < froms.get(b));
    for (const [span, from, to] of this.taken.splice(0)) {
      this.builder.withdrawInterval(span, from, to);
      if (stepIsDue()) yield;
    }
    const { builder, placement } = this;
    const addSelfTime = placement.onSelfTime?.bind(placement) ?? builder.addLooseInterval.bind(builder);
    for (const gap of order) {
      addSelfTime(spans.get(gap), froms.get(gap), tos.get(gap));
      if (stepIsDue()) yield;
    }
  }

  private write(record: JsonRecord, span: SpanIndex, parent: SpanIndex, start: number, end: number): void {
    const { builder, placement } = this;
    if (this.settled.get(parent) && !placement.onSelfTime) this.takeSelfTime(parent, start, end);
    const name = record.text(FIELD.name) || '(unnamed)';
    startSpanAs(builder, placement.activityOf?.(name) ?? 'runs', span, parent, start, 'nextjs', name);
    const isSample = name === 'memory-usage' && placement.samples !== false;
    const memory: Record<string, number> = {};
    forEachArgument(record.bytes, record.start(FIELD.tags), (key, bytes, from, to) => {
      builder.addArgumentByIds(span, builder.textId(key), textIdOf(builder, bytes, from, to));
      const amount = isSample ? Math.round(numberOf(bytes, from, to)) : Number.NaN;
      if (isAmount(amount)) memory[key] = amount;
    });
    builder.endSpan(span);
    const { 'memory.heapUsed': heap, 'memory.rss': footprint } = memory;
    if (heap !== undefined || footprint !== undefined) builder.addSample({ time: start, memory: heap, footprint });

    this.spans++;
    this.started.set(span, 1);
    this.start.set(span, start);
    this.end.set(span, end);
    this.previousSibling.set(span, this.lastChild.get(parent));
    this.lastChild.set(parent, span);
    this.unsettled.push(span);
    placement.onSpan?.({ span, parent, name, start, end, tag: (key) => tagOf(record, key) });
  }

  /** A child that is written after its parent takes back time that had been given to the parent. */
  private takeSelfTime(parent: SpanIndex, start: number, end: number): void {
    const [from, to] = [Math.max(start, this.start.get(parent)), Math.min(end, this.end.get(parent))];
    let hadTime = false;
    this.forEachGap(parent, from, to, () => {
      hadTime = true;
    });
    if (hadTime) this.taken.push([parent, from, to]);
  }

  /** Visits the parts of a range in which none of a span's children runs. */
  private forEachGap(span: SpanIndex, from: number, to: number, visit: (from: number, to: number) => void): void {
    if (from >= to) return;
    const { start, end } = this;
    const children: number[] = [];
    for (let child = this.lastChild.get(span); child !== TOP_LEVEL; child = this.previousSibling.get(child)) {
      if (start.get(child) < to && end.get(child) > start.get(child)) children.push(child);
    }
    let covered = from;
    for (const child of children.sort((a, b) => start.get(a) - start.get(b))) {
      if (start.get(child) > covered) visit(covered, start.get(child));
      covered = Math.max(covered, end.get(child));
    }
    if (covered < to) visit(covered, to);
  }
}

export const nextJsonFormat: JsonFormat = {
  members: new Map([['', 'records']]),
  openDialect(builder) {
    const clock = new FileClock();
    return new NextDialect(builder, { timeOf: (...times) => clock.timeOf(...times) }, () =>
      builder.describe({ format: 'nextjs', ticksPerUs: 1, hasTime: true, hasHeap: false }),
    );
  },
};
