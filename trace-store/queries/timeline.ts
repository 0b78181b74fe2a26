// Questions about the wall clock. A block that lies within one part or pixel answers from its summary; only the others
// are decoded, so the cost follows the screen and not the zoom.
import type { ParamsOf, ThreadsAnswer, ThreadsRequest, ThreadTrack, TimeRange } from '../protocol.ts';
import { BoxFlag } from '../protocol.ts';
import { checkpoint } from '../store/checkpoint.ts';
import type { Snapshot } from '../store/snapshot.ts';
import type { Forest } from './forest.ts';
import { labelsMatching } from './matches.ts';
import { idOfSpan } from './node-ids.ts';
import { SpanList } from './span-nodes.ts';
import { StringTable } from './string-table.ts';
import { outermost, type TreeNode } from './tree-node.ts';

/** A range of ticks in equal parts. */
class Parts {
  readonly from: number;
  readonly to: number;
  readonly width: number;

  constructor(snapshot: Snapshot, range: TimeRange, count: number) {
    this.from = range.from * snapshot.ticksPerUs;
    this.to = range.to * snapshot.ticksPerUs;
    this.width = (this.to - this.from) / count;
  }

  indexAt(tick: number): number {
    return Math.floor((tick - this.from) / this.width);
  }

  holdsInOne(from: number, to: number): boolean {
    return from >= this.from && to < this.to && this.indexAt(from) === this.indexAt(to);
  }
}

function blocksRunningIn(snapshot: Snapshot, parts: Parts): number[] {
  const { from, to } = snapshot.store.blocks;
  const found = [];
  for (let block = 0; block < snapshot.blockCount; block++) {
    if (from[block] < parts.to && to[block] > parts.from && snapshot.hasRunningTime(block)) found.push(block);
  }
  return found;
}

export function concurrency(snapshot: Snapshot, { parts: count, ...range }: ParamsOf<'concurrency'>): Float64Array {
  const { blocks } = snapshot.store;
  const parts = new Parts(snapshot, range, count);
  const busy = new Float64Array(count);
  if (!(parts.width > 0)) return busy;
  for (const block of blocksRunningIn(snapshot, parts)) {
    if (parts.holdsInOne(blocks.from[block], blocks.to[block])) {
      busy[parts.indexAt(blocks.from[block])] += blocks.busy[block];
      continue;
    }
    const intervals = blocks.intervals(block);
    let part = Math.max(0, parts.indexAt(blocks.from[block]));
    let partEnd = parts.from + (part + 1) * parts.width;
    for (let at = 0; at < intervals.length && part < count; at += 3) {
      let start = Math.max(intervals[at], parts.from);
      const end = intervals[at + 1];
      for (; end > partEnd && part < count; partEnd = parts.from + (++part + 1) * parts.width) {
        if (start >= partEnd) continue;
        busy[part] += partEnd - start;
        start = partEnd;
      }
      if (end > start && part < count) busy[part] += end - start;
    }
  }
  return busy.map((ticks) => ticks / parts.width);
}

/** A block this narrow, with no interval a pixel wide in it, is one merged piece, and need not be decoded. */
const WIDEST_BLUR_PIXELS = 3;

/** One thread's pieces, from its intervals in time order. */
class Track {
  readonly pieces: { start: number; end: number; busy: number; span: number; merged: boolean }[] = [];
  busy = 0;
  private pixelEnd = Number.NEGATIVE_INFINITY;
  private longest = 0;

  constructor(private readonly pixels: Parts) {}

  /** As `Blocks.intervals` gives them. The narrow ones of each pixel are summed here, and added as one. */
  addIntervals(intervals: Float64Array): void {
    const { from, to, width } = this.pixels;
    for (let at = 0; at < intervals.length && intervals[at] < to; ) {
      const start = intervals[at];
      let end = intervals[at + 1];
      let span = intervals[at + 2];
      at += 3;
      if (end <= from) continue;
      let busy = end - start;
      let longest = busy;
      const pixelEnd = longest < width ? Math.min(to, from + (this.pixels.indexAt(start) + 1) * width) : start;
      for (; at < intervals.length && intervals[at] < pixelEnd; at += 3) {
        const length = intervals[at + 1] - intervals[at];
        if (length >= width) break;
        end = intervals[at + 1];
        busy += length;
        if (length > longest) {
          longest = length;
          span = intervals[at + 2];
        }
      }
      this.add(start, end, busy, span, longest);
      this.busy += busy - Math.max(0, from - start) - Math.max(0, end - to);
    }
  }

