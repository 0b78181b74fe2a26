// Every change to a tab's `Place`, and the history for Back and Forward.
import {
  type Measure,
  NO_NODE,
  type NodeId,
  type Search,
  type TimeRange,
  type TreeKind,
} from '../../trace-store/protocol/index.ts';
import { activeTab, updateTab } from './app-state.ts';
import { type Place, UNZOOMED, WHOLE_WIDTH } from './tab.ts';
import { kindIfInspected } from './use-details.ts';
import { HOME_VIEW } from './view-roles.ts';

const HISTORY_LENGTH = 200;
/** Steps of one gesture that follow each other this closely are one entry in the history. */
const GESTURE_GAP_MS = 500;
let lastStep: { gesture?: string; at: number } = { at: 0 };

/** Changes the place without an entry in the history. */
export const adjust = (change: Partial<Place>): void => updateTab((tab) => ({ place: { ...tab.place, ...change } }));

const placeKey = ({ flameBasis, ...place }: Place): string => JSON.stringify(place);

export function go(change: Partial<Place>, gesture?: string): void {
  const tab = activeTab();
  if (!tab) return;
  const place = { ...tab.place, ...change };
  const followsEnd = tab.followsEnd && !('clockZoom' in change);
  if (placeKey(place) === placeKey(tab.place) && followsEnd === tab.followsEnd) return;
  const now = performance.now();
  const continues = gesture !== undefined && gesture === lastStep.gesture && now - lastStep.at < GESTURE_GAP_MS;
  lastStep = { gesture, at: now };
  const back = continues ? tab.back : [...tab.back.slice(1 - HISTORY_LENGTH), tab.place];
  updateTab(() => ({ place, back, forward: [], followsEnd }));
}

/** Whether a gesture has made a step within that time. */
export const isGestureRecent = (withinMs: number): boolean =>
  lastStep.gesture !== undefined && performance.now() - lastStep.at < withinMs;

function travel(from: 'back' | 'forward', to: 'back' | 'forward'): void {
  lastStep = { at: 0 };
  updateTab((tab) => {
    const place = tab[from].at(-1);
    return place ? { place, [from]: tab[from].slice(0, -1), [to]: [...tab[to], tab.place] } : {};
  });
}

export const goBack = (): void => travel('back', 'forward');
export const goForward = (): void => travel('forward', 'back');

/** For a change after which the flame graph's boxes stand elsewhere, so that its zoom means nothing. */
export const rearrange = (change: Partial<Place>, gesture?: string): void =>
  go({ ...change, flameZoom: WHOLE_WIDTH, flameBasis: null }, gesture);

export const showView = (view: string): void => adjust({ view });
export const select = (selected: NodeId): void => adjust({ selected });
export const resetZoom = (): void => go(UNZOOMED);
export const setRange = (range: TimeRange | null, gesture?: string): void => rearrange({ range }, gesture);

/** Focuses on a node. A bottom-up group's children are its callers, so focusing on one switches to that tree. */
export function focusOn(focus: NodeId, kind = kindIfInspected(focus)): void {
  const isTopDown = !activeTab()?.place.tree.startsWith('bottom-up');
  rearrange({ focus, view: HOME_VIEW, ...(kind === 'bottom-up' && isTopDown && { tree: 'bottom-up' }) });
}

/** Selects a node that may be out of sight, and has the view bring it in. */
export const reveal = (selected: NodeId): void =>
  updateTab((tab) => ({ place: { ...tab.place, selected }, reveals: tab.reveals + 1 }));

export const changeSearch = (change: Partial<Search>): void =>
  updateTab((tab) => ({ search: { ...tab.search, ...change } }));

export const clearSearch = (): void => changeSearch({ text: '', value: null, count: null });

export function setMeasure(measure: Measure): void {
  rearrange({ measure });
  // A threshold on the value was given in the old measure's unit.
  updateTab((tab) => ({ tableSort: null, search: { ...tab.search, value: null } }));
}

/** Gives a node's children a tree of their own; null takes it away. */
export function setOverride(node: NodeId, override: { tree: TreeKind; inherit: boolean } | null): void {
  const others = activeTab()?.place.overrides.filter((entry) => entry.node !== node) ?? [];
  go({ overrides: override ? [...others, { node, ...override }] : others, view: HOME_VIEW });
}

/** What Escape does: clears the selection, or the time range if nothing is selected. */
export function clearSelectionOrRange(): void {
  if (activeTab()?.place.selected !== NO_NODE) select(NO_NODE);
  else if (activeTab()?.place.range) setRange(null);
}
