// The measures by which findings can be ordered, and where a row holds each.

const FIELDS = { duration: 'durationUs', cpu: 'cpuUs', allocations: 'allocations' } as const;

/** A row of the findings, or their totals. Null is not recorded. */
export type Amounts = Partial<Record<(typeof FIELDS)[keyof typeof FIELDS], number | null>>;

export const amountOf = (amounts: Amounts, by: keyof typeof FIELDS): number => amounts[FIELDS[by]] ?? 0;

export const recordsAmount = (totals: Amounts, by: keyof typeof FIELDS): boolean =>
  typeof totals[FIELDS[by]] === 'number';
