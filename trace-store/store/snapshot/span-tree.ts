// The spans in depth-first order, children by start. A span's place in that order is its position. All its descendants
// then lie in [position + 1, after[position]), so a total is the difference of two running sums, and nothing recurses.
//
//   root [ a [ b  c ] d ]     position  0     1  2  3  4
//                             span      root  a  b  c  d
//                             parent    -1    0  1  1  0
//                             after     5     4  3  4  5
//
// Positions change as a trace grows; span indexes do not.

import { roomy } from '../../base/arrays.ts';
import { release } from '../../base/release.ts';
import { orderOf } from '../../base/sort.ts';
import { LABEL_MASK, PARENT_WORD, SPAN_WORDS, STARTED, STATE_WORD } from '../../kernel/assembly/layout.ts';
import { recordWord } from '../../kernel/kernel.ts';
import type { ArrayOf, Label, Position, SpanIndex } from '../indexes.ts';
import { ORPHANAGE_SPAN, ROOT_SPAN, type SpanRecords } from '../records/spans.ts';

export const ROOT: Position = 0;

export const TREE_BYTES_PER_SPAN = 5 * Int32Array.BYTES_PER_ELEMENT;

export interface SpanTree {
  /** Positions in use, the root's included. It is also the position of a span that is not in the tree. */
  size: number;
  /** By position. */
  span: ArrayOf<SpanIndex>;
  parent: ArrayOf<Position>;
  after: ArrayOf<Position>;
  label: ArrayOf<Label>;
  /** By span index. */
  position: ArrayOf<Position>;
  /** How many spans stand directly below the holder of orphans. */
  orphans: number;
  /** The spans that were named but have not started, and the holder of orphans if there are none. */
  absent: SpanIndex[];
  /** The first span's start; 0 without spans. */
  firstTick: number;
}

/** Each span's children as a linked list; 0 ends one. */
interface Links {
  first: Int32Array;
  next: Int32Array;
}

/** How far a child is walked along its siblings to its place before the whole list is left for sorting. */
const INSERTION_STEPS = 8;

export function buildSpanTree(records: SpanRecords): SpanTree {
  const tree = layOut(records, linkChildren(records, null));
  return tree ?? (layOut(records, linkChildren(records, spansClosingLoops(records))) as SpanTree);
}

function linkChildren(records: SpanRecords, disowned: Uint8Array | null) {
  const { count, directoryWord } = records;
  const { words, doubles } = records.kernel;
  const links = { first: roomy(Int32Array, count).fill(0), next: roomy(Int32Array, count) };
  const { first, next } = links;
  const unsorted = new Uint8Array(count);
  const absent: number[] = [];
  let orphans = 0;
  let firstTick = Number.POSITIVE_INFINITY;
  let orphansStart = Number.POSITIVE_INFINITY;

  // Backwards, so that putting each child at the front nearly always puts it in its place.
  for (let span = count - 1; span >= ORPHANAGE_SPAN; span--) {
    const record = recordWord(words, directoryWord, span, SPAN_WORDS);
    if (span === ORPHANAGE_SPAN) doubles[record >>> 1] = orphansStart;
    if ((words[record + STATE_WORD] & STARTED) === 0 || (span === ORPHANAGE_SPAN && orphans === 0)) {
      absent.push(span);
      continue;
    }
    const start = doubles[record >>> 1];
    if (start < firstTick) firstTick = start;
    let parent = words[record + PARENT_WORD];
    const parentState = words[recordWord(words, directoryWord, parent, SPAN_WORDS) + STATE_WORD];
    if ((parentState & STARTED) === 0 || disowned?.[span] === 1) {
      parent = ORPHANAGE_SPAN;
      orphans++;
      orphansStart = Math.min(orphansStart, start);
    }
    let before = 0;
    let behind = first[parent];
    for (let steps = unsorted[parent] * INSERTION_STEPS; behind !== 0; steps++) {
      if (steps >= INSERTION_STEPS) {
        unsorted[parent] = 1;
        before = 0;
        behind = first[parent];
        break;
      }
      if (doubles[recordWord(words, directoryWord, behind, SPAN_WORDS) >>> 1] >= start) break;
      before = behind;
      behind = next[behind];
    }
    next[span] = behind;
    if (before === 0) first[parent] = span;
    else next[before] = span;
  }
  for (let parent = unsorted.indexOf(1); parent >= 0; parent = unsorted.indexOf(1, parent + 1)) {
    sortChildren(records, links, parent);
  }
  return { links, absent, orphans, firstTick: Number.isFinite(firstTick) ? firstTick : 0 };
}

