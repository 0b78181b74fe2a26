import type { SearchText } from '../base/search-text.ts';
import type { NodeId, NodeIdColumn } from './ids.ts';
import type { TimeRange } from './measures.ts';
import type { NodeName } from './names.ts';
import type { NodeLink } from './trees.ts';
import type { ProcessMemorySeries } from './whole-build.ts';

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

/** A series that the trace names itself, such as a Chrome counter. */
export interface CounterSeries {
  name: string;
  time: Float64Array;
  value: Float64Array;
}

/**
 * A band of the timeline. A `thread` has a strip of the spans that ran in row 0, and below it their stacks, outermost
 * first. The other kinds show whole spans from start to end, children below parents: `async` those that ran on no
 * thread, or on one of a `process` in an unknown order, and `waiting` those that only waited.
 */
export interface TimelineTrack {
  /** Made from its names, so it means the same in any reading of the trace. */
  key: string;
  kind: 'thread' | 'async' | 'waiting';
  name: string;
  process: string | null;
  /** For a thread, as many as are known: zooming in can show deeper stacks. */
  rows: number;
  /** How long something ran or was open in it, in the whole trace and in the range asked for. */
  totalUs: number;
  busyUs: number;
  /** Spans for which no row was left. */
  crowdedOut: number;
}

/** Some rows of a track, which is named by its key. */
export interface TrackRows {
  track: string;
  firstRow: number;
  rowCount: number;
}

export interface TimelineRequest extends TimeRange {
  pixels: number;
  tracks: TrackRows[];
  search: SearchText;
  selected: NodeId;
}

export const TimelineFlag = {
  /** Stands for several spans too narrow to draw. Its node is one of them. */
  merged: 1,
  /** Its ends may be a few pixels off, or lie outside the range. */
  rough: 2,
  match: 4,
  /** Is the selected span or a member of the selected group; in a thread's strip, also anything below one. */
  selected: 8,
  /** Has its span's own start and end. Out of the range, the span may have run on other threads. */
  whole: 16,
} as const;

/** One entry a box in each column, track after track. The boxes of each row are in time order. */
export interface TimelineBoxes {
  row: Int32Array;
  start: Float64Array;
  end: Float64Array;
  /** The share of the box in which its thread ran: 1 except in a thread's strip. */
  busy: Float32Array;
  node: NodeIdColumn;
  flags: Uint8Array;
  /** Indexes into the answer's `names`. A box that is merged, or too narrow for a label, has its group's name. */
  name: Uint32Array;
}

export interface TrackBoxes {
  track: string;
  /** How many rows it takes to show this range. */
  rows: number;
  /** Its boxes are those from the first up to, but not including, the end. */
  firstBox: number;
  endBox: number;
}

export interface TimelineAnswer {
  /** The requested tracks, without any that the trace does not have. */
  tracks: TrackBoxes[];
  /** Of all tracks together: with 64 threads, sending columns for each takes a third of the reply's time. */
  boxes: TimelineBoxes;
  names: NodeName[];
}

/** Where a span is drawn; on a thread, the first time that it or anything below it ran. */
export interface TimelinePlace extends TimeRange {
  track: string;
  row: number;
}

export interface ConcurrencyRequest extends TimeRange {
  parts: number;
  /** Allows a quicker estimate, in which running time may land a part or two away. */
  rough?: boolean;
}

export interface TimelineRequests {
  samples(params: SamplesRequest): SampleSeries;
  counters(params: SamplesRequest): CounterSeries[];
  /** The average number of running spans in each of `parts` equal parts. */
  concurrency(params: ConcurrencyRequest): Float64Array;
  processMemory(params: SamplesRequest): ProcessMemorySeries;
  /** Threads by process, the busiest process first; then async and waiting tracks. */
  tracks(params: { range: TimeRange | null }): TimelineTrack[];
  timeline(params: TimelineRequest): TimelineAnswer;
  /** For a group, the place of its first member. Null if that is drawn nowhere. */
  placeOnTimeline(params: { node: NodeId }): TimelinePlace | null;
  /** The longest times in which exactly one thread ran, longest first, each with the span that ran most in it. */
  serialPeriods(params: { limit: number; range?: TimeRange | null }): (TimeRange & NodeLink)[];
}
