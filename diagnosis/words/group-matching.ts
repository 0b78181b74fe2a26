// Which group of one trace is which of another. A Turbopack span's category is the Rust module that it is written in,
// so it changes whenever that code is moved or its crate renamed, while the work stays the same.
import type { NodeName } from '../../trace-store/protocol/names.ts';

const exactName = ({ category, title }: NodeName): string => `${category}\0${title}`;

/** Without what versions spell differently: `analyse`, Rust module paths, and the trait in `<Type as Trait>::method`. */
const plainTitle = ({ title }: NodeName): string =>
  title
    .replace(/\banalyse\b/g, 'analyze')
    .replace(/\b(?:[a-z_][a-z\d_]*::)+(?=\w)/g, '')
    .replace(/<(\w+) as \w+>/g, '$1');

const withoutCrate = (name: NodeName): string => `${name.category.replace(/^\w+/, '')}\0${plainTitle(name)}`;

const AMBIGUOUS = -1;

function indexByKey(keys: string[]): Map<string, number> {
  const indexes = new Map<string, number>();
  keys.forEach((key, index) => void indexes.set(key, indexes.has(key) ? AMBIGUOUS : index));
  return indexes;
}

/**
 * For each of `before`, its index in `after`, or -1. Equal names match. With `loosely`, what is left then matches if a
 * looser name belongs to one group alone in each trace: where there is a choice, nothing is guessed.
 */
export function matchGroups(before: NodeName[], after: NodeName[], loosely: boolean): number[] {
  const matches = before.map(() => -1);
  const taken = new Uint8Array(after.length);
  for (const keyOf of loosely ? [exactName, withoutCrate, plainTitle] : [exactName]) {
    if (!matches.includes(-1)) break;
    const inAfter = indexByKey(after.map(keyOf));
    for (const [key, index] of indexByKey(before.map(keyOf))) {
      const match = inAfter.get(key) ?? AMBIGUOUS;
      if (index === AMBIGUOUS || match === AMBIGUOUS || matches[index] >= 0 || taken[match]) continue;
      matches[index] = match;
      taken[match] = 1;
    }
  }
  return matches;
}
