import * as z from 'zod';
import type { SamplesRequest, TimelineRequests } from '../../trace-store/index.ts';
import { LIMITS } from '../limits.ts';
import type { Fields } from '../validation.ts';
import { index, node, type ParamSchemas, pixels, points, rangeFields, rowCount, text } from './common.ts';

const samples: Fields<SamplesRequest> = { ...rangeFields, limit: points, margins: z.boolean().optional() };

export const timelineParams: ParamSchemas<TimelineRequests> = {
  samples,
  counters: samples,
  concurrency: { ...rangeFields, parts: points },
  threads: { ...rangeFields, pixels, firstThread: index, threadCount: rowCount, text, selected: node },
  serialStretches: { limit: index.max(LIMITS.tableRows) },
};
