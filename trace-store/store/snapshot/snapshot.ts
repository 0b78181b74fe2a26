// A trace at one moment, in the form that queries need. Reading may go on without changing it. But unless it is `kept`,
// the store's next snapshot takes over its arrays. It is then "spent", and reading it throws.

import type { NodeName, TimeRange } from '../../protocol/index.ts';
import { compareStretches, rowsIn, SnapshotChange } from '../growth/change.ts';
import { growTree, mostToHandle } from '../growth/tree-growth.ts';
import type { BlockIndex, GroupIndex, LaneIndex, Position } from '../indexes.ts';
import type { Column } from '../measures/column.ts';
import { Measures } from '../measures/measures.ts';
import { ColumnValues, type Refill, refuseSpent, releaseColumn } from '../memory/column-memory.ts';
import { ORPHANAGE_SPAN, type SpanEdits } from '../records/spans.ts';
import type { Stretch } from '../self-time/self-time-tree.ts';
import type { Store } from '../store.ts';
import { carryEnds, carryStarts, findEnds, findStarts } from './extents.ts';
import { ROOT, type SpanTree } from './span-tree.ts';
import { buildSpanTree } from './tree-building.ts';
import type { Workspace } from './workspace.ts';

export class Snapshot {
  /** Set by whoever goes on using it while the trace grows. */
  kept = false;
  /** What queries have worked out, and an index should keep too, by a name of their choosing. */
  forIndex = new Map<string, object>();
  readonly writes: number;
  readonly blockCount: number;
  readonly ticksPerUs: number;
  readonly whole: Measures;
  /** The lanes on which anything ran, by name, with numbers in their own order. */
  readonly runningLanes: LaneIndex[];
  private readonly traits: Store['traits'];
  protected ranged: Measures | null = null;
  /** The starts and the ends, in ticks. */
  extents: { starts: ColumnValues; ends: ColumnValues };
  private knownLastTick: number | null = null;
  private liveTree: SpanTree | null;

  /** `change` is null unless it grew from another snapshot. */
  constructor(
    readonly store: Store,
    readonly stretches: readonly Stretch[],
    tree: SpanTree = buildSpanTree(store.spans),
    readonly change: SnapshotChange | null = null,
  ) {
    this.liveTree = tree;
    this.extents = this.newExtents(null, null);
    this.writes = store.writes;
    this.traits = store.traits;
    this.ticksPerUs = store.traits.ticksPerUs;
    this.blockCount = store.blocks.count;
    this.runningLanes = store.lanes.inOrder((lane) => store.blocks.runningByLane[lane] > 0);
    this.whole = new Measures(this, 0, Number.POSITIVE_INFINITY);
  }

  get tree(): SpanTree {
    return this.liveTree ?? refuseSpent();
  }

  /** How an evicted column is restored. A growing trace's are recomputed, since a copy on disk would soon be stale. */
  refill(isWhole: boolean, compute: () => Float64Array): Refill {
    const isWorthStoring = isWhole && !this.change;
    return {
      memory: this.store.columnMemory,
      length: this.tree.size + 1,
      compute,
      isWorthStoring,
      isPinned: () => this.kept,
    };
  }

  private newExtents(starts: Float64Array | null, ends: Float64Array | null): Snapshot['extents'] {
    return {
      starts: new ColumnValues(
        starts,
        this.refill(true, () => findStarts(this.tree, this.store)),
      ),
      ends: new ColumnValues(
        ends,
        this.refill(true, () => findEnds(this.tree, this.store, this.stretches)),
      ),
    };
  }

  /**
   * The store as it is now. What was worked out for the whole trace is carried over, and for a range that the new time
   * lies beyond. Null if that would not pay.
   */
  grow(stretches: readonly Stretch[], edits: SpanEdits): Snapshot | null {
    const { store, ranged } = this;
    if (this.kept || this.traits !== store.traits) return null;
    const swept = compareStretches(this.stretches, stretches);
    if (rowsIn(swept.added) > mostToHandle(this.tree)) return null;
    const growth = growTree(this.tree, store.spans, store.labels, edits);
    if (!growth) return null;
    const change = new SnapshotChange(this.writes, growth, swept);
    const next = new Snapshot(store, stretches, growth.tree, change);
    const [starts, ends] = [this.extents.starts.spend(), this.extents.ends.spend()];
    next.extents = next.newExtents(
      starts && carryStarts(starts, store.spans, change),
      ends && carryEnds(ends, store.spans, change),
    );
    next.whole.carry(this.whole, change);
    if (ranged && swept.added.every(({ from }) => from >= ranged.toTick)) {
      next.ranged = new Measures(next, ranged.fromTick, ranged.toTick);
      next.ranged.carry(ranged, change);
    }
    for (const array of this.spend()) store.columnMemory.recycle(array);
    return next;
  }

