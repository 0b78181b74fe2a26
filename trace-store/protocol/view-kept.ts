import type { Measure, TimeRange } from './measures.ts';
import type { Threshold } from './search.ts';
import type { Transform } from './transforms.ts';
import type { ChildOrder, NodeAddress, TableSort, TreeKind } from './trees.ts';

/**
 * What a window shows of a trace, in a form that holds in another process. It stands in addresses and in the settings,
 * so a field must keep its name and meaning. One that is absent is as in a trace that has just been opened.
 */
export interface KeptView {
  view?: string;
  measure?: Measure;
  range?: TimeRange;
  clockZoom?: TimeRange;
  search?: string;
  regex?: boolean;
  value?: Threshold;
  count?: Threshold;
  hide?: boolean;
  tree?: TreeKind;
  fromRoot?: boolean;
  order?: ChildOrder;
  flameZoom?: TimeRange;
  tableSort?: TableSort;
  transforms?: Transform[];
  focus?: NodeAddress;
  selected?: NodeAddress;
  overrides?: { at: NodeAddress; tree: TreeKind; inherit: boolean }[];
  /** The views' own choices, by their ids. Each view checks its own. */
  views?: Record<string, Record<string, unknown>>;
}

export interface CheckedView {
  view: KeptView;
  /** The fields that were left out. */
  refused: string[];
}
