// What the window knows of one open trace, and what follows from it.
import {
  type ChildOrder,
  type Counting,
  type InspectRequest,
  isSearching,
  type Measure,
  NO_NODE,
  type NodeId,
  type OpenTrace,
  ROOT_NODE,
  type Search,
  type SearchText,
  sumBehind,
  type TableSort,
  type TimeRange,
  type TraceStatus,
  type TraceSummary,
  type Transform,
  type TreeKind,
  type TreeView,
} from '../../trace-store/protocol/index.ts';
import type { PagePosition } from './page-position.ts';
import { HOME_VIEW, viewsThatFilter } from './view-roles.ts';

export const WHOLE_WIDTH: TimeRange = { from: 0, to: 1 };
const FOLLOWED_US = 30e6;

/** The flame graph as it was when its zoom was last on screen. */
export interface FlameBasis {
  total: number;
  /** The search that hid part of the total, and the choices that arranged the boxes, each as a text to compare. */
  filter: string;
  layout: string;
  /** A box in sight, and where it began. */
  anchor: { node: NodeId; left: number } | null;
}

/** What Back and Forward restore. */
export interface Place {
  /** Names this step of the history. */
  step: number;
  /** How the window was when the user left this place. */
  left?: { position: PagePosition; search: Search };
  view: string;
  tree: TreeKind;
  fromRoot: boolean;
  /** Null for the trace's default. */
  measure: Measure | null;
  order: ChildOrder;
  overrides: TreeView['overrides'];
  focus: NodeId;
  selected: NodeId;
  /** The visible part of the flame graph, as fractions of the focus. */
  flameZoom: TimeRange;
  flameBasis: FlameBasis | null;
  /** The visible part of the overview and the threads; null for all of the trace, however it grows. */
  clockZoom: TimeRange | null;
  /** The only time that is counted. */
  range: TimeRange | null;
  /** The steps that reshape the tree, first to last. */
  transforms: Transform[];
}

export interface Tab extends OpenTrace {
  place: Place;
  back: Place[];
  forward: Place[];
  search: Search;
  /** Null to sort by the chosen measure. */
  tableSort: TableSort | null;
  /** The file has been seen to grow, so the controls for a live trace stay visible while it pauses. */
  hasGrown: boolean;
  followsEnd: boolean;
  /** Goes up by one each time the view should scroll to the selection. */
  reveals: number;
  /** The notice and the kinds of warning that the user has dismissed. */
  dismissed: string[];
}

const NO_NODES = { overrides: [], focus: ROOT_NODE, selected: NO_NODE };
export const NO_SEARCH: Search = { text: '', regex: false, value: null, count: null, hide: false };
export const UNZOOMED = { flameZoom: WHOLE_WIDTH, flameBasis: null, clockZoom: null, range: null };

/** It starts at the time, since a browser's history still has the steps from before a reload. */
let lastStep = Date.now();
export const newStep = (): number => ++lastStep;

export const newTab = (trace: OpenTrace): Tab => ({
  ...trace,
  place: {
    step: newStep(),
    view: HOME_VIEW,
    tree: 'aggregated',
    fromRoot: true,
    measure: null,
    order: 'value',
    transforms: [],
    ...NO_NODES,
    ...UNZOOMED,
  },
  back: [],
  forward: [],
  search: NO_SEARCH,
  tableSort: null,
  hasGrown: trace.status.live || trace.status.paused,
  followsEnd: false,
  reveals: 0,
  dismissed: [],
});

function shifted(place: Place, us: number): Place {
  const later = (range: TimeRange | null) => range && { from: range.from + us, to: range.to + us };
  return { ...place, clockZoom: later(place.clockZoom), range: later(place.range) };
}