  /** Unless it is kept: frees its columns, and returns its workspace for the next tree. */
  release(): Workspace | undefined {
    if (this.kept) return undefined;
    const { workspace } = this.tree;
    this.spend().forEach(releaseColumn);
    return workspace;
  }

  /** Returns the memory of the columns that were not carried over. */
  protected spend(): Float64Array[] {
    this.liveTree = null;
    const columns = [...Object.values(this.extents), ...this.computedColumns.map(({ held }) => held)];
    return columns.map((column) => column.spend()).filter((array) => array !== null);
  }

  /** The measures of the whole trace, and those of the last range that was asked for. */
  get keptMeasures(): Measures[] {
    return this.ranged ? [this.whole, this.ranged] : [this.whole];
  }

  get computedColumns(): Column[] {
    return this.keptMeasures.flatMap(({ computed }) => [...computed.values()]);
  }

  /** The running lanes that are threads of the trace, not extra ones. */
  get threadCount(): number {
    return this.runningLanes.filter((lane) => !this.store.lanes.isExtra(lane)).length;
  }

  /** Real spans: neither the root nor the holder of orphans. */
  get spanCount(): number {
    return this.tree.size - (this.tree.orphans > 0 ? 2 : 1);
  }

  /** The position of the holder of orphans; the tree's size if there is none. */
  get orphanage(): Position {
    return this.tree.position[ORPHANAGE_SPAN];
  }

  name(position: Position): NodeName {
    return this.store.labels.name(this.tree.label[position]);
  }

  group(position: Position): GroupIndex {
    return this.store.labels.group[this.tree.label[position]];
  }

  /** The root starts with the trace's clock, at 0. */
  startTick(position: Position): number {
    return this.store.spans.startTick(this.tree.span[position]);
  }

  /** By position: the latest of a span's start, its intervals' ends and its children's ends. */
  get endTicks(): Float64Array {
    return this.extents.ends.values;
  }

  start(position: Position): number {
    return this.startTick(position) / this.ticksPerUs;
  }

  /** Reads one end, without loading the whole column from disk. */
  endTick(position: Position): number {
    return this.extents.ends.pieces()(position, position + 1)[0];
  }

  end(position: Position): number {
    return this.endTicks[position] / this.ticksPerUs;
  }

  /** The first span's start. */
  get firstTick(): number {
    return this.tree.firstTick;
  }

  /** The last span's end. */
  get lastTick(): number {
    this.knownLastTick ??= this.endTick(ROOT);
    return this.knownLastTick;
  }

  /** By position, for a pass over many spans. */
  get startTicks(): Float64Array {
    return this.extents.starts.values;
  }

  /** Whether anything ran in one of its blocks, and that has not been written anew. */
  hasRunningTime(block: BlockIndex): boolean {
    const { busy, replacedBefore } = this.store.blocks;
    return busy[block] > 0 && (replacedBefore[block] === 0 || replacedBefore[block] > this.blockCount);
  }

  /** A range that reaches an end of the trace takes in what happened at that very moment. Only the last one is kept. */
  measures(range: TimeRange | null): Measures {
    if (!range) return this.whole;
    // Rounded first, so that 0.1 + 0.2 is not a tick later than 0.3.
    const tick = (time: number) => Math.ceil(Math.round(time * this.ticksPerUs * 1000) / 1000);
    // Without time, spans end where they start, and go on allocating.
    const lastTick = this.store.traits.hasTime ? this.lastTick : Number.POSITIVE_INFINITY;
    const bound = (at: number) => (at <= this.firstTick ? 0 : at >= lastTick ? Number.POSITIVE_INFINITY : at);
    const from = bound(tick(range.from));
    const to = tick(range.to) >= lastTick ? Number.POSITIVE_INFINITY : Math.max(from, bound(tick(range.to)));
    if (from === 0 && to === Number.POSITIVE_INFINITY) return this.whole;
    if (this.ranged?.fromTick === from && this.ranged.toTick === to) return this.ranged;
    return this.replaceRange(new Measures(this, from, to));
  }

  protected replaceRange(next: Measures): Measures {
    this.store.columnMemory.retire(Array.from(this.ranged?.computed.values() ?? [], ({ held }) => held));
    this.ranged = next;
    return next;
  }
}
