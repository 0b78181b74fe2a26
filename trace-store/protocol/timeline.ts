import type { NodeId, NodeIdColumn } from './ids.ts';
import type { TimeRange } from './measures.ts';
import type { NodeLink } from './trees.ts';

/** Aligned index by index. A series that the trace does not record is null; NaN is a gap in one that it does. */
export interface SampleSeries {
  time: Float64Array;
  memory: Float64Array | null;
  footprint: Float64Array | null;
  pressure: Float64Array | null;
  workers: Float64Array | null;
}

export interface SamplesRequest extends TimeRange {
  limit: number;
  /** Add the nearest sample outside each end, so that a line reaches the chart's edges. */
  margins?: boolean;
}

/** The counter with a recording's resident bytes, where its trace has a footprint of its own. */
export const RESIDENT_COUNTER = 'Processes';

/** A series that the trace names itself, such as a Chrome counter. */
export interface CounterSeries {
  name: string;
  time: Float64Array;
  value: Float64Array;
}

export interface ThreadsRequest extends TimeRange {
  pixels: number;
  firstThread: number;
  threadCount: number;
  /** As `Search.text`. */
  text: string;
  selected: NodeId;
}

/**
 * An interval at least a pixel wide is a piece with its exact ends. Narrower ones within a few pixels make one merged
 * piece, named for the longest of them. One entry a piece in each column, in time order.
 */
export interface ThreadTrack {
  name: string;
  /** Running time within the range asked for. */
  busyUs: number;
  start: Float64Array;
  end: Float64Array;
  /** The share of the piece in which the thread ran: 1 unless merged. */
  busy: Float32Array;
  node: NodeIdColumn;
  /** `BoxFlag`'s `merged`, `match` and `selected` (the selected node or anything below it). */
  flags: Uint8Array;
  /** Indexes into the answer's `strings`. */
  category: Uint32Array;
  title: Uint32Array;
}

export interface ThreadsAnswer {
  threadCount: number;
  tracks: ThreadTrack[];
  strings: string[];
}

export interface TimelineRequests {
  samples(params: SamplesRequest): SampleSeries;
  counters(params: SamplesRequest): CounterSeries[];
  /** The average number of running spans in each of `parts` equal parts. */
  concurrency(params: TimeRange & { parts: number }): Float64Array;
  threads(params: ThreadsRequest): ThreadsAnswer;
  /** The longest stretches in which exactly one thread ran, longest first, each with the span that ran most in it. */
  serialStretches(params: { limit: number }): (TimeRange & NodeLink)[];
}
