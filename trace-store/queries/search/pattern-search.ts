// Which labels match a regular expression: in the title, the category or an argument's value.
import type { Label } from '../../store/indexes.ts';
import type { Store } from '../../store/store.ts';
import { type PatternResult, testPattern } from './text-matcher.ts';

/** One byte for each label, 1 if it matches. Each distinct string and title is tested once. */
export function matchLabelsByPattern({ labels, strings, kernel }: Store, source: string): PatternResult {
  const { head, nameArgument, count } = labels;
  // Only the cell that adds the `name` argument makes a title that is not one of the strings.
  const naming: Label[] = [];
  for (let label = 1; label < count; label++) {
    if (nameArgument[label] !== nameArgument[labels.previous(label)]) naming.push(label);
  }
  const titleStarts = new Map<Label, string>();
  const titleOf = (label: Label): string => {
    if (!titleStarts.has(head[label])) titleStarts.set(head[label], labels.nameBeforeArgument(head[label]).title);
    return titleStarts.get(head[label]) + strings.text(nameArgument[label]);
  };
  const stringCount = kernel.call.stringCount();
  const tested = testPattern(source, stringCount + naming.length, (index) =>
    index < stringCount ? strings.text(index) : titleOf(naming[index - stringCount]),
  );
  if ('fault' in tested) return tested;

  // The empty string stands for "no category", and is nothing to find.
  tested[0] = 0;
  const found = new Uint8Array(count);
  for (let nth = 0; nth < naming.length; nth++) found[naming[nth]] = tested[stringCount + nth];
  for (let label = 1; label < count; label++) {
    const previous = labels.previous(label);
    found[label] |= tested[labels.value(label)] | (previous === 0 ? tested[labels.key(label)] : found[previous]);
  }
  return found;
}
