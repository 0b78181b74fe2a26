// Where a row of the findings holds each measure.
import {
  type CostFigures,
  FINDINGS_ORDERS,
  type Findings,
  type FindingsOrder,
} from '../../../trace-store/protocol/index.ts';

const FIELDS = { duration: 'durationUs', cpu: 'cpuUs', allocations: 'allocations' } as const;

/** A row, or the totals, in which null is not recorded. */
export type Amounts = Record<keyof CostFigures, number | null>;

export const amountOf = (amounts: Amounts, by: FindingsOrder): number => amounts[FIELDS[by]] ?? 0;

export const recordedOrders = (findings: Findings): FindingsOrder[] =>
  FINDINGS_ORDERS.filter((by) => findings[FIELDS[by]] !== null);