  /** `busy` ticks of running between `start` and `end`, of which `span` had the `longest` interval. */
  add(start: number, end: number, busy: number, span: number, longest: number): void {
    const { pixels, pieces } = this;
    const last = pieces[pieces.length - 1];
    const whole = longest === end - start;
    const continues = whole && last?.span === span && !last.merged && last.end === start;
    const isWide = whole && longest >= pixels.width;
    if (continues || (!isWide && start < this.pixelEnd)) {
      last.merged ||= !continues;
      last.end = end;
      last.busy += busy;
      if (longest > this.longest) {
        last.span = span;
        this.longest = longest;
      }
      if (continues && last.busy >= pixels.width) this.pixelEnd = end;
      return;
    }
    pieces.push({ start, end, busy, span, merged: !whole });
    this.longest = longest;
    this.pixelEnd = isWide ? end : pixels.from + (pixels.indexAt(start) + 1) * pixels.width;
  }
}

function trackOf({ store: { blocks } }: Snapshot, laneBlocks: number[], pixels: Parts): Track {
  const track = new Track(pixels);
  for (const block of laneBlocks.sort((a, b) => blocks.from[a] - blocks.from[b])) {
    const [from, to, longest] = [blocks.from[block], blocks.to[block], blocks.longest[block]];
    const isBlur = to - from <= WIDEST_BLUR_PIXELS * pixels.width && longest < pixels.width;
    if (isBlur && from >= pixels.from && to <= pixels.to) {
      track.add(from, to, blocks.busy[block], blocks.longestSpan[block], longest);
      track.busy += blocks.busy[block];
    } else {
      track.addIntervals(blocks.intervals(block));
    }
  }
  return track;
}

const selectionTops = new WeakMap<TreeNode, Int32Array>();

export function threads(forest: Forest, request: ThreadsRequest): ThreadsAnswer {
  const { snapshot } = forest;
  const { store, tree, ticksPerUs, runningLanes } = snapshot;
  const pixels = new Parts(snapshot, request, Math.max(1, request.pixels));
  const lanes = runningLanes.slice(request.firstThread, request.firstThread + request.threadCount);
  const blocksByLane = new Map(lanes.map((lane) => [lane, [] as number[]]));
  for (const block of blocksRunningIn(snapshot, pixels)) blocksByLane.get(store.blocks.lane[block])?.push(block);

  const matching = labelsMatching(snapshot, request.text);
  const selected = forest.find(request.selected);
  if (selected && !selectionTops.has(selected)) selectionTops.set(selected, outermost(selected.members(), tree.after));
  const selection = new SpanList(forest, (selected && selectionTops.get(selected)) ?? new Int32Array(0));
  const strings = new StringTable();
  const names = new Map<number, { category: number; title: number }>();
  const nameOf = (label: number) => {
    let name = names.get(label);
    if (!name) {
      const { category, title } = store.labels.name(label);
      name = { category: strings.indexOf(category), title: strings.indexOf(title) };
      names.set(label, name);
    }
    return name;
  };

  const tracks = lanes.map((lane): ThreadTrack => {
    checkpoint();
    const track = trackOf(snapshot, blocksByLane.get(lane) ?? [], pixels);
    // A span may have started since the snapshot.
    const pieces = track.pieces.filter(({ span }) => tree.position[span] < tree.size);
    const labels = pieces.map(({ span }) => tree.label[tree.position[span]]);
    const flags = pieces.map(
      ({ span, merged }, at) =>
        (merged ? BoxFlag.merged : 0) |
        (matching?.[labels[at]] ? BoxFlag.match : 0) |
        (selection.indexToward(tree.position[span]) >= 0 ? BoxFlag.selected : 0),
    );
    return {
      name: store.lanes.names[lane],
      busyUs: track.busy / ticksPerUs,
      start: new Float64Array(pieces.map(({ start }) => start / ticksPerUs)),
      end: new Float64Array(pieces.map(({ end }) => end / ticksPerUs)),
      busy: new Float32Array(pieces.map(({ start, end, busy }) => busy / (end - start))),
      node: new Int32Array(pieces.map(({ span }) => idOfSpan(span))),
      flags: new Uint8Array(flags),
      category: new Uint32Array(labels.map((label) => nameOf(label).category)),
      title: new Uint32Array(labels.map((label) => nameOf(label).title)),
    };
  });
  return { threadCount: runningLanes.length, tracks, strings: strings.strings };
}
