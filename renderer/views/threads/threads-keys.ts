import { NO_NODE, type NodeId, TimelineFlag } from '../../../trace-store/protocol/index.ts';
import { inspectNode } from '../../panels/inspector/node-menu.ts';
import { activeTab } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { focusOn } from '../../state/navigation.ts';
import { around, valueAt } from '../../ui/canvas/axis.ts';
import type { KeyLine } from '../view.ts';
import { bandOf, type Spot, spotOf, type TracksPicture } from './picture.ts';
import { setOpen, togglePin } from './state.ts';

export const THREADS_KEYS: KeyLine[] = [
  ['Previous or next span in the row', '←', '→', ',', '.'],
  ['Caller or callee, then the next track', '↑', '↓'],
  ['Fit the selection', 'F'],
  ['Fold or unfold the selection’s track', 'E'],
  ['Pin or unpin it', 'T'],
];

const STEPS: Record<string, { along: number; down: number }> = {
  ArrowLeft: { along: -1, down: 0 },
  ',': { along: -1, down: 0 },
  ArrowRight: { along: 1, down: 0 },
  '.': { along: 1, down: 0 },
  ArrowUp: { along: 0, down: -1 },
  ArrowDown: { along: 0, down: 1 },
};

/** The boxes in the answer, row by row from the top. */
function spotsByRow({ answer }: TracksPicture): Spot[][] {
  return answer.tracks.flatMap(({ firstBox, endBox }, track) => {
    const rows: Spot[][] = [];
    for (let box = firstBox; box < endBox; box++) {
      const spot = spotOf(answer, { track, box });
      rows[spot.row] ??= [];
      rows[spot.row].push(spot);
    }
    return rows.filter(Boolean);
  });
}

/** Where the last click or key was if that is still selected, else the selection's first box. */
function currentSpot({ answer }: TracksPicture, last: Spot | null, selected: NodeId): Spot | null {
  if (last?.node === selected) return last;
  const own = answer.boxes.node.indexOf(selected);
  const box = own >= 0 ? own : answer.boxes.flags.findIndex((flags) => (flags & TimelineFlag.selected) !== 0);
  return box < 0 ? null : spotOf(answer, { track: answer.tracks.findIndex(({ endBox }) => box < endBox), box });
}

function spotAfter(picture: TracksPicture, from: Spot | null, { along, down }: (typeof STEPS)[string]): Spot | null {
  const rows = spotsByRow(picture);
  const index = rows.findIndex(([{ track, row }]) => track === from?.track && row === from.row);
  if (!from || index < 0) return rows[0]?.[0] ?? null;
  const time = valueAt(from, 0.5);
  const others = rows[index].filter(({ node }) => node !== from.node);
  if (along > 0) return others.find((spot) => valueAt(spot, 0.5) > time) ?? null;
  if (along < 0) return others.findLast((spot) => valueAt(spot, 0.5) < time) ?? null;
  const distance = (spot: Spot) => Math.max(spot.from - time, time - spot.to, 0);
  const isInReach = (spot: Spot) =>
    spot.track !== from.track || (spot.node !== from.node && spot.from < from.to && spot.to > from.from);
  for (let next = index + down; rows[next]; next += down) {
    const spots = rows[next].filter(isInReach);
    if (spots.length > 0) return spots.reduce((best, spot) => (distance(spot) < distance(best) ? spot : best));
  }
  return null;
}

function zoomTo(node: NodeId): void {
  void inspectNode(node).then((details) =>
    clockAxis.show(details ? around(clockAxis, { from: details.start, to: details.end }, 0.9) : clockAxis.whole()),
  );
}

/** Returns whether the key was used. */
export function pressKey(key: string, picture: TracksPicture, last: Spot | null, goTo: (spot: Spot) => void): boolean {
  const selected = activeTab()?.place.selected ?? NO_NODE;
  const spot = currentSpot(picture, last, selected);
  const letter = key.toLowerCase();
  if (Object.hasOwn(STEPS, key)) {
    const next = spotAfter(picture, spot, STEPS[key]);
    if (next) goTo(next);
  } else if (key === 'Enter' && selected !== NO_NODE) focusOn(selected);
  else if (letter === 'f') zoomTo(selected);
  else if (letter === 'e' && spot) setOpen(spot.track, !bandOf(picture.bands, spot.track)?.isOpen);
  else if (letter === 't' && spot) togglePin(spot.track);
  else return false;
  return true;
}
