import type { NodeId, NodeIdColumn } from './ids.ts';
import type { Measure, MeasureValues } from './measures.ts';
import type { NodeName } from './names.ts';
import type { Search, SpanSearch } from './search.ts';
import type { Counting, TransformRequests } from './transforms.ts';

/** `bottom-up` lists groups by self value with their callers below; `bottom-up-spans` does so span by span. */
export const TREE_KINDS = ['aggregated', 'raw', 'bottom-up', 'bottom-up-spans'] as const;
export type TreeKind = (typeof TREE_KINDS)[number];
export type ChildOrder = 'start' | 'value' | 'name';

export interface TreeView extends Counting {
  tree: TreeKind;
  /** Apply the tree to the top level too; otherwise each top-level span stands by itself. */
  fromRoot: boolean;
  order: ChildOrder;
  /** Drawn in row 0 at the full width: `ROOT_NODE` for the whole trace. */
  focus: NodeId;
  /** Nodes whose children (with `inherit`, all descendants) take a tree of their own. */
  overrides: { node: NodeId; tree: TreeKind; inherit: boolean }[];
  search: Search | null;
}

export interface NodeLink extends NodeName {
  node: NodeId;
}

/** A node by name instead of by id, so that it means the same whenever the file is opened. */
export interface NodeAddress {
  /** The span that the way starts from, by its number in the file and its title; 0 is the root. */
  span: number;
  title: string;
  /** The groups on the way from there to the node; none for the span itself. */
  groups: (NodeName & { bottomUp: boolean })[];
}

export const BoxFlag = {
  /** Stands for several nodes too narrow to draw, and has no id. */
  merged: 1,
  bottomUp: 2,
  match: 4,
  /** No match itself, but one stands below it. */
  aboveMatch: 8,
  /** Is the selected node, or holds it. */
  selected: 16,
  /** Has a tree of its own through `overrides`. */
  overridden: 32,
} as const;

export interface FlameRequest {
  view: TreeView;
  /** The visible part, as fractions of the focus's width. */
  left: number;
  right: number;
  pixels: number;
  firstRow: number;
  rowCount: number;
  selected: NodeId;
}

/** One entry a box in each column. */
export interface FlameAnswer {
  /** The focus's value. */
  total: number;
  /** How many rows are known to exist; more than `firstRow + rowCount` means that there is more below. */
  rows: number;
  /** From the top level down to the focus; empty at the root. */
  breadcrumb: NodeLink[];
  /** Where the selection is one span of a box that holds more: its part of that box. */
  selectedPart: { row: number; left: number; width: number; value: number; title: string } | null;
  node: NodeIdColumn;
  row: Int32Array;
  /** Fractions of the focus's width. */
  left: Float64Array;
  width: Float64Array;
  value: Float64Array;
  selfValue: Float64Array;
  /** Spans in the box; for a merged one, the nodes merged. */
  count: Uint32Array;
  /** How many of those spans match the search. */
  matching: Uint32Array;
  flags: Uint8Array;
  /** Indexes into `strings`. */
  category: Uint32Array;
  title: Uint32Array;
  strings: string[];
}

/** Where a node stands in a view. For a span inside a group, `node` is that group. */
export interface NodePlace {
  node: NodeId;
  row: number;
  left: number;
  width: number;
}

export type Direction = 'parent' | 'child' | 'previous' | 'next';

export interface SearchAnswer {
  /** Spans below the focus that match the text, within the range. */
  spans: number;
  /** The measure in them and all below them, counted once; for a rate, the amount that it divides. */
  value: number;
  /** That value's share of the focus, 0 to 1. */
  share: number;
  /** Why a regular expression could not be used. */
  fault?: string;
}

export interface MatchListAnswer {
  count: number;
  /** From the request's `offset` on, each with its total. */
  rows: (NodeLink & { value: number })[];
  /** The total of the first in the whole list. */
  firstValue: number;
  /** How many rows at the end of the list match only by their arguments, and not by name. */
  indirectCount: number;
  /** -1 if the request's `selected` is no match. */
  selectedIndex: number;
  /** How many more would match without the focus, and then without the range. */
  outside: { focus: number; range: number };
}

