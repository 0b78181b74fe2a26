// The lines of Next.js's hosted viewer. Times are whole ticks, 100 to the microsecond, and a rate is per tick.

import type { NodeId, NodeIdText } from './ids.ts';
import type { Measure } from './measures.ts';
import type { Threshold } from './search.ts';
import type { ChildOrder, TreeKind } from './trees.ts';

export interface ViewerMode {
  tree: TreeKind;
  order: ChildOrder;
}

export interface ViewerRequest extends ViewerMode {
  fromRoot: boolean;
  measure: Measure;
  /** The visible part: across in the measure's unit, down in lines. */
  x: number;
  width: number;
  y: number;
  height: number;
  pixels: number;
  /** Case-sensitive terms, separated by commas. */
  text: string;
  /** Show only the matches and what is below them. */
  hide: boolean;
  valueFilter: Threshold | null;
  countFilter: Threshold | null;
  overrides: (ViewerMode & { node: NodeId; inherit: boolean })[];
}

/** The field names are the viewer's. */
export interface ViewerBox {
  id: NodeIdText;
  x: number;
  w: number;
  /** Category, title and count. */
  cat: string;
  t: string;
  c: number;
  /** Kind: 0 span or group, 1 placeholder, 2 bottom-up; 10 more if it is dimmed. */
  k: number;
  /** Start and end within the parent span, in 1/10000. */
  s: number;
  e: number;
  /** The value in a second measure. */
  v: number;
}

export interface ViewerLines {
  lines: ViewerBox[][];
  /** The full width. */
  max: number;
}

export interface ViewerDetails {
  isGraph: boolean;
  start: number;
  end: number;
  duration: number;
  cpu: number;
  allocations: number;
  deallocations: number;
  allocationCount: number;
  persistentAllocations: number;
  args: [key: string, value: string][];
  path: string[];
  /** These four are aligned index by index. */
  memorySamples: number[];
  memoryPressureSamples: number[];
  memoryFootprintSamples: number[];
  activeWorkerThreadsSamples: number[];
  concurrencySamples: number[];
}

/** Asked only by the server, never by a window. */
export interface ViewerRequests {
  viewerLines(params: ViewerRequest): ViewerLines;
  viewerDetails(params: { node: NodeId }): ViewerDetails;
}
