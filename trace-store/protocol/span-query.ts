// The query taken over from `next internal query-trace`. Its times are whole ticks, 100 to the microsecond.

export const SPAN_SORTS = ['value', 'name', 'allocations', 'persistent-allocations'] as const;

export interface SpanQuery {
  parent?: string;
  aggregated?: boolean;
  sort?: (typeof SPAN_SORTS)[number];
  search?: string;
  maxDepth?: number;
  depth?: number;
  page?: number;
  pageSize?: number;
}

export interface MemorySummary {
  count: number;
  start: number;
  end: number;
  min: number;
  peak: number;
  maxPressure: number;
  maxFootprint: number;
}

export interface QueriedSpan {
  id: string;
  name: string;
  cpuDuration: number;
  correctedDuration: number;
  startRelativeToParent: number;
  endRelativeToParent: number;
  args: [key: string, value: string][];
  isAggregated: boolean;
  count?: number;
  totalCpuDuration?: number;
  avgCpuDuration?: number;
  totalCorrectedDuration?: number;
  avgCorrectedDuration?: number;
  firstSpanId?: string;
  heaviestSpanId?: string;
  allocations: number;
  deallocations: number;
  persistentAllocations: number;
  allocationCount: number;
  selfAllocations: number;
  selfDeallocations: number;
  selfPersistentAllocations: number;
  selfAllocationCount: number;
  memorySamples: [ticks: number, memory: number, pressure: number, footprint: number, workers: number][];
  memorySummary?: MemorySummary;
  children: QueriedSpan[];
}

export interface SpanQueryAnswer {
  spans: QueriedSpan[];
  page: number;
  totalPages: number;
  totalCount: number;
}

export const TOP_MEASURES = ['cpu', 'duration', 'allocations', 'persistent', 'liveHeap', 'count'] as const;

export interface TopQuery {
  /** The trace's default if absent. */
  by?: (typeof TOP_MEASURES)[number];
  /** Milliseconds from the first span's start. */
  fromMs?: number;
  toMs?: number;
  limit?: number;
}

export interface TopAnswer {
  by: (typeof TOP_MEASURES)[number];
  /** Over all groups, listed or not. */
  total: number;
  rows: { name: string; count: number; value: number }[];
}

/** These take and give ids as text, for commands and agents that hold them only from one question to the next. */
export interface SpanQueryRequests {
  querySpans(params: SpanQuery): SpanQueryAnswer;
  top(params: TopQuery): TopAnswer;
}