function sortChildren(records: SpanRecords, { first, next }: Links, parent: number): void {
  let count = 0;
  for (let child = first[parent]; child !== 0; child = next[child]) count++;
  const children = new Int32Array(count);
  const starts = new Float64Array(count);
  for (let child = first[parent], at = 0; child !== 0; child = next[child], at++) {
    children[at] = child;
    starts[at] = records.startTick(child);
  }
  const order = orderOf(starts);
  first[parent] = children[order[0]];
  for (let at = 0; at < count; at++) next[children[order[at]]] = at + 1 < count ? children[order[at + 1]] : 0;
  [children, starts, order].forEach(release);
}

/** Null if some spans cannot be reached from the root. */
function layOut(records: SpanRecords, linked: ReturnType<typeof linkChildren>): SpanTree | null {
  const { links, absent, orphans, firstTick } = linked;
  const { first, next } = links;
  const size = records.count - absent.length;
  const spanAt = roomy(Int32Array, size);
  const parentAt = roomy(Int32Array, size);
  const after = roomy(Int32Array, size);
  let used = 0;
  let parent = -1;
  for (let span = ROOT_SPAN; ; ) {
    let at = used++;
    spanAt[at] = span;
    parentAt[at] = parent;
    if (first[span] !== 0) {
      parent = at;
      span = first[span];
      continue;
    }
    after[at] = used;
    while (at !== ROOT && next[spanAt[at]] === 0) {
      at = parentAt[at];
      after[at] = used;
    }
    if (at === ROOT) break;
    parent = parentAt[at];
    span = next[spanAt[at]];
  }
  if (used < size) return null;
  // The links are done with, and their memory is quicker to write to than fresh pages.
  const position = writePositions(first, spanAt);
  const label = writeLabels(next.subarray(0, size), position, records);
  return { size, span: spanAt, parent: parentAt, after, label, position, orphans, absent, firstTick };
}

function writePositions(position: Int32Array, spanAt: Int32Array): Int32Array {
  position.fill(spanAt.length);
  for (let at = 0, { length } = spanAt; at < length; at++) position[spanAt[at]] = at;
  return position;
}

function writeLabels(label: Int32Array, position: Int32Array, { kernel, directoryWord }: SpanRecords): Int32Array {
  const { words } = kernel;
  for (let span = 0, { length } = position, size = label.length; span < length; span++) {
    const at = position[span];
    if (at < size) label[at] = words[recordWord(words, directoryWord, span, SPAN_WORDS) + STATE_WORD] & LABEL_MASK;
  }
  return label;
}

/** A damaged file can make a span its own ancestor. Marks one span of each such loop. */
function spansClosingLoops(records: SpanRecords): Uint8Array {
  const { count, directoryWord } = records;
  const { words } = records.kernel;
  const reachedFrom = new Int32Array(count);
  const closing = new Uint8Array(count);
  for (let origin = 1; origin < count; origin++) {
    let span = origin;
    while (span !== ROOT_SPAN && reachedFrom[span] === 0) {
      reachedFrom[span] = origin;
      span = words[recordWord(words, directoryWord, span, SPAN_WORDS) + PARENT_WORD];
    }
    if (reachedFrom[span] === origin) closing[span] = 1;
  }
  return closing;
}

/** These rising positions and all above them, rising, each once. */
export function withAncestors({ parent }: SpanTree, positions: Int32Array): number[] {
  const found: number[] = [];
  const climbed: number[] = [];
  let previous = -1;
  for (const position of positions) {
    // An ancestor that is not behind the previous position is one of its ancestors too.
    for (let at = position; at > previous; at = parent[at]) climbed.push(at);
    while (climbed.length > 0) found.push(climbed.pop() as number);
    previous = position;
  }
  return found;
}

export function childrenOf({ after }: SpanTree, position: Position): Int32Array {
  let count = 0;
  for (let child = position + 1; child < after[position]; child = after[child]) count++;
  const children = new Int32Array(count);
  for (let child = position + 1, at = 0; at < count; child = after[child]) children[at++] = child;
  return children;
}
