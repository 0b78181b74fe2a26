import { EMPTY_STRING } from '../kernel/assembly/layout.ts';
import type { Address, Kernel } from '../kernel/kernel.ts';
import type { TraceWarning } from '../protocol/index.ts';
import type { LaneIndex, SpanIndex, StringId } from './indexes.ts';
import type { BuildFacts } from './samples/build-facts.ts';

export type { HeapBySpan } from './samples/build-facts.ts';

export interface TraceTraits {
  format: string;
  /** Every time given to the builder is a whole number of ticks, from 0 up to 2^53. */
  ticksPerUs: 1 | 1000;
  hasTime: boolean;
  hasHeap: boolean;
  /** Each span's own allocations include what tracing it cost, which the measures take off. */
  tracingOverhead?: boolean;
  /** Its heap figures are the bytes that were live at its end. It knows of no frees, and counts no allocations. */
  hasOnlyLiveBytes?: boolean;
  /** Its URLs are the names of the user's code, so their paths are shown. In any other trace only their hosts are. */
  namesScriptsByUrl?: boolean;
}

/** Leave out what is not recorded. */
export interface Sample {
  time: number;
  memory?: number;
  pressure?: number;
  footprint?: number;
  workers?: number;
}

/** The parent of a top-level span. */
export const TOP_LEVEL = 0;

/** A text, or the id that the builder gave for it. */
export type TextOrId = string | StringId;

/** The id of the empty text. */
export const NO_TEXT_ID: StringId = EMPTY_STRING;

/** For a format whose rows the kernel itself decodes, because a call for each row would cost more than the row. */
export interface KernelAccess {
  readonly kernel: Kernel;
  laneAddress(lane: LaneIndex): Address;
  textOf(id: StringId): string;
  /** Comes before the kernel writes about `count` spans: it checks the memory, and outdates the last snapshot. */
  beginWrite(count?: number): void;
  /** Pauses sweeps until the result is called. When threads are written one by one, each would undo the last's. */
  postponeSweeps(): () => void;
}

/** All that a format writes to. Any method may throw `OutOfMemory`. */
export interface TraceBuilder {
  /** Comes first. */
  describe(traits: TraceTraits): void;

  /**
   * A new span's index, which may be named as a parent before the span starts. A span that never starts is not
   * counted, and its children stand under a marked top-level span, with a warning from the store.
   */
  reserveSpan(): SpanIndex;
  /** A span that only `waits` has intervals that extend its end, and count as neither self time nor concurrency. */
  startSpan(
    span: SpanIndex,
    parent: SpanIndex,
    start: number,
    category: TextOrId,
    name: TextOrId,
    waits?: boolean,
  ): void;
  /** Straight after its start: the span's self time counts in the duration, but is no CPU time. */
  excludeFromCpu(span: SpanIndex): void;
  /** After the span's start. The first argument called `name` becomes part of its title. */
  addArgument(span: SpanIndex, key: string, value: string): void;
  /** A number for a text, or for UTF-8 bytes: the cheap way to hold arguments until their span has started. */
  textId(text: string): StringId;
  textIdOfBytes(bytes: Uint8Array, start: number, end: number): StringId;
  addArgumentByIds(span: SpanIndex, key: StringId, value: StringId): void;
  /** Marks the span complete. It changes no time: a span ends with its last interval (even an empty one) or child. */
  endSpan(span: SpanIndex): void;

  /** A thread. Those of one `process` are shown together. */
  addLane(name: string, process?: string): LaneIndex;
  renameLane(lane: LaneIndex, name: string, process?: string): void;
  /** Self time. A lane's intervals must not overlap. Any order is right; time order takes a tenth of the memory. */
  addInterval(lane: LaneIndex, span: SpanIndex, from: number, to: number): void;
  /** Self time that has no thread: it goes on the first extra lane that is free. */
  addLooseInterval(span: SpanIndex, from: number, to: number): void;
  /** Takes back the span's self time in [from, to), on any lane. The span's end stays. Do all of a batch before adding. */
  withdrawInterval(span: SpanIndex, from: number, to: number): void;
  addHeap(span: SpanIndex, at: number, bytes: number, count: number, freedBytes: number): void;

  addSample(sample: Sample): void;
  addCounter(name: string, time: number, value: number): void;

  /** Sets the one warning of its kind, in place of any earlier one. */
  warn(warning: TraceWarning): void;
  withdrawWarning(kind: string): void;

  /** What a recording knows of a build besides its spans. */
  readonly build: BuildFacts;

  kernelAccess(): KernelAccess;
}

/** What a span's intervals are: CPU time, time that counts only in the duration, or only how long the span lasts. */
export type Activity = 'runs' | 'elapses' | 'waits';

export function startSpanAs(
  builder: TraceBuilder,
  activity: Activity,
  span: SpanIndex,
  parent: SpanIndex,
  start: number,
  category: TextOrId,
  name: TextOrId,
): void {
  builder.startSpan(span, parent, start, category, name, activity === 'waits');
  if (activity === 'elapses') builder.excludeFromCpu(span);
}
