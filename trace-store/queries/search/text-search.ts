// Which labels match a text. Each distinct string is tested once, as bytes; then one pass over the labels does the rest.
import { checkpoint } from '../../base/checkpoint.ts';
import type { Label, StringId } from '../../store/indexes.ts';
import { displayName } from '../../store/records/labels.ts';
import type { StringPool } from '../../store/records/strings.ts';
import type { Store } from '../../store/store.ts';

/** The command line's syntax, which is Next.js's: only a comma parts two terms. */
export const termsOf = (text: string): string[] =>
  text
    .split(',')
    .map((term) => term.trim())
    .filter((term) => term !== '');

/** `names` is the command line's search: display names only, with case. `everything` ignores case, and takes in arguments. */
export type SearchScope = 'names' | 'everything';

/** A byte a label: 1 if every term occurs in it. There is at least one term. */
export function matchLabels(store: Store, terms: string[], scope: SearchScope): Uint8Array {
  const [matches, ...others] = terms.map((term) => {
    checkpoint();
    const found = labelsWith(store, scope === 'names' ? term : term.toLowerCase(), scope === 'everything');
    if (term.includes('=')) addArgumentMatches(store, term, scope === 'everything', found);
    return found;
  });
  for (const found of others) for (let label = 0; label < matches.length; label++) matches[label] &= found[label];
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
  const headMatch = (head: Label): HeadMatch => {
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

  const found = new Uint8Array(labels.count);
  const { head, nameArgument } = labels;
  for (let label = 1; label < found.length; label++) {
    const own = head[label];
    const argument = nameArgument[label];
    if (own === label) {
      found[label] = canStraddle
        ? Number(headMatch(own).bare)
        : containing[labels.key(own)] | containing[labels.value(own)];
    } else if (argument === 0 || containing[argument] === 1) {
      found[label] = argument === 0 ? found[own] : 1;
    } else if (canStraddle || found[own] === 1) {
      const { beforeArgument, rests } = headMatch(own);
      found[label] = Number(beforeArgument || anyStarts(strings, argument, rests, everything));
    }
  }
  if (everything) labels.markByValue(containing, found);
  return found;
}

const anyStarts = (strings: StringPool, id: StringId, prefixes: Buffer[], anyCase: boolean): boolean =>
  prefixes.some((prefix) => strings.startsWith(id, prefix, anyCase));
