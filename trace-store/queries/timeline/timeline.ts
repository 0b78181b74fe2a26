// The boxes of the tracks that are on screen, and where a span is among them.
import { checkpoint } from '../../base/checkpoint.ts';
import {
  type NodeId,
  ROOT_NODE,
  type TimelineAnswer,
  TimelineFlag,
  type TimelinePlace,
  type TimelineRequest,
  type TrackBoxes,
} from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import { labelsMatching } from '../search/matches.ts';
import type { Forest } from '../trees/forest.ts';
import { SpanList } from '../trees/span-nodes.ts';
import { outermost, type TreeNode } from '../trees/tree-node.ts';
import { BoxList, type MarksOf } from './box-list.ts';
import { blocksIn, Parts } from './clock-parts.ts';
import { piecesOf } from './pieces.ts';
import { addStacks, rowOf } from './stacks.ts';
import { tracksOf } from './track-list.ts';

/** With more pixels than this over all rows, boxes are worked out for wider ones, so that a frame can draw them. */
const MOST_CELLS = 24_000;
const WIDEST_PIXEL = 3;

/** Kept alive on purpose: V8 discards the optimised code for a class when no instance of it is left. */
const lastBoxes = new WeakMap<Forest, BoxList>();

const selections = new WeakMap<TreeNode, SpanList>();

function marksFor(forest: Forest, { search, selected: id }: TimelineRequest): MarksOf {
  const { label, after } = forest.snapshot.tree;
  const matching = labelsMatching(forest.snapshot, search);
  const selected = id === ROOT_NODE ? null : forest.find(id);
  if (selected && !selections.has(selected)) {
    selections.set(selected, new SpanList(forest, outermost(selected.members(), after)));
  }
  const outermostSelected = selected && selections.get(selected);
  return (position, inStrip) => {
    const isSelected = inStrip
      ? outermostSelected && outermostSelected.indexToward(position) >= 0
      : selected?.holds(position);
    return (matching?.[label[position]] ? TimelineFlag.match : 0) | (isSelected ? TimelineFlag.selected : 0);
  };
}

export function timeline(forest: Forest, request: TimelineRequest): TimelineAnswer {
  const { snapshot } = forest;
  const all = tracksOf(snapshot);
  const asked = request.tracks.flatMap((rows) => {
    const track = all.get(rows.track);
    return track && rows.rowCount > 0 && request.to > request.from ? [{ rows, track }] : [];
  });
  // Rows below a track's first count half, since their boxes are fewer and wider.
  const rowCount = asked.reduce((sum, { rows, track }) => sum + (1 + Math.min(rows.rowCount, track.rows)) / 2, 0);
  const pixelWidth = Math.min(WIDEST_PIXEL, Math.max(1, (request.pixels * rowCount) / MOST_CELLS));
  const pixels = new Parts(snapshot, request, Math.max(1, request.pixels / pixelWidth));
  const lanes = asked.flatMap(({ track }) => (track.spans ? [] : track.lane));
  const pieces = piecesOf(snapshot, lanes, pixels);
  const boxes = new BoxList(snapshot, pixels, marksFor(forest, request), lastBoxes.get(forest));
  lastBoxes.set(forest, boxes);
  const tracks = asked.map(({ rows: wanted, track }): TrackBoxes => {
    checkpoint();
    const firstBox = boxes.count;
    boxes.beginTrack(wanted);
    let { rows } = track;
    if (track.spans) track.spans.addTo(boxes, pixels);
    else rows = addStacks(boxes, pieces.get(track.lane) as Float64Array, snapshot.tree, pixels.width);
    return { track: wanted.track, rows, firstBox, endBox: boxes.count };
  });
  return { tracks, ...boxes.finish() };
}

/** The first interval of the span or anything below it on a thread, with those of them that follow it without a gap. */
function firstRun({ snapshot }: Forest, position: Position, isThread: (lane: number) => boolean) {
  const { store, tree } = snapshot;
  const ticks = { from: snapshot.startTick(position), to: snapshot.endTicks[position] };
  let run: { lane: number; from: number; to: number } | null = null;
  for (const list of blocksIn(snapshot, ticks)) {
    checkpoint();
    for (const block of list) {
      const lane = store.blocks.lane[block];
      if (run && store.blocks.from[block] > run.to) return run;
      if (!isThread(lane) || store.blocks.to[block] < ticks.from) continue;
      const intervals = store.blocks.intervals(block);
      for (let at = 0; at < intervals.length; at += 3) {
        const ran = tree.position[intervals[at + 2]];
        if (ran < position || ran >= tree.after[position]) continue;
        if (!run || intervals[at] < run.from) run = { lane, from: intervals[at], to: intervals[at + 1] };
        else if (run.lane === lane && run.to === intervals[at]) run.to = intervals[at + 1];
      }
    }
  }
  return run;
}

export function placeOnTimeline(forest: Forest, node: NodeId): TimelinePlace | null {
  const { snapshot } = forest;
  const position = node === ROOT_NODE ? undefined : forest.find(node)?.first;
  if (position === undefined) return null;
  const keyOfLane = new Map<number, string>();
  for (const [track, { lane, spans }] of tracksOf(snapshot)) {
    const row = spans?.rowOf(position) ?? null;
    if (row !== null) return { track, row, from: snapshot.start(position), to: snapshot.end(position) };
    if (!spans) keyOfLane.set(lane, track);
  }
  const hasRun = snapshot.whole.column('cpu').total(position) > 0;
  const run = hasRun ? firstRun(forest, position, (lane) => keyOfLane.has(lane)) : null;
  if (!run) return null;
  const [from, to] = [run.from / snapshot.ticksPerUs, run.to / snapshot.ticksPerUs];
  return { track: keyOfLane.get(run.lane) as string, row: rowOf(snapshot.tree, position), from, to };
}
