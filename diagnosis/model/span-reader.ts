// Finds and reads the few spans that a rule is about.
import type { TimeRange } from '../../trace-store/protocol/index.ts';
import { firstValue, type GroupWords, groupsAt, groupWordsOf } from '../../trace-store/queries/groups.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import { inPieces } from '../../trace-store/store/snapshot/workspace.ts';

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

  named(...names: string[]): Position[] {
    return this.where(({ name }) => names.includes(name));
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

  /** Its self time. */
  readonly busyUs = (at: Position): number => this.snapshot.whole.column('cpu').self(at);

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
