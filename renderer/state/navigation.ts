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
import { pagePosition, returnTo, stopReturning } from './page-position.ts';
import { newStep, type Place, type Tab, UNZOOMED, WHOLE_WIDTH } from './tab.ts';
import { kindIfInspected } from './use-details.ts';
import { HOME_VIEW } from './view-roles.ts';

const HISTORY_LENGTH = 200;
/** Steps of one gesture that follow each other this closely are one entry in the history. */
const GESTURE_GAP_MS = 500;
let lastStep: { gesture?: string; at: number } = { at: 0 };

/** Changes the place without an entry in the history. */
export const adjust = (change: Partial<Place>): void => updateTab((tab) => ({ place: { ...tab.place, ...change } }));

const placeKey = ({ flameBasis, step, left, ...place }: Place): string => JSON.stringify(place);

const asLeft = ({ place, search }: Tab): Place => ({ ...place, left: { position: pagePosition(), search } });

let moves = 0;
/** How often the user has gone to another place or view. In a browser, each is an entry of its history too. */
export const movesMade = (): number => moves;

export function go(change: Partial<Place>, gesture?: string): void {
  const tab = activeTab();
  if (!tab) return;
  const place = { ...tab.place, ...change };
  const followsEnd = tab.followsEnd && !('clockZoom' in change);
  if (placeKey(place) === placeKey(tab.place) && followsEnd === tab.followsEnd) return;
  const now = performance.now();
  const continues = gesture !== undefined && gesture === lastStep.gesture && now - lastStep.at < GESTURE_GAP_MS;
  lastStep = { gesture, at: now };
  stopReturning();
  if (!continues) moves++;
  const back = continues ? tab.back : [...tab.back.slice(1 - HISTORY_LENGTH), asLeft(tab)];
  const step = continues ? tab.place.step : newStep();
  updateTab(() => ({ place: { ...place, step }, back, forward: [], followsEnd }));
}

/** Whether a gesture has made a step within that time. */
export const isGestureRecent = (withinMs: number): boolean =>
  lastStep.gesture !== undefined && performance.now() - lastStep.at < withinMs;

/** Goes to a step of the tab's history. */
export function returnToStep(step: number): void {
  const tab = activeTab();
  if (!tab || step === tab.place.step) return;
  const places = [...tab.back, asLeft(tab), ...[...tab.forward].reverse()];
  const at = places.findIndex((place) => place.step === step);
  if (at < 0) return;
  lastStep = { at: 0 };
  const place = places[at];
  // Following a row to its spans clears the search, without which the row may not be in its list.
  const search = place.left && place.view !== tab.place.view ? place.left.search : tab.search;
  updateTab(() => ({ place, search, back: places.slice(0, at), forward: places.slice(at + 1).reverse() }));
  if (place.left) returnTo(place.left.position);
}

function travel(direction: 'back' | 'forward'): void {
  const place = activeTab()?.[direction].at(-1);
  if (!place) return;
  moves++;
  returnToStep(place.step);
}

export const goBack = (): void => travel('back');
export const goForward = (): void => travel('forward');

/** For a change after which the flame graph's boxes stand elsewhere, so that its zoom means nothing. */
export const rearrange = (change: Partial<Place>, gesture?: string): void =>
  go({ ...change, flameZoom: WHOLE_WIDTH, flameBasis: null }, gesture);

export function showView(view: string): void {
  stopReturning();
  if (view !== activeTab()?.place.view) moves++;
  adjust({ view });
}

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
