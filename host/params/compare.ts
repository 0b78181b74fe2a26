import * as z from 'zod';
import { type CompareRequests, SUMS } from '../../trace-store/index.ts';
import type { ParamSchemas } from './common.ts';

export const compareParams: ParamSchemas<CompareRequests> = {
  profile: { by: z.enum(SUMS).optional(), withTree: z.boolean() },
};
