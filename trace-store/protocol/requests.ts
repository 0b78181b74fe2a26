import type { Profile, ProfileRequest } from './compare.ts';
import type { Findings, FindingsRequest } from './findings.ts';
import type { Measure, TimeRange } from './measures.ts';
import type { SpanQuery, SpanQueryAnswer, TopAnswer, TopQuery } from './span-query.ts';
import type { TraceSummary } from './status.ts';
import type { CounterSeries, SampleSeries, SamplesRequest, ThreadsAnswer, ThreadsRequest } from './timeline.ts';
import type {
  Direction,
  FlameAnswer,
  FlameRequest,
  Neighbours,
  NodeDetails,
  NodeId,
  NodePlace,
  SearchAnswer,
  Subject,
  TableAnswer,
  TableRequest,
  TreeView,
} from './trees.ts';
import type { ViewerDetails, ViewerLines, ViewerRequest } from './viewer.ts';

/** Every question that an open trace answers. */
export interface TraceRequests {
  summary(params: Record<string, never>): TraceSummary;
  flame(params: FlameRequest): FlameAnswer;
  /** Null if the node is not below the view's focus. */
  locate(params: { view: TreeView; node: NodeId }): NodePlace | null;
  /** The neighbour that an arrow key reaches; null at an edge. */
  step(params: { view: TreeView; node: NodeId; direction: Direction }): NodePlace | null;
  search(params: { view: TreeView }): SearchAnswer;
  /** The matching box after (or before) `from` in the view, wrapping round; `NO_NODE` starts at the beginning. */
  nextMatch(params: { view: TreeView; from: NodeId; backwards: boolean }): NodePlace | null;
  /** With a subject, only its spans are counted. */
  inspect(params: { node: NodeId; measure: Measure; range: TimeRange | null; subject?: Subject }): NodeDetails;
  table(params: TableRequest): TableAnswer;
  neighbours(params: { node: NodeId; measure: Measure; range: TimeRange | null }): Neighbours;
  samples(params: SamplesRequest): SampleSeries;
  counters(params: SamplesRequest): CounterSeries[];
  /** The average number of running spans in each of `parts` equal parts. */
  concurrency(params: TimeRange & { parts: number }): Float64Array;
  threads(params: ThreadsRequest): ThreadsAnswer;
  /** The longest stretches in which exactly one thread ran, longest first, each with the span that ran most in it. */
  serialStretches(params: { limit: number }): (TimeRange & { node: NodeId; category: string; title: string })[];
  querySpans(params: SpanQuery): SpanQueryAnswer;
  top(params: TopQuery): TopAnswer;
  findings(params: FindingsRequest): Findings;
  profile(params: ProfileRequest): Profile;
  /** These two are asked only by the server, for Next.js's hosted viewer. */
  viewerLines(params: ViewerRequest): ViewerLines;
  viewerDetails(params: { node: NodeId }): ViewerDetails;
}

export type TraceMethod = keyof TraceRequests;
export type ParamsOf<Method extends TraceMethod> = Parameters<TraceRequests[Method]>[0];
export type AnswerOf<Method extends TraceMethod> = ReturnType<TraceRequests[Method]>;
