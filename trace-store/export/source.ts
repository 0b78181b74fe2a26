// What every exporter starts from: one snapshot, one range, and the names that more than one format writes.
import type { TimeRange } from '../protocol/index.ts';
import type { Measures } from '../store/measures/measures.ts';
import type { Snapshot } from '../store/snapshot/snapshot.ts';

export interface ExportSource {
  snapshot: Snapshot;
  measures: Measures;
  range: TimeRange | null;
  /** What to call the trace. */
  name: string;
  /** From 0 to 1; the exporter keeps it up to date. */
  done: number;
}

/** Yields the file piece by piece, and holds no more of it than the piece. */
export type Exporter = (source: ExportSource) => Iterable<string | Uint8Array>;

/** Few, so that a forgotten text is still young, and V8 frees it soon. */
const CACHED_VALUES = 1000;
const CACHED_CHARACTERS = 250_000;

/** Remembers recent answers, and forgets them all when there are many, so that memory stays flat. */
export function recent<Key, Rest extends unknown[]>(
  make: (key: Key, ...rest: Rest) => string,
): (key: Key, ...rest: Rest) => string {
  const known = new Map<Key, string>();
  let characters = 0;
  return (key, ...rest) => {
    let text = known.get(key);
    if (text !== undefined) return text;
    if (known.size >= CACHED_VALUES || characters >= CACHED_CHARACTERS) {
      known.clear();
      characters = 0;
    }
    text = make(key, ...rest);
    characters += text.length;
    known.set(key, text);
    return text;
  };
}

/** The members of a JSON object, without its braces. A key that repeats becomes `key#2`, `key#3` and so on. */
export function argumentMembers(args: [key: string, value: string][]): string {
  const uses = new Map<string, number>();
  const members = args.map(([key, value]) => {
    const use = (uses.get(key) ?? 0) + 1;
    uses.set(key, use);
    return `${JSON.stringify(use > 1 ? `${key}#${use}` : key)}:${JSON.stringify(value)}`;
  });
  return members.join(',');
}
