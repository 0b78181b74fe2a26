// Which tracks a trace has, and how busy each is.

import { compareText } from '../../base/sort.ts';
import type { TimelineTrack, TimeRange } from '../../protocol/index.ts';
import type { LaneIndex, Position } from '../../store/indexes.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { remembered } from '../remembered.ts';
import { ALL_TICKS, blocksIn, Parts } from './clock-parts.ts';
import { PIECE, PIECE_FIELDS, piecesOf } from './pieces.ts';
import { SpanRows } from './span-rows.ts';
import { rowOf } from './stacks.ts';
import { asyncSpans, waitingSpans } from './threadless-spans.ts';

/** Stack depths are estimated from this many samples in all. Exact ones would need the whole trace decoded. */
const STACKS_SAMPLED = 8000;
/** Spans of further categories share the last track. */
const MOST_CATEGORIES = 32;
/** Keys go into requests and addresses, and a name can be of any length. */
const LONGEST_KEY = 120;

type TrackFacts = Omit<TimelineTrack, 'key' | 'busyUs'>;
/** A thread's lane, or the spans of any other track. */
type Content = { lane: LaneIndex; spans?: undefined } | { lane?: undefined; spans: SpanRows };
export type Track = TrackFacts & Content;

/** By lane: the ticks for which it ran within a range of ticks. */
function busyByLane(snapshot: Snapshot, { from, to }: TimeRange): Float64Array {
  const { blocks, lanes } = snapshot.store;
  const busy = new Float64Array(lanes.names.length);
  for (const list of blocksIn(snapshot, { from, to })) {
    for (let index = 0; index < list.length; index++) {
      const block = list[index];
      const lane = blocks.lane[block];
      if (blocks.from[block] >= from && blocks.to[block] <= to) busy[lane] += blocks.busy[block];
      else if (blocks.from[block] < to && blocks.to[block] > from) {
        const intervals = blocks.intervals(block);
        for (let at = 0; at < intervals.length; at += 3) {
          busy[lane] += Math.max(0, Math.min(to, intervals[at + 1]) - Math.max(from, intervals[at]));
        }
      }
    }
  }
  return busy;
}

function threadTracks(snapshot: Snapshot): Track[] {
  const { store, tree, ticksPerUs } = snapshot;
  const lanes = snapshot.runningLanes.filter((lane) => !store.lanes.isExtra(lane));
  const busy = busyByLane(snapshot, ALL_TICKS);
  const whole = { from: snapshot.firstTick / ticksPerUs, to: snapshot.end(ROOT) };
  const samples = piecesOf(snapshot, lanes, new Parts(snapshot, whole, Math.ceil(STACKS_SAMPLED / lanes.length)));
  const byProcess = new Map<string | null, { busy: number; tracks: Track[] }>();
  for (const [lane, pieces] of samples) {
    let deepest = 1;
    for (let at = 0; at < pieces.length; at += PIECE_FIELDS) {
      const position = tree.position[pieces[at + PIECE.span]];
      if (position < tree.size) deepest = Math.max(deepest, rowOf(tree, position));
    }
    const process = store.lanes.processes[lane];
    const group = byProcess.get(process) ?? { busy: 0, tracks: [] };
    byProcess.set(process, group);
    group.busy += busy[lane];
    const [name, totalUs] = [store.lanes.names[lane], busy[lane] / ticksPerUs];
    group.tracks.push({ kind: 'thread', name, process, lane, totalUs, rows: deepest + 1, crowdedOut: 0 });
  }
  return [...byProcess.values()].sort((a, b) => b.busy - a.busy).flatMap(({ tracks }) => tracks);
}

/** One track for each category of the outermost spans. The positions rise. */
function spanTracks(snapshot: Snapshot, kind: 'async' | 'waiting', positions: Int32Array): Track[] {
  const { store, tree, ticksPerUs } = snapshot;
  const categoryOfGroup = new Map<number, string>();
  const byCategory = new Map<string, Position[]>();
  let members: Position[] = [];
  let insideUntil = 0;
  for (const position of positions) {
    if (position >= insideUntil) {
      insideUntil = tree.after[position];
      const group = snapshot.group(position);
      let category = categoryOfGroup.get(group) ?? (store.labels.groupName(group).category || '(no category)');
      categoryOfGroup.set(group, category);
      if (!byCategory.has(category) && byCategory.size >= MOST_CATEGORIES) category = '(other categories)';
      members = byCategory.get(category) ?? [];
      byCategory.set(category, members);
    }
    members.push(position);
  }
  return [...byCategory]
    .sort(([a], [b]) => compareText(a, b))
    .map(([name, own]) => {
      const spans = new SpanRows(snapshot, Int32Array.from(own));
      const totalUs = spans.coveredIn(ALL_TICKS) / ticksPerUs;
      return { kind, name, process: null, spans, rows: spans.rows.length, totalUs, crowdedOut: spans.crowdedOut };
    });
}

/** By key, in the order in which they are shown. */
export const tracksOf = remembered((snapshot: Snapshot): Map<string, Track> => {
  const tracks = new Map<string, Track>();
  const uses = new Map<string, number>();
  for (const track of [
    ...threadTracks(snapshot),
    ...spanTracks(snapshot, 'async', asyncSpans(snapshot)),
    ...spanTracks(snapshot, 'waiting', waitingSpans(snapshot)),
  ]) {
    const name = `${track.process ?? track.kind}/${track.name}`.slice(0, LONGEST_KEY);
    const nth = (uses.get(name) ?? 0) + 1;
    uses.set(name, nth);
    tracks.set(`${name}/${nth}`, track);
  }
  return tracks;
});

export function listTracks(snapshot: Snapshot, range: TimeRange | null): TimelineTrack[] {
  const ticks = range ? new Parts(snapshot, range, 1) : ALL_TICKS;
  const busy = busyByLane(snapshot, ticks);
  return Array.from(tracksOf(snapshot), ([key, { lane, spans, ...facts }]) => {
    const busyUs = (lane === undefined ? spans.coveredIn(ticks) : busy[lane]) / snapshot.ticksPerUs;
    return { key, ...facts, busyUs };
  });
}
