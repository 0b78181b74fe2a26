import { formatBytes, formatCount, formatDuration } from '../base/units.ts';

/** Measures whose values add up over spans. */
export const SUMS = [
  'duration',
  'cpu',
  'allocations',
  'deallocations',
  'persistent',
  'allocationCount',
  'liveHeap',
  'count',
] as const;
export type Sum = (typeof SUMS)[number];

/** Each rate is the named sum per second of corrected duration. */
export const RATES = {
  allocationRate: 'allocations',
  allocationCountRate: 'allocationCount',
  persistentRate: 'persistent',
} as const satisfies Record<string, Sum>;
export type Rate = keyof typeof RATES;

export type Measure = Sum | Rate;
export const MEASURES: readonly Measure[] = [...SUMS, ...(Object.keys(RATES) as Rate[])];

export type MeasureValues = Record<Measure, number>;

export const isRate = (measure: Measure): measure is Rate => measure in RATES;

/** The measure itself or, for a rate, the sum that it divides by time. */
export const sumBehind = (measure: Measure): Sum => (isRate(measure) ? RATES[measure] : measure);

/** 0 for less than a microsecond, or a span that only waits would have the highest rate. */
export const perSecond = (amount: number, microseconds: number): number =>
  microseconds >= 1 ? (amount * 1e6) / microseconds : 0;

export interface TimeRange {
  from: number;
  to: number;
}

/** A value in its measure's unit. */
export function formatMeasure(measure: Measure, value: number): string {
  switch (measure) {
    case 'duration':
    case 'cpu':
      return formatDuration(value);
    case 'allocations':
    case 'deallocations':
    case 'persistent':
    case 'liveHeap':
      return formatBytes(value);
    case 'allocationCount':
    case 'count':
      return formatCount(value);
    case 'allocationRate':
    case 'persistentRate':
      return `${formatBytes(value)}/s`;
    case 'allocationCountRate':
      return `${formatCount(value)}/s`;
  }
}

/** Stands in a table for a figure that the trace does not have, which is not the same as 0. */
export const NOT_RECORDED = '–';

const HEAP_SUMS: Sum[] = ['allocations', 'deallocations', 'persistent', 'allocationCount'];

/** One of a node's values. In a recording only Turbopack's spans count bytes, so a node with none in its `total` has no such figures. */
export function formatValueIn(values: MeasureValues, measure: Measure, total = values): string {
  const isMissing = HEAP_SUMS.includes(sumBehind(measure)) && HEAP_SUMS.every((sum) => total[sum] === 0);
  return isMissing ? NOT_RECORDED : formatMeasure(measure, values[measure]);
}
