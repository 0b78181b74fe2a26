// What each request about a trace accepts. A method added to the protocol needs an entry, and `tsc` says so.

import * as z from 'zod';
import type { ParamsOf, TraceMethod, TraceRequests, ViewerRequests } from '../../trace-store/index.ts';
import type { ParamSchemas } from './common.ts';
import { compareParams } from './compare.ts';
import { findingsParams } from './findings.ts';
import { spanQueryParams } from './span-query.ts';
import { timelineParams } from './timeline.ts';
import { treeParams } from './trees.ts';

const FIELDS: ParamSchemas<Omit<TraceRequests, keyof ViewerRequests>> = {
  summary: {},
  explain: {},
  ...treeParams,
  ...timelineParams,
  ...findingsParams,
  ...compareParams,
  ...spanQueryParams,
};

export const TRACE_PARAMS = new Map(
  Object.entries(FIELDS).map(([method, fields]) => [method, z.object(fields) as z.ZodType<ParamsOf<TraceMethod>>]),
);
