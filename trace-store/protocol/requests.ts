import type { CompareRequests } from './compare.ts';
import type { ExplainRequests } from './explain.ts';
import type { FindingsRequests } from './findings.ts';
import type { MemoryRequests } from './memory.ts';
import type { SpanQueryRequests } from './span-query.ts';
import type { SummaryRequests } from './status.ts';
import type { TimelineRequests } from './timeline.ts';
import type { TreeRequests } from './trees.ts';
import type { ViewerRequests } from './viewer.ts';

/** Every request that an open trace answers. */
export interface TraceRequests
  extends SummaryRequests,
    TreeRequests,
    TimelineRequests,
    FindingsRequests,
    MemoryRequests,
    ExplainRequests,
    CompareRequests,
    SpanQueryRequests,
    ViewerRequests {}

export type TraceMethod = keyof TraceRequests;
export type ParamsOf<Method extends TraceMethod> = Parameters<TraceRequests[Method]>[0];
export type AnswerOf<Method extends TraceMethod> = ReturnType<TraceRequests[Method]>;