/** A replaced file keeps the user's choices, and loses all that pointed into the old one. */
export function withStatus(tab: Tab, status: TraceStatus): Tab {
  const next = { ...tab, status, hasGrown: tab.hasGrown || status.live };
  if (status.epoch !== tab.status.epoch) {
    return { ...next, place: { ...tab.place, ...NO_NODES, ...UNZOOMED }, back: [], forward: [], dismissed: [] };
  }
  const us = status.clockShiftUs - tab.status.clockShiftUs;
  if (us === 0) return next;
  const shift = (place: Place) => shifted(place, us);
  return { ...next, place: shift(tab.place), back: tab.back.map(shift), forward: tab.forward.map(shift) };
}

export const hasTime = (summary: TraceSummary): boolean => summary.measures.includes('duration');

export function measureOf({ place, status }: Tab): Measure {
  const measures = status.summary?.measures ?? [];
  return place.measure && measures.includes(place.measure) ? place.measure : (measures[0] ?? 'count');
}

/** For a view that offers only some measures: the tab's, or else the sum behind it, or else the first that the trace has. */
export function measureAmong<Offered extends Measure>(tab: Tab, offered: readonly Offered[]): Offered {
  const wanted = [measureOf(tab), sumBehind(measureOf(tab)), ...(tab.status.summary?.measures ?? [])];
  return (wanted as Offered[]).find((measure) => offered.includes(measure)) ?? offered[0];
}

export function wholeClock({ status: { summary } }: Tab): TimeRange {
  const start = summary?.start ?? 0;
  // A recording's samples begin before its first span, which matters only if the memory peaked then.
  const from = Math.min(start, summary?.peakMemoryAt ?? start);
  const end = Math.max(summary?.end ?? 0, summary?.lastSampleAt ?? 0);
  return { from, to: end > from ? end : from + 1 };
}

export function visibleClock(tab: Tab): TimeRange {
  const whole = wholeClock(tab);
  const zoom = tab.place.clockZoom;
  if (!tab.followsEnd) return zoom ?? whole;
  return { from: Math.max(whole.from, whole.to - (zoom ? zoom.to - zoom.from : FOLLOWED_US)), to: whole.to };
}

export const searchTextOf = ({ search: { text, regex } }: Tab): SearchText => ({ text, regex });

/** Whether the current view applies filters and transforms. */
export const appliesFilters = (tab: Tab): boolean => viewsThatFilter.has(tab.place.view);

// Components compare what follows one level deep, so equal parts must be the same objects.
const NONE: never[] = [];
const unfiltered = new WeakMap<Search, Search>();

function withoutFilters(search: Search): Search {
  const plain = unfiltered.get(search) ?? { ...search, value: null, count: null, hide: false };
  unfiltered.set(search, plain);
  return plain;
}

/** What the view on show counts. */
export function countingOf(tab: Tab): Counting {
  const { range, transforms } = tab.place;
  return { measure: measureOf(tab), range, transforms: appliesFilters(tab) ? transforms : NONE };
}

/** To a search, a view that draws no tree is like the first level of a bottom-up one: a list of all groups. */
const NO_TREE = { tree: 'bottom-up', fromRoot: true, order: 'value', focus: ROOT_NODE, overrides: NONE } as const;

export function treeViewOf(tab: Tab): TreeView {
  const { tree, fromRoot, order, focus, overrides } = tab.place.view === HOME_VIEW ? tab.place : NO_TREE;
  const search = appliesFilters(tab) ? tab.search : withoutFilters(tab.search);
  return { ...countingOf(tab), tree, fromRoot, order, focus, overrides, search: isSearching(search) ? search : null };
}

const hidingViews = new WeakMap<Tab, TreeView>();

/** Where a view leaves out what the search misses, so does the inspector. Only the tree can show misses, dimmed. */
export function inspectionOf(tab: Tab): Omit<InspectRequest, 'node'> {
  const view = hidingViews.get(tab) ?? treeViewOf(tab);
  const { search } = view;
  if (!search) return countingOf(tab);
  const isTree = tab.place.view === HOME_VIEW;
  const inspection = { ...countingOf(tab), search, onlyMatches: search.hide || !isTree };
  if (!isTree || !search.hide) return inspection;
  hidingViews.set(tab, view);
  return { ...inspection, hiddenIn: view };
}