export interface InspectRequest extends Counting {
  node: NodeId;
  /** If some of a group's members match, only they are listed. */
  search?: SpanSearch;
  /** Whether the figures, too, cover only the matching members. */
  onlyMatches?: boolean;
  /** A flame graph that hides what does not match. The figures are then those of the node's box in it. */
  hiddenIn?: TreeView;
  /** How many members to list. */
  heaviest?: number;
}

/** What the inspector shows about a node. A group with a single span gets that span's details. */
export interface NodeDetails extends NodeName {
  node: NodeId;
  /** The name of its group, which has no file in it. */
  group: NodeName;
  /** The transforms have taken it out, so the figures are those without them. */
  takenOut?: boolean;
  /** The figures leave out what the request's `hiddenIn` hides. */
  lessHidden?: boolean;
  kind: 'root' | 'span' | 'group' | 'bottom-up';
  /** Its ancestors from the top level down, without itself. */
  path: NodeLink[];
  /** From the first member's start to the last one's end. */
  start: number;
  end: number;
  /** Members alive in the range; 1 for a span. */
  count: number;
  /** A group's members that match the search. */
  matching: number;
  /** False if the span's end was never written. */
  complete: boolean;
  self: MeasureValues;
  total: MeasureValues;
  /** Empty for a group. */
  args: [key: string, value: string][];
  /** A group's largest members by the measure asked for. */
  heaviest: (NodeLink & { value: number })[];
}

export interface TableSort {
  by: 'name' | 'count' | Measure;
  part: 'self' | 'total';
  descending: boolean;
}

/** With a text, only its matches are counted. Without, the thresholds are for a row's own value in `measure`, and its count. */
export interface TableRequest extends SpanSearch, Omit<Counting, 'measure'> {
  measure?: Measure;
  sort: TableSort;
  offset: number;
  limit: number;
  /** Any span or group: the answer tells which row it belongs to. */
  selected?: NodeId;
}

export interface TableRow extends NodeLink {
  count: number;
  self: MeasureValues;
  /** A span below another of its group is counted once. */
  total: MeasureValues;
}

export interface TableAnswer {
  rowCount: number;
  rows: TableRow[];
  /** The whole trace or range, for shares. */
  whole: MeasureValues;
  /** The row of the request's `selected`, among all rows; absent if it has none. */
  selectedRow?: { index: number; node: NodeId };
}

export interface GroupCost extends NodeLink {
  count: number;
  value: number;
}

/** The groups directly above and below a group's spans, largest first, with the total that passes through each. */
export interface Neighbours {
  group: Omit<GroupCost, 'value'>;
  callers: GroupCost[];
  callees: GroupCost[];
}

export interface TreeRequests extends TransformRequests {
  flame(params: FlameRequest): FlameAnswer;
  /** Null if the node is not below the view's focus. */
  locate(params: { view: TreeView; node: NodeId }): NodePlace | null;
  /** The neighbour that an arrow key reaches; null at an edge. */
  step(params: { view: TreeView; node: NodeId; direction: Direction }): NodePlace | null;
  search(params: { view: TreeView }): SearchAnswer;
  /** The matching box after (or before) `from` in the view, wrapping round; `NO_NODE` starts at the beginning. */
  nextMatch(params: { view: TreeView; from: NodeId; backwards: boolean }): NodePlace | null;
  /** The matching spans below the focus, heaviest first, but see `indirectCount`. */
  matchList(params: { view: TreeView; offset: number; limit: number; selected: NodeId }): MatchListAnswer;
  inspect(params: InspectRequest): NodeDetails;
  /** Null for an id that names nothing. */
  nodeAddresses(params: { nodes: NodeId[] }): (NodeAddress | null)[];
  /** `NO_NODE` for what the trace does not have, or not yet. */
  nodesAt(params: { addresses: NodeAddress[] }): NodeId[];
  table(params: TableRequest): TableAnswer;
  /** By their own values. */
  heaviestGroups(params: Counting): GroupCost[];
  /** Of all the spans of the node's group, wherever they are. Null for the root, and for a node that is not there. */
  neighbours(params: Counting & { node: NodeId }): Neighbours | null;
}
