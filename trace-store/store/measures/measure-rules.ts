// How the rows of the self-time tree become measures, whether those are computed anew or carried over.
import type { Sum } from '../../protocol/measures.ts';
import { CORRECTED_UNITS_PER_US } from '../self-time/sweep.ts';

/** `alive` counts the spans that overlap the range; `count`, so that ranges add up, those that start in it. */
export type ColumnName = Sum | 'alive';

export const ROW_FIELDS = {
  cpu: 'ticks',
  duration: 'corrected',
  allocations: 'bytes',
  allocationCount: 'count',
  deallocations: 'freed',
} as const;

/** What Turbopack's tracing itself allocates for each span. */
export const TRACING_OVERHEAD = { allocations: 32, allocationCount: 4 };

/** 0.01 µs: keeps a span that took no time visible. */
export const LEAST_LEAF_DURATION = CORRECTED_UNITS_PER_US / 100;
