// What each trace method accepts. A method added to `TraceRequests` needs one entry here, and `tsc` says so.
import * as z from 'zod';
import {
  FINDINGS_ORDERS,
  MEASURES,
  type ParamsOf,
  type SamplesRequest,
  type Search,
  SPAN_SORTS,
  type SpanQuery,
  SUBJECT_KINDS,
  SUMS,
  type Subject,
  type TableSort,
  type Threshold,
  type TimeRange,
  TOP_MEASURES,
  type TopQuery,
  TREE_KINDS,
  type TraceMethod,
  type TreeView,
} from '../trace-store/protocol/index.ts';
import { LIMITS } from './limits.ts';
import { type Fields, objectOf } from './validation.ts';

const index = z.int().min(0);
const node = z
  .int()
  .min(-1)
  .max(2 ** 31 - 1);
const text = z.string().max(LIMITS.textLength);
const pixels = z.number().min(0).max(LIMITS.pixels);
const points = index.max(LIMITS.pixels);
const rowCount = index.max(LIMITS.rows);
const measure = z.enum(MEASURES);
const tree = z.enum(TREE_KINDS);
const rangeFields: Fields<TimeRange> = { from: z.number(), to: z.number() };
export const range = objectOf(rangeFields).nullable();

export const threshold = objectOf<Threshold>({ op: z.enum(['gt', 'lt']), value: z.number() }).nullable();

const subject = objectOf<Subject>({ kind: z.enum(SUBJECT_KINDS), id: index, detail: index }).optional();

const view = objectOf<TreeView>({
  tree,
  fromRoot: z.boolean(),
  measure,
  order: z.enum(['start', 'value', 'name']),
  range,
  focus: node,
  overrides: z.array(z.object({ node, tree, inherit: z.boolean() })).max(LIMITS.overrides),
  search: objectOf<Search>({ text, value: threshold, count: threshold, hide: z.boolean(), subject }).nullable(),
});

const samples: Fields<SamplesRequest> = { ...rangeFields, limit: points, margins: z.boolean().optional() };

const spanQuery: Fields<SpanQuery> = {
  parent: text.optional(),
  aggregated: z.boolean().optional(),
  sort: z.enum(SPAN_SORTS).optional(),
  search: text.optional(),
  maxDepth: index.optional(),
  depth: index.optional(),
  page: index.optional(),
  pageSize: index.optional(),
};

const top: Fields<TopQuery> = {
  by: z.enum(TOP_MEASURES).optional(),
  fromMs: z.number().optional(),
  toMs: z.number().optional(),
  limit: index.max(LIMITS.tableRows).optional(),
};

const FIELDS: { [Method in Exclude<TraceMethod, 'viewerLines' | 'viewerDetails'>]: Fields<ParamsOf<Method>> } = {
  summary: {},
  flame: { view, left: z.number(), right: z.number(), pixels, firstRow: index, rowCount, selected: node },
  locate: { view, node },
  step: { view, node, direction: z.enum(['parent', 'child', 'previous', 'next']) },
  search: { view },
  nextMatch: { view, from: node, backwards: z.boolean() },
  inspect: { node, measure, range, subject },
  table: {
    range,
    text,
    sort: objectOf<TableSort>({
      by: z.enum(['name', ...MEASURES]),
      part: z.enum(['self', 'total']),
      descending: z.boolean(),
    }),
    offset: index,
    selected: node.optional(),
    limit: index.max(LIMITS.tableRows),
  },
  neighbours: { node, measure, range },
  samples,
  counters: samples,
  concurrency: { ...rangeFields, parts: points },
  threads: { ...rangeFields, pixels, firstThread: index, threadCount: rowCount, text, selected: node },
  serialStretches: { limit: index.max(LIMITS.tableRows) },
  querySpans: spanQuery,
  top,
  findings: { range, by: z.enum(FINDINGS_ORDERS), limit: index.max(LIMITS.tableRows), modulesOf: text.optional() },
  profile: { by: z.enum(SUMS).optional(), withTree: z.boolean() },
};

export const TRACE_PARAMS = new Map(
  Object.entries(FIELDS).map(([method, fields]) => [method, z.object(fields) as z.ZodType<ParamsOf<TraceMethod>>]),
);
