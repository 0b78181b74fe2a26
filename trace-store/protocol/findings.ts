import type { Rise } from '../base/series.ts';
import type { NodeId, Subject } from './ids.ts';
import { formatMeasure, NOT_RECORDED, type TimeRange } from './measures.ts';
import type { NodeName } from './names.ts';
import type { NodeLink } from './trees.ts';

export const FINDINGS_ORDERS = ['duration', 'cpu', 'allocations'] as const;
export type FindingsOrder = (typeof FINDINGS_ORDERS)[number];

/** What stands for a package where a span has none. */
export const OWN_PACKAGE = '(project)';
export const NO_MODULE = '(no module)';
/** Stands for both the package and the module of the work that turns modules into output files. */
export const BUNDLING = '(bundling)';

export interface FindingsRequest {
  range: TimeRange | null;
  /** The order of packages and modules. If it is absent, or the trace lacks it, the one that suits the trace. */
  by?: FindingsOrder;
  /** Rows in each list. The lists of a climb or a change have 20 at most. */
  limit: number;
  /** Lists the modules of this package alone. */
  modulesOf?: string;
  /** Keeps the rows whose name matches, in every list but the peaks and the rises. */
  search?: string;
  /** `search` is a regular expression, not words. */
  regex?: boolean;
  /** Leaves out the peaks' climbs, each of which costs as much as all the rest. */
  withoutClimbs?: boolean;
}

/** Where a figure comes from. Show the spans of `subject` if there is one, else select `node`. */
export interface Evidence {
  subject: Subject | null;
  node: NodeId | null;
  range: TimeRange | null;
}

export interface CostFigures {
  /** Corrected duration: a share of the wall-clock time. */
  durationUs: number;
  cpuUs: number;
  allocations: number;
}

/** The self values of some spans. The category is empty unless they are a group. */
export interface Cost extends NodeName, CostFigures {
  /** Spans alive in the range. */
  count: number;
  /** Null in the last row of a list that was cut, which stands for all the rest. */
  subject: Subject | null;
}

/** The rows add up to the whole, however many were asked for. */
export interface CostList {
  rows: Cost[];
  /** How many rows there are without a limit. */
  size: number;
}

/** A file of the user's own, by its path from the app's folder. Its cost is that of its own spans. */
export interface OwnFile extends Cost {
  /** Its own spans, and those of what it pulls in. */
  together: Subject;
  /** The first of the user's files that led to it. Null for a route's file, and where the trace does not say. */
  importedBy: string | null;
  /** For a file that is not compiled, but runs on others. Its time is also in the rows of those. */
  runsAs: 'loader' | 'PostCSS plugin' | null;
  /** The packages' modules and traced files that came in through this file, as the last of the user's on their chain of imports. */
  pulledIn: CostFigures & {
    modules: number;
    /** The imported package that brought in most. */
    heaviest: string | null;
    subject: Subject | null;
  };
}

/** Something that kept part of the memory of a rise. `work` is a group of spans that name no file. */
export interface MemoryKeeper {
  kind: 'file' | 'package' | 'route' | 'process' | 'work';
  name: string;
  /** By how much it grew during the rise. That is measured for a process, and estimated for the others. */
  bytes: number;
  /** The names that lead to it among the rise's `memoryHolders`, its own last. */
  path: string[];
}

export interface MemoryRise extends Rise {
  series: 'heap' | 'resident';
  /** The largest first: name the rise by it. Empty if the trace does not say. */
  keepers: MemoryKeeper[];
}

export interface Peak {
  value: number;
  at: number;
  /** Null if the value is 0, or a pressure too low to slow a build, or if climbs were not asked for. */
  climb: Climb | null;
}

export interface Climb extends TimeRange, CostFigures {
  /** The order of its lists: allocations, if any were recorded during it. */
  by: FindingsOrder;
  groups: CostList;
  packages: CostList;
  modules: CostList;
}

/** The title is the task's function. Its cost takes in the spans below it, down to the next executions. */
export interface Execution extends Cost {
  reason: string;
  /** Whether the reason shows that the task has run before. */
  again: boolean;
}

export interface Change extends TimeRange, CostFigures {
  node: NodeId;
  paths: string;
  /** The number of spans that it caused, including its own. */
  spans: number;
  executions: number;
  groups: CostList;
  modules: CostList;
}

export interface Counter extends NodeName {
  key: string;
  /** Spans that have it. */
  count: number;
  sum: number;
  max: number;
  subject: Subject;
}

export interface Findings {
  /** The first span's start. */
  start: number;
  /** Null where the trace does not record it; the rows then have 0. */
  durationUs: number | null;
  cpuUs: number | null;
  allocations: number | null;
  by: FindingsOrder;
  packages: CostList;
  modules: CostList;
  /** "My code": by own cost and what is pulled in together. Beyond the limit, the cheapest are left out. */
  ownFiles: { rows: OwnFile[]; size: number };
  /** The largest first. */
  rises: MemoryRise[];
  /** `resident` is that of all processes, or else the traced one's footprint. It has no climb. */
  peaks: { memory: Peak | null; resident: Peak | null; pressure: Peak | null };
  serialStretches: (TimeRange & NodeLink)[];
  /** Those that ran again come first. Rows beyond the limit are added up by reason. */
  executions: { rows: Execution[]; size: number; count: number; again: number };
  /** In order of time; beyond the limit, the cheapest are left out. */
  changes: { rows: Change[]; size: number };
  counters: { rows: Counter[]; size: number };
}

export interface FindingsRequests {
  findings(params: FindingsRequest): Findings;
}

/** Turbopack does nothing without allocating. So work that ran with no allocations was not Turbopack's, and has no such figure. */
export const formatCost = (by: FindingsOrder, amount: number, { cpuUs }: { cpuUs: number | null }): string =>
  by === 'allocations' && amount === 0 && cpuUs ? NOT_RECORDED : formatMeasure(by, amount);
