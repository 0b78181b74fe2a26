// Spans and groups in the fields and units of `next internal query-trace`.
import type { MemorySummary, QueriedSpan, Sum } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import type { Column } from '../../store/measures/column.ts';
import { displayName } from '../../store/records/labels.ts';
import type { SampleRun } from '../../store/samples/samples.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import type { TreeNode } from '../trees/tree-node.ts';

export const SAMPLES_PER_SPAN = 200;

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
export function earliestMember(snapshot: Snapshot, node: TreeNode): Position {
  if (node.size === 1) return node.first;
  let earliest = earliestMembers.get(node);
  if (earliest === undefined) {
    earliest = node.members().reduce((best, at) => (snapshot.startTick(at) < snapshot.startTick(best) ? at : best));
    earliestMembers.set(node, earliest);
  }
  return earliest;
}

/** The first of the members with the highest total. */
function heaviestMember(node: TreeNode, column: Column, otherwise: Position): Position {
  let [heaviest, most] = [otherwise, 0];
  for (const member of node.members()) {
    if (column.totalUnits(member) > most) [heaviest, most] = [member, column.totalUnits(member)];
  }
  return heaviest;
}

type Figure = {
  [Key in keyof QueriedSpan]-?: QueriedSpan[Key] extends number | undefined ? Key : never;
}[keyof QueriedSpan];

interface Described {
  span: QueriedSpan;
  node: TreeNode;
  first: Position;
  parentStart: number;
}

/** Fills in one measure at a time for all the spans of an answer, so that the memory of one column serves for all. */
export class Descriptions {
  private readonly all: Described[] = [];

  constructor(
    private readonly snapshot: Snapshot,
    private readonly asGroups: boolean,
  ) {}

  /** Its figures are 0 until `finish`. */
  add(node: TreeNode, id: string, parent: TreeNode): QueriedSpan {
    const { snapshot } = this;
    const first = earliestMember(snapshot, node);
    const parentStart = snapshot.start(earliestMember(snapshot, parent));
    const firstSpanId = String(snapshot.tree.span[first]);
    const span: QueriedSpan = {
      id,
      name: displayName(node.name()),
      cpuDuration: 0,
      correctedDuration: 0,
      startRelativeToParent: toTicks(snapshot.start(first) - parentStart),
      endRelativeToParent: 0,
      args: snapshot.store.labels.args(snapshot.tree.label[first]),
      isAggregated: node.size > 1,
      ...(this.asGroups && { count: node.size, firstSpanId }),
      allocations: 0,
      deallocations: 0,
      persistentAllocations: 0,
      allocationCount: 0,
      selfAllocations: 0,
      selfDeallocations: 0,
      selfPersistentAllocations: 0,
      selfAllocationCount: 0,
      memorySamples: [],
      memorySummary: undefined,
      children: [],
    };
    this.all.push({ span, node, first, parentStart });
    return span;
  }

  finish(): void {
    if (this.all.length === 0) return;
    this.fillTime('duration', 'correctedDuration', 'totalCorrectedDuration', 'avgCorrectedDuration');
    this.fillTime('cpu', 'cpuDuration', 'totalCpuDuration', 'avgCpuDuration');
    this.fillHeap('allocations', 'allocations', 'selfAllocations');
    this.fillHeap('deallocations', 'deallocations', 'selfDeallocations');
    this.fillHeap('allocationCount', 'allocationCount', 'selfAllocationCount');
    const persistent = this.fillHeap('persistent', 'persistentAllocations', 'selfPersistentAllocations');
    for (const { span, node, first } of this.asGroups ? this.all : []) {
      span.heaviestSpanId = String(this.snapshot.tree.span[heaviestMember(node, persistent, first)]);
    }
    this.snapshot.store.columnMemory.makeRoom();
    for (const described of this.all) this.fillExtent(described);
  }

  private column(sum: Sum): Column {
    const { store, whole } = this.snapshot;
    if (!whole.computed.get(sum)?.held.isInMemory) store.columnMemory.makeRoom();
    return whole.column(sum);
  }

  private fillTime(sum: Sum, ofFirst: Figure, total: Figure, average: Figure): void {
    const column = this.column(sum);
    for (const { span, node, first } of this.all) {
      span[ofFirst] = toTicks(column.total(first));
      if (!this.asGroups) continue;
      const ticks = toTicks(node.total(column));
      span[total] = ticks;
      span[average] = Math.floor(ticks / node.size);
    }
  }

  private fillHeap(sum: Sum, total: Figure, self: Figure): Column {
    const column = this.column(sum);
    for (const { span, node } of this.all) {
      span[total] = node.total(column);
      span[self] = node.self(column);
    }
    return column;
  }

  private fillExtent({ span, first, parentStart }: Described): void {
    const { snapshot } = this;
    const { samples } = snapshot.store;
    const [start, end] = [snapshot.start(first), snapshot.end(first)];
    const run = samples.between(start, end);
    const { time, memory, pressure, footprint, workers } = samples.downsample(run, SAMPLES_PER_SPAN);
    span.endRelativeToParent = toTicks(end - parentStart);
    span.memorySamples = Array.from(time, (at, index) => [
      toTicks(at - start),
      memory?.[index] || 0,
      pressure?.[index] || 0,
      footprint?.[index] || 0,
      workers?.[index] || 0,
    ]);
    span.memorySummary = summariseMemory(snapshot, run);
  }
}
