// A trace at one moment, in the form that queries need. Reading may go on; a snapshot stays as it was.
import type { NodeName, TimeRange } from '../protocol.ts';
import { Column } from './column.ts';
import { Measures } from './measures.ts';
import type { Stretch } from './self-time-tree.ts';
import { compareText } from './sort.ts';
import { buildSpanTree, ROOT, type SpanTree } from './span-tree.ts';
import { ORPHANAGE_SPAN } from './spans.ts';
import type { Store } from './store.ts';

export class Snapshot {
  readonly writes: number;
  readonly tree: SpanTree;
  readonly stretches: readonly Stretch[];
  readonly blockCount: number;
  readonly ticksPerUs: number;
  readonly whole: Measures;
  private ranged: Measures | null = null;
  private firstTickFound: number | null = null;
  private runningLanesFound: number[] | null = null;
  private endTickColumn: Float64Array | null = null;

  constructor(readonly store: Store) {
    this.writes = store.writes;
    this.ticksPerUs = store.traits.ticksPerUs;
    this.stretches = store.sweep();
    this.blockCount = store.blocks.count;
    this.tree = buildSpanTree(store.spans);
    this.whole = new Measures(this, 0, Number.POSITIVE_INFINITY);
  }

  /** Real spans: neither the root nor the holder of orphans. */
  get spanCount(): number {
    return this.tree.size - (this.tree.orphans > 0 ? 2 : 1);
  }

  /** The position of the holder of orphans; the tree's size if there is none. */
  get orphanage(): number {
    return this.tree.position[ORPHANAGE_SPAN];
  }

  name(position: number): NodeName {
    return this.store.labels.name(this.tree.label[position]);
  }

  group(position: number): number {
    return this.store.labels.group[this.tree.label[position]];
  }

  /** The root starts with the trace's clock, at 0. */
  startTick(position: number): number {
    return this.store.spans.startTick(this.tree.span[position]);
  }

  /** By position: the latest of a span's start, its intervals' ends and its children's ends. */
  get endTicks(): Float64Array {
    this.endTickColumn ??= this.findEnds();
    return this.endTickColumn;
  }

  start(position: number): number {
    return this.startTick(position) / this.ticksPerUs;
  }

  end(position: number): number {
    return this.endTicks[position] / this.ticksPerUs;
  }

  /** The first span's start. */
  get firstTick(): number {
    if (this.firstTickFound === null) {
      let first = this.tree.size > 1 ? Number.POSITIVE_INFINITY : 0;
      for (let at = 1; at < this.tree.size; at++) first = Math.min(first, this.startTick(at));
      this.firstTickFound = first;
    }
    return this.firstTickFound;
  }

  /** The lanes on which anything ran, by name, with numbers in their own order. */
  get runningLanes(): number[] {
    if (!this.runningLanesFound) {
      const { blocks, lanes } = this.store;
      const running = new Uint8Array(lanes.names.length);
      for (let block = 0; block < this.blockCount; block++)
        running[blocks.lane[block]] |= Number(blocks.busy[block] > 0);
      const keys = lanes.names.map(
        (name, lane) => Number(lanes.isExtra(lane)) + name.replace(/\d+/g, (digits) => digits.padStart(20, '0')),
      );
      this.runningLanesFound = [...running.keys()]
        .filter((lane) => running[lane])
        .sort((a, b) => compareText(keys[a], keys[b]));
    }
    return this.runningLanesFound;
  }

  /** A range that reaches an end of the trace takes in what happened at that very moment. Only the last one is kept. */
  measures(range: TimeRange | null): Measures {
    if (!range) return this.whole;
    // Rounded first, so that 0.1 + 0.2 is not a tick later than 0.3.
    const tick = (time: number) => Math.ceil(Math.round(time * this.ticksPerUs * 1000) / 1000);
    // Without time, spans end where they start, and go on allocating.
    const lastTick = this.store.traits.hasTime ? this.endTicks[ROOT] : Number.POSITIVE_INFINITY;
    const bound = (at: number) => (at <= this.firstTick ? 0 : at >= lastTick ? Number.POSITIVE_INFINITY : at);
    const from = bound(tick(range.from));
    const to = tick(range.to) >= lastTick ? Number.POSITIVE_INFINITY : Math.max(from, bound(tick(range.to)));
    if (from === 0 && to === Number.POSITIVE_INFINITY) return this.whole;
    if (this.ranged?.fromTick !== from || this.ranged.toTick !== to) this.ranged = new Measures(this, from, to);
    return this.ranged;
  }

  private findEnds(): Float64Array {
    const { size, position, parent } = this.tree;
    const ends = Column.blank(this.tree);
    for (const { spans, columns, origin } of this.stretches) {
      const { endPlusOne } = columns;
      // Later stretches overwrite earlier ones.
      for (let row = 0; endPlusOne && row < spans.length; row++) {
        if (endPlusOne[row] > 0) ends[position[spans[row]]] = origin + endPlusOne[row] - 1;
      }
    }
    for (let at = size - 1; at > ROOT; at--) {
      ends[at] = Math.max(ends[at], this.startTick(at));
      if (ends[at] > ends[parent[at]]) ends[parent[at]] = ends[at];
    }
    return ends;
  }
}
