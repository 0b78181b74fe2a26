// Which labels match a text. Each distinct string is tested once, as bytes; then one pass over the labels does the rest.
import { checkpoint } from '../store/checkpoint.ts';
import { displayName } from '../store/labels.ts';
import type { Store } from '../store/store.ts';

export const termsOf = (text: string): string[] =>
  text
    .split(',')
    .map((term) => term.trim())
    .filter((term) => term !== '');

/** `names` is the command line's search: display names only, with case. `everything` ignores case, and takes in arguments. */
export type SearchScope = 'names' | 'everything';

/** A byte a label: 1 if every term occurs in it. */
export function matchLabels(store: Store, terms: string[], scope: SearchScope): Uint8Array {
  const matches = new Uint8Array(store.labels.count).fill(1);
  for (const term of terms) {
    checkpoint();
    const found = labelsWith(store, scope === 'names' ? term : term.toLowerCase(), scope === 'everything');
    if (term.includes('=')) addArgumentMatches(store, term, scope === 'everything', found);
    for (let label = 0; label < matches.length; label++) matches[label] &= found[label];
  }
  return matches;
}

/** A term such as `layer=app-rsc` is also looked for in each argument, written as its key, `=` and its value. */
function addArgumentMatches({ labels, strings }: Store, term: string, anyCase: boolean, found: Uint8Array): void {
  const folded = (text: string) => (anyCase ? text.toLowerCase() : text);
  const keyEnd = folded(term.slice(0, term.indexOf('=')));
  const valueStart = Buffer.from(folded(term.slice(term.indexOf('=') + 1)));
  const keyFits = new Map<number, boolean>();
  const inArguments = new Uint8Array(labels.count);
  for (let label = 1; label < labels.count; label++) {
    const previous = labels.previous(label);
    if (previous === 0) continue;
    const key = labels.key(label);
    if (!keyFits.has(key)) keyFits.set(key, folded(strings.text(key)).endsWith(keyEnd));
    const here = keyFits.get(key) && strings.startsWith(labels.value(label), valueStart, anyCase);
    inArguments[label] = inArguments[previous] | Number(here);
    found[label] |= inArguments[label];
  }
}

/** How a term occurs in the labels of one head. */
interface HeadMatch {
  bare: boolean;
  beforeArgument: boolean;
  /** Where the term starts before the `name` argument: what the argument must start with. */
  rests: Buffer[];
}

function labelsWith({ labels, strings }: Store, term: string, everything: boolean): Uint8Array {
  const containing = strings.containing(term, everything);
  const folded = (text: string) => (everything ? text.toLowerCase() : text);
  // Only a term with a space or a star can lie across the parts of a name.
  const canStraddle = /[ *]/.test(term);
  const heads = new Map<number, HeadMatch>();
  const headMatch = (head: number): HeadMatch => {
    let match = heads.get(head);
    if (match) return match;
    const before = folded(displayName(labels.nameBeforeArgument(head)));
    const rests: Buffer[] = [];
    for (let split = 1; split < term.length; split++) {
      if (before.endsWith(term.slice(0, split))) rests.push(Buffer.from(term.slice(split)));
    }
    match = {
      bare: folded(displayName(labels.name(head))).includes(term),
      beforeArgument: before.includes(term),
      rests,
    };
    heads.set(head, match);
    return match;
  };

  const inName = new Uint8Array(labels.count);
  const inArguments = new Uint8Array(labels.count);
  const { head, nameArgument } = labels;
  for (let label = 1; label < labels.count; label++) {
    const previous = labels.previous(label);
    const value = labels.value(label);
    if (previous === 0) {
      inName[label] = canStraddle ? Number(headMatch(label).bare) : containing[labels.key(label)] | containing[value];
      continue;
    }
    if (everything) inArguments[label] = inArguments[previous] | containing[value];
    if (nameArgument[label] === nameArgument[previous]) {
      inName[label] = inName[previous];
    } else if (containing[value] || !(canStraddle || inName[head[label]])) {
      inName[label] = containing[value];
    } else {
      const { beforeArgument, rests } = headMatch(head[label]);
      inName[label] = Number(beforeArgument || rests.some((rest) => strings.startsWith(value, rest, everything)));
    }
  }
  for (let label = 1; label < labels.count; label++) inName[label] |= inArguments[label];
  return inName;
}
