// One file can hold many runs of Next.js, each with ids that count from 1.

import { TOP_LEVEL, type TraceBuilder } from '../../store/builder.ts';
import type { SpanIndex } from '../../store/indexes.ts';
import { BytePool } from '../common/byte-pool.ts';
import { NumberList } from '../common/number-list.ts';
import { FIELD, type JsonRecord } from '../json/record.ts';

const OWN_KEY = [FIELD.traceId, FIELD.id];
const PARENT_KEY = [FIELD.traceId, FIELD.parentId];
const TRACE_KEY = [FIELD.traceId];
/** How many earlier uses of an id are compared with a span, to see whether it was written before. */
const COMPARED_USES = 64;

/** Where the spans that have been read lie, by their index. */
export interface SpanTimes {
  started: NumberList;
  start: NumberList;
  end: NumberList;
}

/**
 * Tells which span an id means. A `traceId` is mostly one run, but `next dev` keeps it when it restarts its server,
 * which counts from 1 again. So an id means a span only within the run in which it was given.
 */
export class SpanIds {
  private readonly traceIds = new BytePool();
  /** By `traceId`: the number of its present run, the latest start in that, and whether it has had a top-level span. */
  private readonly run = new NumberList(Uint32Array);
  private readonly latestStart = new NumberList(Float64Array);
  private readonly hadRoot = new NumberList(Uint8Array);

  private readonly ids = new BytePool();
  private readonly spanById = new NumberList(Uint32Array);
  /** By span: its run, and the span that had its id before. */
  private readonly runOfSpan = new NumberList(Uint32Array);
  private readonly earlierUse = new NumberList(Uint32Array);

  constructor(
    private readonly builder: TraceBuilder,
    private readonly times: SpanTimes,
  ) {}

  get heldBytes(): number {
    return this.ids.heldBytes + this.traceIds.heldBytes + 13 * this.traceIds.size + 12 * this.runOfSpan.length;
  }

  /** Numbers the distinct `traceId`s from 0. */
  traceOf(record: JsonRecord): number {
    return record.internKey(TRACE_KEY, this.traceIds);
  }

  /** The span for a record, or null if it has been read before. Ask for this before its parent. */
  spanOf(record: JsonRecord, trace: number, start: number, end: number): SpanIndex | null {
    if (!record.has(FIELD.id)) return this.builder.reserveSpan();
    const { times } = this;
    const id = record.internKey(OWN_KEY, this.ids);
    let span = this.spanById.get(id);
    for (let use = span, left = COMPARED_USES; use !== TOP_LEVEL && left-- > 0; use = this.earlierUse.get(use)) {
      if (times.started.get(use) && times.start.get(use) === start && times.end.get(use) === end) return null;
    }
    if (!this.isOfPresentRun(span, trace)) span = this.reserve(id, trace);
    else if (times.started.get(span)) {
      // A repeated id means a new run only after a top-level span. A build's workers repeat ids before that one.
      if (this.hadRoot.get(trace) && start > this.latestStart.get(trace)) {
        this.run.set(trace, this.run.get(trace) + 1);
        this.hadRoot.set(trace, 0);
      }
      span = this.reserve(id, trace);
    }
    this.latestStart.set(trace, Math.max(start, this.latestStart.get(trace)));
    if (!record.has(FIELD.parentId)) this.hadRoot.set(trace, 1);
    return span;
  }

  /** The parent may be yet to come. */
  parentOf(record: JsonRecord, trace: number): SpanIndex {
    const id = record.internKey(PARENT_KEY, this.ids);
    const span = this.spanById.get(id);
    return this.isOfPresentRun(span, trace) ? span : this.reserve(id, trace);
  }

  private isOfPresentRun(span: SpanIndex, trace: number): boolean {
    return span !== TOP_LEVEL && this.runOfSpan.get(span) === this.run.get(trace);
  }

  private reserve(id: number, trace: number): SpanIndex {
    const span = this.builder.reserveSpan();
    this.earlierUse.set(span, this.spanById.get(id));
    this.spanById.set(id, span);
    this.runOfSpan.set(span, this.run.get(trace));
    return span;
  }
}
