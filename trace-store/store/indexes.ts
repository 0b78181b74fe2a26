// The numbers by which the store knows things. The compiler refuses one kind where another is wanted.
import type { Numbered } from '../protocol/ids.ts';

/** A span's record, counted in the order of first mention. It never changes. */
export type SpanIndex = Numbered<'span'>;
/** A span's place in one snapshot's depth-first order. It changes as the trace grows. */
export type Position = Numbered<'position'>;
/** All the text of a span: category, name and arguments. */
export type Label = Numbered<'label'>;
/** The labels whose spans an aggregated tree merges. */
export type GroupIndex = Numbered<'group'>;
export type StringId = Numbered<'string'>;
export type LaneIndex = Numbered<'lane'>;
export type BlockIndex = Numbered<'block'>;

/** An array whose items the compiler knows to be of one of those kinds. */
export interface ArrayOf<Item extends number> extends Int32Array {
  [index: number]: Item;
}
