import { BoxFlag, NO_NODE, type NodeId, type ThreadTrack } from '../../../trace-store/protocol/index.ts';
import { inspectNode } from '../../shell/node-menu.ts';
import { activeTab } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { focusOn } from '../../state/navigation.ts';
import { around, valueAt } from '../../ui/canvas/axis.ts';
import type { Tracks } from './draw-tracks.ts';

/** Where the last click or arrow key was: a span runs in many pieces, so the selection alone does not tell. */
export interface Spot {
  thread: number;
  time: number;
  node: NodeId;
}

const spotOf = (track: ThreadTrack, thread: number, index: number): Spot => ({
  thread,
  time: (track.start[index] + track.end[index]) / 2,
  node: track.node[index],
});

function startingSpot({ answer, asked, visible }: Tracks): Spot {
  for (const [number, track] of answer.tracks.entries()) {
    const index = track.flags.findIndex((flags) => (flags & BoxFlag.selected) !== 0);
    if (index >= 0) return spotOf(track, asked.firstThread + number, index);
  }
  const first = answer.tracks.findIndex((track) => track.start.length > 0);
  return { thread: asked.firstThread + Math.max(0, first), time: valueAt(visible, 0), node: NO_NODE };
}

/** Left and right go to the next other span on the thread; up and down to the nearest on the next thread that has any. */
export function spotAfter(key: string, last: Spot | null, tracks: Tracks): Spot | null {
  const { answer, asked } = tracks;
  const from = last?.node === asked.selected ? last : startingSpot(tracks);
  const spotsOn = (thread: number) => {
    const track = answer.tracks[thread - asked.firstThread];
    return track && Array.from(track.node, (_, index) => spotOf(track, thread, index));
  };
  const others = spotsOn(from.thread)?.filter((spot) => spot.node !== from.node) ?? [];
  if (key === 'ArrowRight' || from.node === NO_NODE) return others.find((spot) => spot.time > from.time) ?? null;
  if (key === 'ArrowLeft') return others.findLast((spot) => spot.time < from.time) ?? null;
  const step = key === 'ArrowUp' ? -1 : 1;
  const distance = (spot: Spot) => Math.abs(spot.time - from.time);
  for (let thread = from.thread + step; ; thread += step) {
    const spots = spotsOn(thread);
    if (!spots) return null;
    if (spots.length > 0) return spots.reduce((best, spot) => (distance(spot) < distance(best) ? spot : best));
  }
}

/** F and Enter. Returns whether the key was used. */
export function pressOnSelection(key: string): boolean {
  const selected = activeTab()?.place.selected ?? NO_NODE;
  if (key === 'Enter' && selected !== NO_NODE) focusOn(selected);
  else if (key.toLowerCase() === 'f') {
    void inspectNode(selected).then((details) =>
      clockAxis.show(details ? around(clockAxis, { from: details.start, to: details.end }, 0.9) : clockAxis.whole()),
    );
  } else return false;
  return true;
}
