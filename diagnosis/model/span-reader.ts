// Finds and reads the few spans that the model of a build is made from.

import { FILE_NAMING } from '../../trace-store/formats/file-names.ts';
import { BUILD_CATEGORY, type TimeRange } from '../../trace-store/protocol/index.ts';
import { firstValue, type GroupWords, groupsAt, groupWordsOf } from '../../trace-store/queries/groups.ts';
import { modulesOf } from '../../trace-store/queries/modules/modules.ts';
import { remembered } from '../../trace-store/queries/remembered.ts';
import type { GroupIndex, Position } from '../../trace-store/store/indexes.ts';
import { ENDED } from '../../trace-store/store/records/spans.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { childrenOf, ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import { inPieces } from '../../trace-store/store/snapshot/workspace.ts';

const SAMPLED: string[] = [BUILD_CATEGORY.call, BUILD_CATEGORY.garbageCollection];

type Names = string[] | RegExp;

const isNamed =
  (names: Names) =>
  ({ name }: GroupWords) =>
    Array.isArray(names) ? names.includes(name) : names.test(name);

/** By position. */
const lastIntervalEnds = remembered(({ tree, stretches, ticksPerUs }: Snapshot): Float64Array => {
  const ends = new Float64Array(tree.size + 1);
  for (const { spans, origin, columns } of stretches) {
    columns.endPlusOne?.forEach((endPlusOne, row) => {
      const at = tree.position[spans[row]];
      if (endPlusOne > 0) ends[at] = Math.max(ends[at], (origin + endPlusOne - 1) / ticksPerUs);
    });
  }
  return ends;
});

export class SpanReader {
  constructor(private readonly snapshot: Snapshot) {}

  where(wanted: (words: GroupWords) => boolean): Position[] {
    const isWanted = Uint8Array.from(groupWordsOf(this.snapshot), (words) => Number(wanted(words)));
    const found: Position[] = [];
    if (!isWanted.includes(1)) return found;
    const groups = groupsAt(this.snapshot);
    inPieces(ROOT + 1, groups.length, (from, to) => {
      for (let at = from; at < to; at++) if (isWanted[groups[at]] === 1) found.push(at);
    });
    return found;
  }

  inCategory(...categories: string[]): Position[] {
    return this.where(({ category }) => categories.includes(category));
  }

  named(names: Names): Position[] {
    return this.where(isNamed(names));
  }

  has(wanted: (words: GroupWords) => boolean): boolean {
    return groupWordsOf(this.snapshot).some(wanted);
  }

  hasNamed(names: Names): boolean {
    return this.has(isNamed(names));
  }

  withNameArgumentContaining(marks: string[]): Position[] {
    const { labels, strings } = this.snapshot.store;
    const [isMarked, ...others] = marks.map((mark) => strings.containing(mark, false));
    for (const marked of others) {
      for (let id = marked.indexOf(1); id >= 0; id = marked.indexOf(1, id + 1)) isMarked[id] = 1;
    }
    const found: Position[] = [];
    if (!isMarked.includes(1)) return found;
    const { label, size } = this.snapshot.tree;
    const { nameArgument } = labels;
    for (let at = ROOT + 1; at < size; at++) if (isMarked[nameArgument[label[at]]] === 1) found.push(at);
    return found;
  }

  /** Whether the spans of this group were made by the recorder, and not by Next.js. */
  isRecorded(group: GroupIndex): boolean {
    return modulesOf(this.snapshot).fileNaming[group] === FILE_NAMING.recordedFile;
  }

  words(at: Position): GroupWords {
    return groupWordsOf(this.snapshot)[this.snapshot.group(at)];
  }

  argument(at: Position, key: string): string | null {
    const { labels, strings } = this.snapshot.store;
    const value = firstValue(labels, this.snapshot.tree.label[at], strings.intern(key));
    return value ? strings.text(value) : null;
  }

  readonly range = (at: Position): TimeRange => ({ from: this.snapshot.start(at), to: this.snapshot.end(at) });

  readonly lengthUs = (at: Position): number => this.snapshot.end(at) - this.snapshot.start(at);

  readonly hasEnded = (at: Position): boolean => this.snapshot.store.spans.has(this.snapshot.tree.span[at], ENDED);

  /** When it last ran itself. Unlike its end, this leaves out its children. */
  ownEnd(at: Position): number {
    return Math.max(this.snapshot.start(at), lastIntervalEnds(this.snapshot)[at]);
  }

  /** With the garbage collections. */
  sampledCalls(): Position[] {
    return this.inCategory(...SAMPLED);
  }

  private callsIn(at: Position): Position[] {
    return [...childrenOf(this.snapshot.tree, at)].filter((child) => SAMPLED.includes(this.words(child).category));
  }

  /** It, and the calls that were sampled in it. */
  withCalls(at: Position): Position[] {
    return [at, ...this.callsIn(at).flatMap(this.subtree)];
  }

  /** Its self time, with that of the calls that were sampled in it. */
  ownUs(measure: 'cpu' | 'duration', at: Position): number {
    const column = this.snapshot.whole.column(measure);
    return this.callsIn(at).reduce((sum, call) => sum + column.total(call), column.self(at));
  }

  readonly busyUs = (at: Position): number => this.ownUs('cpu', at);

  /** The nearest span above it that passes the test; the root if none does. */
  above(at: Position, wanted: (words: GroupWords) => boolean): Position {
    const { parent } = this.snapshot.tree;
    let found = parent[at];
    while (found !== ROOT && !wanted(this.words(found))) found = parent[found];
    return found;
  }

  /** Itself and all below it. */
  readonly subtree = (at: Position): Position[] =>
    Array.from({ length: this.snapshot.tree.after[at] - at }, (_, offset) => at + offset);
}
