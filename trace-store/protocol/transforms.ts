// Steps that reshape the tree of spans. They name things by text, so they mean the same in any reading of a trace.
import type { NodeId, Subject } from './ids.ts';
import type { Measure, TimeRange } from './measures.ts';
import type { NodeName } from './names.ts';

/**
 * What each does to every span of a group:
 * - `merge` takes it out, and gives its own values and its children to its parent. A top-level span keeps its values.
 * - `collapse` takes out all below it, and gives it their values.
 * - `collapse-recursion` lifts it, if it is below another of the group, to stand beside the outermost one.
 * - `hide` takes it out with all below it, values and all.
 */
export const GROUP_TRANSFORMS = ['merge', 'collapse', 'collapse-recursion', 'hide'] as const;

export interface GroupTransform {
  kind: (typeof GROUP_TRANSFORMS)[number];
  group: NodeName;
}

/** A `Subject` by name instead of by number, so that it can be stored. */
export interface SpanSet extends NodeName {
  /** For a package or a module, `title` is its name and `category` is empty; otherwise they name a group. */
  kind: Subject['kind'];
  /** An execution's reason, or a counter's key. */
  detail: string;
}

/** Counts only the own values of some spans. Those above them stay, to show the way there. */
export interface OnlyTransform {
  kind: 'only';
  spans: SpanSet;
  /** What to call them. */
  name: string;
}

export type Transform = GroupTransform | OnlyTransform;

/** What is counted, and how. */
export interface Counting {
  measure: Measure;
  range: TimeRange | null;
  /** First to last. */
  transforms?: Transform[];
}

export interface TransformRequests {
  /** What some nodes become when the transforms change; `NO_NODE` for one that is taken out. */
  successors(params: { nodes: NodeId[]; from: Transform[]; to: Transform[] }): NodeId[];
  /** The transform that keeps only a subject's spans, and the box that then has the highest own value. */
  onlyTransform(params: Omit<Counting, 'transforms'> & { subject: Subject; name: string }): {
    transform: OnlyTransform;
    heaviest: NodeId;
  };
  /** The heaviest packages in and below a node, by their spans' own values; for a rate, by the amount that it divides. */
  packagesIn(params: Counting & { node: NodeId }): { name: string; value: number }[];
}
