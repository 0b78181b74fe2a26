/**
 * A branded number. The compiler accepts a plain number for it, but not one of another brand. The field never exists.
 */
export type Numbered<Kind extends string> = number & { readonly numbers?: Kind };

/** Even for a span, odd for a group. Ids hold while a file grows, and every request takes one from any view. */
export type NodeId = Numbered<'node id'>;
/** A column of `NodeId`s. */
export type NodeIdColumn = Int32Array & { readonly numbers?: 'node ids' };
/** A `NodeId` in decimal, or text that is no number for a box that has none. */
export type NodeIdText = string & { readonly numbers?: 'node id as text' };

export const ROOT_NODE: NodeId = 0;
export const NO_NODE: NodeId = -1;

/**
 * A `file` is all the modules that are one of the user's files, `imports` is what that file pulls in, and
 * `file and imports` is both. A `loader` is a group with the calls that were sampled in it. A `cause` has a string for an
 * id, which names a cause or a part of a cost.
 */
const MODULE_SUBJECT_KINDS = ['module', 'file', 'imports', 'file and imports'] as const;
export const SUBJECT_KINDS = [
  'group',
  ...MODULE_SUBJECT_KINDS,
  'package',
  'execution',
  'counter',
  'loader',
  'cause',
] as const;

/** The spans behind a row of the findings or of a comparison. Like a node's id, it holds while the file grows. */
export interface Subject {
  kind: (typeof SUBJECT_KINDS)[number];
  id: number;
  detail: number;
}

/** Whether the subject's id is a module. */
export const isOfModule = (kind: Subject['kind']): boolean => MODULE_SUBJECT_KINDS.some((one) => one === kind);
