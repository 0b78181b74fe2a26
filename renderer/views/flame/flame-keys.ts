import {
  type Direction,
  NO_NODE,
  type NodeLink,
  type NodePlace,
  ROOT_NODE,
  type TimeRange,
} from '../../../trace-store/protocol/index.ts';
import { activeTab } from '../../state/app-state.ts';
import { flameAxis } from '../../state/axes.ts';
import { focusOn } from '../../state/navigation.ts';
import { askActive } from '../../state/requests.ts';
import { stepSelection } from '../../state/stepping.ts';
import { treeViewOf, WHOLE_WIDTH } from '../../state/tab.ts';
import { around } from '../../ui/canvas/axis.ts';

const DIRECTIONS: Record<string, Direction> = {
  ArrowUp: 'parent',
  ArrowDown: 'child',
  ArrowLeft: 'previous',
  ArrowRight: 'next',
};

export const extentOf = ({ left, width }: Pick<NodePlace, 'left' | 'width'>): TimeRange => ({
  from: left,
  to: left + width,
});

/** Null if the selection is not in the view; undefined if there is none. */
export async function locateSelection(): Promise<NodePlace | null | undefined> {
  const tab = activeTab();
  if (!tab || tab.place.selected === NO_NODE) return undefined;
  return askActive('locate', { view: treeViewOf(tab), node: tab.place.selected });
}

async function fitSelection(scrollToRow: (row: number) => void): Promise<void> {
  const place = await locateSelection();
  flameAxis.show(place?.width ? around(flameAxis, extentOf(place), 0.96) : WHOLE_WIDTH);
  if (place) scrollToRow(place.row);
}

function walk(direction: Direction): void {
  stepSelection(async (node, view) => {
    if (node === NO_NODE) return view.focus;
    const next = await askActive('step', { view, node, direction });
    if (next !== null) return next?.node;
    // At an edge the selection stays; one that is not in this view starts again from the top.
    return (await locateSelection()) === null ? view.focus : undefined;
  });
}

/** Returns whether the key was used. */
export function pressInFlame(key: string, trail: NodeLink[], scrollToRow: (row: number) => void): boolean {
  const selected = activeTab()?.place.selected ?? NO_NODE;
  if (key in DIRECTIONS) walk(DIRECTIONS[key]);
  else if (key.toLowerCase() === 'f') void fitSelection(scrollToRow);
  else if (key === 'Enter' && selected !== NO_NODE) focusOn(selected);
  else if (key === 'Backspace') focusOn(trail.at(-2)?.node ?? ROOT_NODE);
  else return false;
  return true;
}
