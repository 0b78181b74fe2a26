import * as z from 'zod';
import { FINDINGS_ORDERS, type FindingsRequests, type MemoryRequests } from '../../trace-store/index.ts';
import { LIMITS } from '../limits.ts';
import { index, type ParamSchemas, range, text } from './common.ts';

export const findingsParams: ParamSchemas<FindingsRequests & MemoryRequests> = {
  memoryHolders: { range, at: z.number().nullable() },
  findings: {
    range,
    by: z.enum(FINDINGS_ORDERS),
    limit: index.max(LIMITS.tableRows),
    modulesOf: text.optional(),
    search: text.optional(),
    regex: z.boolean().optional(),
    withoutClimbs: z.boolean().optional(),
  },
};
