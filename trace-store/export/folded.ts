// Folded stacks, as flamegraph.pl and inferno read them: `outer;inner 123`.
import { displayName } from '../store/records/labels.ts';
import { type ExportSource, recent } from './source.ts';
import { stacksOf } from './stacks.ts';

/** The format has no escapes, so what would end a frame or a line is replaced. */
const frameText = (name: string): string =>
  name
    .replaceAll(';', ',')
    .replace(/[\p{Cc}\u2028\u2029]/gu, ' ')
    .trim() || '(unnamed)';

export function* folded(source: ExportSource): Generator<string> {
  const { labels } = source.snapshot.store;
  const frameOf = recent((label: number) => frameText(displayName(labels.name(label))));
  const paths: string[] = [];
  // Counts must be whole. What rounding takes from one line goes to the next, so that the sum stays right.
  let owed = 0;
  for (const { depth, label, weight } of stacksOf(source)) {
    paths[depth] = depth === 0 ? frameOf(label) : `${paths[depth - 1]};${frameOf(label)}`;
    if (weight === 0) continue;
    const count = Math.round(weight + owed);
    owed += weight - count;
    if (count > 0) yield `${paths[depth]} ${count}\n`;
  }
}
