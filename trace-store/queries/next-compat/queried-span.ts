// One span or group in the fields and units of `next internal query-trace`.
import { type MemorySummary, type QueriedSpan, SUMS, type Sum } from '../../protocol/index.ts';
import { displayName } from '../../store/records/labels.ts';
import type { SampleRun } from '../../store/samples/samples.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { heaviestMembers } from '../inspect/inspect.ts';
import type { TreeNode } from '../trees/tree-node.ts';

export const SAMPLES_PER_SPAN = 200;

/** Every description has these. */
export const DESCRIBED_SUMS = SUMS.filter((sum) => sum !== 'count');

/** Next.js's ticks, 100 to the microsecond. */
export const toTicks = (microseconds: number): number => Math.round(microseconds * 100);

function summariseMemory({ store: { samples } }: Snapshot, run: SampleRun): MemorySummary | undefined {
  const memory = samples.series('memory')?.subarray(run.first, run.end);
  const start = memory?.find((bytes) => bytes >= 0);
  if (!memory || start === undefined) return undefined;
  let min = start;
  for (let at = 0; at < memory.length; at++) if (memory[at] < min) min = memory[at];
  return {
    count: memory.length,
    start,
    end: memory.findLast((bytes) => bytes >= 0) ?? start,
    min,
    peak: samples.peak('memory', run)?.value ?? 0,
    maxPressure: samples.peak('pressure', run)?.value ?? 0,
    maxFootprint: samples.peak('footprint', run)?.value ?? 0,
  };
}

const earliestMembers = new WeakMap<TreeNode, number>();

/** The position of the member that starts first. */
export function earliestMember(snapshot: Snapshot, node: TreeNode): number {
  if (node.size === 1) return node.first;
  let earliest = earliestMembers.get(node);
  if (earliest === undefined) {
    earliest = node.members().reduce((best, at) => (snapshot.startTick(at) < snapshot.startTick(best) ? at : best));
    earliestMembers.set(node, earliest);
  }
  return earliest;
}

function groupFields(snapshot: Snapshot, node: TreeNode, first: number): Partial<QueriedSpan> {
  const { tree, whole } = snapshot;
  const heaviest = heaviestMembers(node, [node.members()], whole, 'persistent', 1)[0]?.item ?? first;
  const cpu = toTicks(node.total(whole.column('cpu')));
  const corrected = toTicks(node.total(whole.column('duration')));
  return {
    count: node.size,
    totalCpuDuration: cpu,
    avgCpuDuration: Math.floor(cpu / node.size),
    totalCorrectedDuration: corrected,
    avgCorrectedDuration: Math.floor(corrected / node.size),
    firstSpanId: String(tree.span[first]),
    heaviestSpanId: String(tree.span[heaviest]),
  };
}

export function describeSpan(
  snapshot: Snapshot,
  node: TreeNode,
  id: string,
  parent: number,
  asGroup: boolean,
): QueriedSpan {
  const { store, tree, whole } = snapshot;
  const first = earliestMember(snapshot, node);
  const start = snapshot.start(first);
  const end = snapshot.end(first);
  const run = store.samples.between(start, end);
  const { time, memory, pressure, footprint, workers } = store.samples.downsample(run, SAMPLES_PER_SPAN);
  const total = (sum: Sum) => node.total(whole.column(sum));
  const self = (sum: Sum) => node.self(whole.column(sum));
  return {
    id,
    name: displayName(node.name()),
    cpuDuration: toTicks(whole.column('cpu').total(first)),
    correctedDuration: toTicks(whole.column('duration').total(first)),
    startRelativeToParent: toTicks(start - snapshot.start(parent)),
    endRelativeToParent: toTicks(end - snapshot.start(parent)),
    args: store.labels.args(tree.label[first]),
    isAggregated: node.size > 1,
    ...(asGroup ? groupFields(snapshot, node, first) : {}),
    allocations: total('allocations'),
    deallocations: total('deallocations'),
    persistentAllocations: total('persistent'),
    allocationCount: total('allocationCount'),
    selfAllocations: self('allocations'),
    selfDeallocations: self('deallocations'),
    selfPersistentAllocations: self('persistent'),
    selfAllocationCount: self('allocationCount'),
    memorySamples: Array.from(time, (at, index) => [
      toTicks(at - start),
      memory?.[index] || 0,
      pressure?.[index] || 0,
      footprint?.[index] || 0,
      workers?.[index] || 0,
    ]),
    memorySummary: summariseMemory(snapshot, run),
    children: [],
  };
}
