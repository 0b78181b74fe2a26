import type { NodeId, Subject } from './ids.ts';
import type { TimeRange } from './measures.ts';
import type { NodeName } from './names.ts';
import type { NodeLink } from './trees.ts';

export const FINDINGS_ORDERS = ['duration', 'cpu', 'allocations'] as const;
export type FindingsOrder = (typeof FINDINGS_ORDERS)[number];

/** What stands for a package where a span has none. */
export const OWN_PACKAGE = '(project)';
export const NO_MODULE = '(no module)';
/** Stands for both the package and the module of the work that turns modules into output files. */
export const BUNDLING = '(bundling)';

export const HOW_TO_RECORD_TASKS = 'spanscope record --tasks -- next dev';

export interface FindingsRequest {
  range: TimeRange | null;
  /** The order of packages and modules. Without times it is always `allocations`. */
  by: FindingsOrder;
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
  /** The packages' modules and traced files that came in through this file, as the last of the user's on their chain of imports. */
  pulledIn: CostFigures & {
    modules: number;
    /** The imported package that brought in most. */
    heaviest: string | null;
    subject: Subject | null;
  };
}

/** What held on to a part of a rise. `work` is a group of spans that name no file. */
export interface MemoryKeeper {
  kind: 'file' | 'package' | 'route' | 'process' | 'work';
  name: string;
  /** A process's growth; for the others, allocated less freed during the rise, which ranks them but is not exact. */
  bytes: number;
  evidence: Evidence;
}

/** A time in which memory kept growing. */
export interface Rise extends TimeRange {
  fromBytes: number;
  toBytes: number;
}

export interface MemoryRise extends Rise {
  series: 'heap' | 'resident';
  /** The largest first: name the rise by it. Empty if the trace does not say. */
  keepers: MemoryKeeper[];
}

export interface Peak {
  value: number;
  at: number;
  /** Null if the series is 0 throughout, or if climbs were not asked for. */
  climb: Climb | null;
}

/** Its lists are in order of allocations where the trace has them. */
export interface Climb extends TimeRange, CostFigures {
  groups: CostList;
  packages: CostList;
  modules: CostList;
}

/** The title is the task's function. Its cost takes in the spans below it, down to the next executions. */
export interface Execution extends Cost {
  reason: string;
  /** The reason is one that only a task that has run before can have. */
  again: boolean;
}

export interface Change extends TimeRange, CostFigures {
  node: NodeId;
  paths: string;
  /** Of all that stands below it, and itself. */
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
  peaks: { memory: Peak | null; pressure: Peak | null };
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

/** The climb that leads to a peak is the last quarter of the way up from the lowest value before it. */
const CLIMB = 0.25;

/** When the last part of the climb to the series' highest value began; null if it never rose. */
export function climbStart(time: ArrayLike<number>, value: ArrayLike<number>): number | null {
  let peak = -1;
  for (let at = 0; at < value.length; at++) if (value[at] > (value[peak] ?? Number.NEGATIVE_INFINITY)) peak = at;
  let lowest = value[peak];
  for (let at = 0; at < peak; at++) if (value[at] < lowest) lowest = value[at];
  const foot = value[peak] - CLIMB * (value[peak] - lowest);
  for (let at = peak - 1; at >= 0; at--) if (value[at] <= foot) return time[at];
  return null;
}

/** As shares of the series' spread and of its length: growth that is only noise, and a halt that ends a rise. */
const RISE_STEP = 0.01;
const RISE_HALT = 0.04;
const LEAST_RISE = 0.05;

/** The largest first. A rise ends when memory stops growing for a while, or gives back half of what it gained. */
export function largestRises(time: ArrayLike<number>, bytes: ArrayLike<number>, limit: number): Rise[] {
  const known = Array.from({ length: bytes.length }, (_, at) => at).filter((at) => !Number.isNaN(bytes[at]));
  if (known.length < 2) return [];
  const extreme = (pick: typeof Math.max) => known.reduce((best, at) => pick(best, bytes[at]), bytes[known[0]]);
  const spread = extreme(Math.max) - extreme(Math.min);
  const halt = RISE_HALT * (time[known[known.length - 1]] - time[known[0]]);
  const found: Rise[] = [];
  let [foot, top] = [known[0], known[0]];
  const close = () => {
    if (bytes[top] - bytes[foot] <= LEAST_RISE * spread) return;
    found.push({ from: time[foot], to: time[top], fromBytes: bytes[foot], toBytes: bytes[top] });
  };
  for (const at of known) {
    if (bytes[at] > bytes[top] + RISE_STEP * spread) top = at;
    else if (time[at] - time[top] > halt || bytes[at] <= (bytes[foot] + bytes[top]) / 2) {
      close();
      foot = top = at;
    }
  }
  close();
  return found.sort((a, b) => b.toBytes - b.fromBytes - (a.toBytes - a.fromBytes)).slice(0, limit);
}
