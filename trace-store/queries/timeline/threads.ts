// The thread timeline: each thread's pieces, with their names and flags.
import type { ThreadsAnswer, ThreadsRequest, ThreadTrack } from '../../protocol/index.ts';
import { BoxFlag } from '../../protocol/index.ts';
import { labelsMatching } from '../search/matches.ts';
import { StringTable } from '../string-table.ts';
import type { Forest } from '../trees/forest.ts';
import { idOfSpan } from '../trees/node-ids.ts';
import { SpanList } from '../trees/span-nodes.ts';
import { outermost, type TreeNode } from '../trees/tree-node.ts';
import { Parts } from './clock-parts.ts';
import { PIECE, PIECE_FIELDS, tracksOf } from './tracks.ts';

const blankTrack = (name: string, busyUs: number, pieces: number): ThreadTrack => ({
  name,
  busyUs,
  start: new Float64Array(pieces),
  end: new Float64Array(pieces),
  busy: new Float32Array(pieces),
  node: new Int32Array(pieces),
  flags: new Uint8Array(pieces),
  category: new Uint32Array(pieces),
  title: new Uint32Array(pieces),
});

const selectionTops = new WeakMap<TreeNode, Int32Array>();

export function threads(forest: Forest, request: ThreadsRequest): ThreadsAnswer {
  const { snapshot } = forest;
  const { store, tree, ticksPerUs, runningLanes } = snapshot;
  const pixels = new Parts(snapshot, request, Math.max(1, request.pixels));
  const lanes = runningLanes.slice(request.firstThread, request.firstThread + request.threadCount);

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

  const tracks = tracksOf(snapshot, lanes, pixels).map(({ pieces, busy }, nth): ThreadTrack => {
    const shown: number[] = [];
    // A span may have started since the snapshot.
    for (let at = 0; at < pieces.length; at += PIECE_FIELDS)
      if (tree.position[pieces[at + PIECE.span]] < tree.size) shown.push(at);
    const track = blankTrack(store.lanes.names[lanes[nth]], busy / ticksPerUs, shown.length);
    shown.forEach((at, index) => {
      const position = tree.position[pieces[at + PIECE.span]];
      const name = nameOf(tree.label[position]);
      track.start[index] = pieces[at + PIECE.start] / ticksPerUs;
      track.end[index] = pieces[at + PIECE.end] / ticksPerUs;
      track.busy[index] = pieces[at + PIECE.busy] / (pieces[at + PIECE.end] - pieces[at + PIECE.start]);
      track.node[index] = idOfSpan(tree.span[position]);
      track.flags[index] =
        (pieces[at + PIECE.merged] ? BoxFlag.merged : 0) |
        (matching?.[tree.label[position]] ? BoxFlag.match : 0) |
        (selection.indexToward(position) >= 0 ? BoxFlag.selected : 0);
      track.category[index] = name.category;
      track.title[index] = name.title;
    });
    return track;
  });
  return { threadCount: runningLanes.length, tracks, strings: strings.strings };
}
