// The charts on the wall clock, from the answers that they are drawn from.
import {
  type BuildProcess,
  type CounterSeries,
  formatBytes,
  formatNumber,
  PROCESS_ROLE,
  type ProcessMemorySeries,
  type RecordedBuild,
  type SampleSeries,
  type TimeRange,
  type TraceSummary,
} from '../../../trace-store/protocol/index.ts';
import { valueAt } from '../../ui/canvas/axis.ts';
import type { ChartNotes } from '../../ui/charts/chart-help.tsx';
import { highest, type Layer, type Line, pressureTop, scaleTop } from '../../ui/charts/lines.ts';
import { concurrencyNotes, counterNotes, memoryNotes, NODE_HEAP_NOTES, pressureNotes } from './chart-notes.ts';

/** The processes that share a role, and the sum of their resident memory. */
export interface RoleMemory extends Line {
  hue: number;
  count: number;
}

export interface ClockChart {
  kind: 'memory' | 'node-heap' | 'pressure' | 'concurrency' | 'counter';
  name: string;
  /** Empty if the trace does not record it. */
  lines: Line[];
  top: number;
  notes: ChartNotes;
  layers?: Layer[];
  roles?: RoleMemory[];
  /** Drawn as a line if it is within the scale. */
  limit?: number;
}

/** A limit is brought into the scale once a chart has come this near to it. Further off, it would flatten the chart. */
const NEAR_LIMIT = 1 / 3;
const MOST_LAYERS = 32;
/** For processes that never held this share of the peak, such as shells. They are many, and too thin to see. */
const OTHER = { role: 'other', share: 0.02, hue: 95 };
/** Roles that run at the same time get clearly different hues. */
export const ROLE_HUES = new Map<string, number>([
  [OTHER.role, OTHER.hue],
  [PROCESS_ROLE.next, 255],
  [PROCESS_ROLE.devServer, 225],
  [PROCESS_ROLE.loader, 150],
  [PROCESS_ROLE.webpack, 190],
  [PROCESS_ROLE.turbopack, 190],
  [PROCESS_ROLE.typeChecker, 305],
  [PROCESS_ROLE.linter, 120],
  [PROCESS_ROLE.staticWorker, 60],
  [PROCESS_ROLE.fileTracer, 345],
  [PROCESS_ROLE.minifier, 20],
  [PROCESS_ROLE.worker, 280],
]);

/** For programs that are not Next.js's own, such as npm. */
const SPARE_HUES = [0, 170, 325, 40];

/** Combines series point by point. A point is NaN only if it is NaN in every series. */
const combined = (columns: Float64Array[], join: (a: number, b: number) => number): Float64Array =>
  columns.reduce((all, one) => all.map((value, at) => (Number.isNaN(value) ? one[at] : join(value, one[at] || 0))));
const sumOf = (columns: Float64Array[]) => combined(columns, (a, b) => a + b);

const bytesLine = (
  name: string,
  time: Float64Array,
  value: Float64Array,
  looks: Pick<Line, 'colour' | 'dashed'>,
): Line => ({
  name,
  time,
  value,
  format: formatBytes,
  ...looks,
});

function topWith(lines: Line[], limit: number | undefined): number {
  const top = scaleTop(lines);
  return limit && top >= limit * NEAR_LIMIT ? scaleTop(lines, limit) : top;
}

/** By role, in order of first appearance. With too many processes to tell apart, a role is one layer. */
function stackOf({ time, processes }: ProcessMemorySeries, build: RecordedBuild | null) {
  const least = (build?.peak?.bytes ?? 0) * OTHER.share;
  const byRole = new Map<string, Float64Array[]>();
  for (const { process, resident } of processes) {
    // The list of processes comes with the summary, which may be a moment behind.
    const known = build?.processes[process];
    const name = known && (known.peakResidentBytes ?? 0) >= least ? known.role : OTHER.role;
    byRole.set(name, [...(byRole.get(name) ?? []), resident]);
  }
  const layers: Layer[] = [];
  const roles = Array.from(byRole, ([name, residents], nth): RoleMemory => {
    const [hue, sum] = [ROLE_HUES.get(name) ?? SPARE_HUES[nth % SPARE_HUES.length], sumOf(residents)];
    const isOne = name === OTHER.role || layers.length + residents.length > MOST_LAYERS;
    layers.push(...(isOne ? [sum] : residents).map((value) => ({ time, value, hue })));
    return { ...bytesLine(name, time, sum, { colour: 'muted' }), hue, count: residents.length };
  });
  // Largest first, since the legend may have no room for all.
  return { layers, roles: roles.sort((a, b) => (highest(b) || 0) - (highest(a) || 0)) };
}

