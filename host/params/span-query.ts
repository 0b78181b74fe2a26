import * as z from 'zod';
import {
  SPAN_SORTS,
  type SpanQuery,
  type SpanQueryRequests,
  TOP_MEASURES,
  type TopQuery,
} from '../../trace-store/index.ts';
import { LIMITS } from '../limits.ts';
import type { Fields } from '../validation.ts';
import { index, type ParamSchemas, text } from './common.ts';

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

export const spanQueryParams: ParamSchemas<SpanQueryRequests> = { querySpans: spanQuery, top };
