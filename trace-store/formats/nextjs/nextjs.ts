import { TOP_LEVEL, type TraceBuilder } from '../../store/builder.ts';
import { BytePool } from '../common/byte-pool.ts';
import { NumberList } from '../common/number-list.ts';
import { indices, type Steps, sort, stepIsDue } from '../common/steps.ts';
import type { JsonDialect } from '../json/dialect.ts';
import { FIELD, type JsonRecord } from '../json/record.ts';
import { forEachArgument, numberOf, textIdOf } from '../json/values.ts';

const OWN_KEY = [FIELD.traceId, FIELD.id];
const PARENT_KEY = [FIELD.traceId, FIELD.parentId];
const RUN_KEY = [FIELD.traceId];
/** A run whose clock lags the wall clock by this much more than the first run's has seen a restart of the machine. */
const RESTART_US = 10e6;

const isAmount = (value: number) => value >= 0 && value < 2 ** 52;

/**
 * Next.js's own JSON. Spans go to the store as they come, but children come before their parents, so self time is
 * worked out when the file has no more. The columns are indexed by the store's span.
 */
export class NextDialect implements JsonDialect {
  private readonly ids = new BytePool();
  private readonly spanById = new NumberList(Uint32Array);
  private readonly runs = new BytePool();
  private readonly shiftByRun = new NumberList(Float64Array);
  /** The wall-clock time at which the first run's clock stood at 0. */
  private bootUs = Number.NaN;
  private latest = 0;

  private readonly started = new NumberList(Uint8Array);
  private readonly start = new NumberList(Float64Array);
  private readonly end = new NumberList(Float64Array);
  private readonly lastChild = new NumberList(Uint32Array);
  private readonly previousSibling = new NumberList(Uint32Array);
  private readonly settled = new NumberList(Uint8Array);
  private unsettled = new NumberList(Uint32Array);
  /** Self time that settled spans lose once their late children are settled. */
  private readonly taken: [span: number, from: number, to: number][] = [];

  constructor(private readonly builder: TraceBuilder) {}

  get heldBytes(): number {
    return this.ids.heldBytes + this.runs.heldBytes + 64 * this.started.length;
  }

  add(record: JsonRecord): boolean {
    const { builder } = this;
    const timestamp = Math.round(record.number(FIELD.timestamp));
    const duration = Math.max(0, Math.round(record.number(FIELD.duration)));
    if (!isAmount(timestamp) || !isAmount(timestamp + duration)) return false;
    if (this.runs.size === 0) builder.describe({ format: 'nextjs', ticksPerUs: 1, hasTime: true, hasHeap: false });
    const start = timestamp + this.shiftOf(record, timestamp);
    const end = start + duration;
    const parent = record.has(FIELD.parentId) ? this.spanFor(record, PARENT_KEY) : TOP_LEVEL;
    if (this.settled.get(parent)) this.takeSelfTime(parent, start, end);
    let span = record.has(FIELD.id) ? this.spanFor(record, OWN_KEY) : TOP_LEVEL;
    if (span === TOP_LEVEL || span === parent || this.started.get(span)) span = builder.reserveSpan();

    const name = record.text(FIELD.name) || '(unnamed)';
    builder.startSpan(span, parent, start, 'nextjs', name);
    const memory: Record<string, number> = {};
    forEachArgument(record.bytes, record.start(FIELD.tags), (key, bytes, from, to) => {
      builder.addArgumentByIds(span, builder.textId(key), textIdOf(builder, bytes, from, to));
      const amount = name === 'memory-usage' ? Math.round(numberOf(bytes, from, to)) : Number.NaN;
      if (isAmount(amount)) memory[key] = amount;
    });
    builder.endSpan(span);
    const { 'memory.heapUsed': heap, 'memory.rss': footprint } = memory;
    if (heap !== undefined || footprint !== undefined) builder.addSample({ time: start, memory: heap, footprint });

    this.started.set(span, 1);
    this.start.set(span, start);
    this.end.set(span, end);
    this.latest = Math.max(this.latest, end);
    this.previousSibling.set(span, this.lastChild.get(parent));
    this.lastChild.set(parent, span);
    this.unsettled.push(span);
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
    for (const gap of order) {
      this.builder.addLooseInterval(spans.get(gap), froms.get(gap), tos.get(gap));
      if (stepIsDue()) yield;
    }
  }

  /** The store itself warns of parents that never came. */
  finish(): void {}

  private spanFor(record: JsonRecord, key: typeof OWN_KEY | typeof PARENT_KEY): number {
    const id = record.internKey(key, this.ids);
    if (id === this.spanById.length) this.spanById.push(this.builder.reserveSpan());
    return this.spanById.get(id);
  }

  /** The monotonic clock begins again with the machine, which would lay a later run over an earlier one. */
  private shiftOf(record: JsonRecord, timestamp: number): number {
    const run = record.internKey(RUN_KEY, this.runs);
    if (run === this.shiftByRun.length) {
      const bootUs = Math.round(record.number(FIELD.startTime) * 1000) - timestamp;
      if (run === 0) this.bootUs = bootUs;
      const lag = bootUs - this.bootUs;
      this.shiftByRun.push(timestamp < this.latest && lag > RESTART_US && isAmount(lag) ? lag : 0);
    }
    return this.shiftByRun.get(run);
  }

  /** A child that is written after its parent takes back time that had been given to the parent. */
  private takeSelfTime(parent: number, start: number, end: number): void {
    const [from, to] = [Math.max(start, this.start.get(parent)), Math.min(end, this.end.get(parent))];
    let hadTime = false;
    this.forEachGap(parent, from, to, () => {
      hadTime = true;
    });
    if (hadTime) this.taken.push([parent, from, to]);
  }

  /** Visits the parts of a range in which none of a span's children runs. */
  private forEachGap(span: number, from: number, to: number, visit: (from: number, to: number) => void): void {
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