/** Resident memory leads: that of all processes if they were recorded, else the traced one's. */
export function memoryChart(samples: SampleSeries, recorded: ProcessMemorySeries, summary: TraceSummary): ClockChart {
  const { time, memory, footprint } = samples;
  const isRecorded = recorded.time.length > 0;
  const isHeap = summary.memoryKind === 'heap';
  const lines: Line[] = [];
  if (isRecorded) lines.push(bytesLine('All processes', recorded.time, recorded.total, { colour: 'memory' }));
  else if (footprint) lines.push(bytesLine('Footprint', time, footprint, { colour: 'footprint', dashed: true }));
  if (memory && (isHeap || !isRecorded)) {
    const looks = isRecorded ? ({ colour: 'text', dashed: true } as const) : ({ colour: 'memory' } as const);
    lines.push(bytesLine(isHeap ? 'Heap' : 'Resident', time, memory, looks));
  }
  const limit = summary.build?.limitBytes ?? undefined;
  const notes = memoryNotes(
    summary,
    lines.map(({ name }) => name),
  );
  const stack = stackOf(recorded, summary.build);
  return { kind: 'memory', name: 'Memory', lines, top: topWith(lines, limit), notes, limit, ...stack };
}

/** Null unless the probe reported a heap. */
export function nodeHeapChart({ time, processes }: ProcessMemorySeries, { build }: TraceSummary): ClockChart | null {
  const fullness = ({ peakHeapBytes, heapLimitBytes }: BuildProcess) =>
    (peakHeapBytes ?? 0) / (heapLimitBytes ?? Infinity);
  const probed = build?.processes.filter(({ peakHeapBytes }) => peakHeapBytes !== null) ?? [];
  if (probed.length === 0) return null;
  const limit = probed.reduce((most, one) => (fullness(one) > fullness(most) ? one : most)).heapLimitBytes ?? undefined;
  const heaps = [time.map(() => Number.NaN), ...processes.flatMap(({ heap }) => (heap ? [heap] : []))];
  const lines = [bytesLine('JS heap', time, combined(heaps, Math.max), { colour: 'footprint' })];
  return { kind: 'node-heap', name: 'JS heap', lines, top: topWith(lines, limit), notes: NODE_HEAP_NOTES, limit };
}

export function pressureChart({ time, pressure }: SampleSeries, summary: TraceSummary): ClockChart {
  const name = 'Pressure';
  const lines: Line[] = pressure ? [{ name, time, value: pressure, colour: 'pressure', format: formatNumber }] : [];
  return { kind: 'pressure', name, lines, top: pressureTop(summary.maxPressure ?? 0), notes: pressureNotes(summary) };
}

/** `parts` are equal parts of the range. */
export function concurrencyChart(parts: Float64Array, range: TimeRange, samples: SampleSeries | null): ClockChart {
  const name = 'Concurrency';
  // One more point than parts closes the last step.
  const time = Float64Array.from({ length: parts.length + 1 }, (_, index) => valueAt(range, index / parts.length));
  const value = time.map((_, index) => parts[Math.min(index, parts.length - 1)]);
  const lines: Line[] = [{ name, time, value, colour: 'concurrency', format: (one) => one.toFixed(1), stepped: true }];
  if (samples?.workers) {
    const { time, workers: value } = samples;
    lines.push({ name: 'Workers', time, value, colour: 'muted', format: formatNumber, dashed: true, stepped: true });
  }
  // An average of whole numbers can come out a hair above the largest of them.
  const top = Math.max(1, Math.ceil(Math.max(...lines.map((line) => highest(line) || 0)) - 0.05));
  return { kind: 'concurrency', name, lines, top, notes: concurrencyNotes(lines.length > 1) };
}

export function counterChart(counter: CounterSeries): ClockChart {
  const lines: Line[] = [{ ...counter, colour: 'footprint', format: formatNumber, stepped: true }];
  return { kind: 'counter', name: counter.name, lines, top: scaleTop(lines), notes: counterNotes(counter.name) };
}
