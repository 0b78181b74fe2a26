// A trace at one moment, in the form that queries need. Reading may go on; a snapshot stays as it was.
import { recordWord } from '../kernel/kernel.ts';
import type { NodeName, TimeRange } from '../protocol.ts';
import { Measures } from './measures.ts';
import type { Stretch } from './self-time-tree.ts';
import { compareText } from './sort.ts';
import { buildSpanTree, ROOT, type SpanTree } from './span-tree.ts';
import { ORPHANAGE_SPAN, SPAN_WORDS } from './spans.ts';
import type { Store } from './store.ts';

export class Snapshot {
  readonly writes: number;
  readonly tree: SpanTree;
  readonly stretches: readonly Stretch[];
  readonly blockCount: number;
  readonly ticksPerUs: number;
  readonly whole: Measures;
  private ranged: Measures | null = null;
  private startTickColumn: Float64Array | null = null;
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
    return this.tree.firstTick;
  }

  /** By position, for a pass over many spans. */
  get startTicks(): Float64Array {
    this.startTickColumn ??= this.findStarts();
    return this.startTickColumn;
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

  /** In the order of the records, which is far quicker than in that of the tree. */
  private findStarts(): Float64Array {
    const { size, position } = this.tree;
    const { kernel, directoryWord } = this.store.spans;
    const { words, doubles } = kernel;
    const starts = new Float64Array(size + 1);
    for (let span = 0; span < position.length; span++) {
      starts[position[span]] = doubles[recordWord(words, directoryWord, span, SPAN_WORDS) >>> 1];
    }
    return starts;
  }

  private findEnds(): Float64Array {
    const { size, position, parent } = this.tree;
    const ends = this.findStarts();
    for (const { spans, columns, origin } of this.stretches) {
      if (columns.endPlusOne) raiseEnds(ends, position, spans, columns.endPlusOne, origin);
    }
    for (let at = size - 1; at > ROOT; at--) if (ends[at] > ends[parent[at]]) ends[parent[at]] = ends[at];
    return ends;
  }
}

function raiseEnds(
  ends: Float64Array,
  position: Int32Array,
  spans: Uint32Array,
  endPlusOne: ArrayLike<number>,
  origin: number,
): void {
  for (let row = 0; row < spans.length; row++) {
    const at = position[spans[row]];
    const end = origin + endPlusOne[row] - 1;
    if (end > ends[at] && end >= origin) ends[at] = end;
  }
}
