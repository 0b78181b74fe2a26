// The labels that the window shows for measures, trees and formats.
import {
  type ChildOrder,
  formatCount,
  formatMeasure,
  type Measure,
  type NodeName,
  type TreeKind,
} from '../../../trace-store/protocol/index.ts';

export const MEASURE_NAMES: Record<Measure, string> = {
  duration: 'Duration',
  cpu: 'CPU time',
  allocations: 'Allocated',
  deallocations: 'Freed',
  persistent: 'Persistent',
  allocationCount: 'Allocation count',
  liveHeap: 'Live heap',
  count: 'Spans',
  allocationRate: 'Allocated / s',
  allocationCountRate: 'Allocations / s',
  persistentRate: 'Persistent / s',
};

export const PERSISTENT_CAVEAT = '“Persistent” helps to rank spans, but is not the memory still in use.';

export const MEASURE_MEANINGS: Record<Measure, string> = {
  duration: 'Corrected duration: wall-clock time, each instant shared among the spans that ran in it.',
  cpu: 'Running time, added up over all threads.',
  allocations: 'Bytes allocated.',
  deallocations: 'Bytes freed.',
  persistent: `The bytes that each span allocated minus the bytes that it freed. ${PERSISTENT_CAVEAT}`,
  allocationCount: 'The number of allocations.',
  liveHeap:
    'Bytes of JavaScript objects that were still alive, by the call that allocated them. Each heap counts at its fullest.',
  count: 'The number of spans; in a time range, of those that start in it.',
  allocationRate: 'Bytes allocated per second of corrected duration.',
  allocationCountRate: 'Allocations per second of corrected duration.',
  persistentRate: `Persistent bytes per second of corrected duration. ${PERSISTENT_CAVEAT}`,
};

/** Where the name alone leaves it open which kind of time is meant. */
export const WIDTH_MEANINGS: Partial<Record<Measure, string>> = {
  duration: 'share of wall-clock time',
  cpu: 'CPU time of all threads',
};

/** For a figure with no heading to name its measure: CPU time must not pass for time on the clock. */
export const formatValue = (measure: Measure, value: number): string =>
  formatMeasure(measure, value) + (measure === 'cpu' ? ' CPU' : '');

export const TREE_NAMES: Record<TreeKind, string> = {
  aggregated: 'Aggregated',
  raw: 'Raw spans',
  'bottom-up': 'Bottom-up',
  'bottom-up-spans': 'Bottom-up by span',
};

export const ORDER_NAMES: Record<ChildOrder, string> = { value: 'By value', start: 'By start', name: 'By name' };

const FORMAT_NAMES: Record<string, string> = {
  turbopack: 'Turbopack trace',
  nextjs: 'Next.js trace',
  heaptrack: 'heaptrack profile',
  chrome: 'Chrome trace',
  cpuprofile: 'V8 CPU profile',
  heapprofile: 'V8 heap profile',
};
export const formatName = (format: string): string => FORMAT_NAMES[format] ?? format;

/** For the formats in which a span is not one call, so that a count of them must not read like one of calls. */
export const SPAN_CAVEATS: Record<string, string | undefined> = {
  cpuprofile: 'Here a span is a series of consecutive samples, not one call.',
  heapprofile: 'A span is a place in the code, not a call. Its bytes were still in memory at the end.',
  heaptrack: 'A span is a place in the code, not a call.',
};

export const WHOLE_TRACE = 'Whole trace';

export const displayName = ({ category, title }: NodeName): string => (category ? `${category} ${title}` : title);

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`;

export function formatShare(share: number): string {
  if (!(share > 0)) return '0%';
  return share < 0.001 ? '<0.1%' : `${(share * 100).toFixed(share < 0.9995 ? 1 : 0)}%`;
}
