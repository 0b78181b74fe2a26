// Which labels match a text. Each distinct string is tested once, as bytes; then one pass over the labels does the rest.
import { checkpoint } from '../../base/checkpoint.ts';
import { spellingsOf } from '../../protocol/index.ts';
import type { Label, StringId } from '../../store/indexes.ts';
import { displayName } from '../../store/records/labels.ts';
import type { StringPool } from '../../store/records/strings.ts';
import type { Store } from '../../store/store.ts';

/** The command line's syntax, which is Next.js's: only commas separate terms. */
export const termsOf = (text: string): string[] =>
  text
    .split(',')
    .map((term) => term.trim())
    .filter((term) => term !== '');

/** `names` is the command line's search: display names only, with case. `everything` ignores case, and takes in arguments. */
export type SearchScope = 'names' | 'everything';

/** One byte for each label, 1 if every term occurs in it. There is at least one term. */
export function matchLabels(store: Store, terms: string[], scope: SearchScope): Uint8Array {
  const [matches, ...others] = terms.map((term) => {
    const [found, ...otherwise] = (scope === 'names' ? [term] : spellingsOf(term.toLowerCase())).map((spelling) => {
      checkpoint();
      const marks = labelsWith(store, spelling, scope === 'everything');
      if (spelling.includes('=')) addArgumentMatches(store, spelling, scope === 'everything', marks);
      return marks;
    });
    for (const marks of otherwise) for (let label = 0; label < found.length; label++) found[label] |= marks[label];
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

/** A third verdict besides 0 and 1: the label's display name has to be compared. */
const UNDECIDED = 2;

function labelsWith({ labels, strings }: Store, term: string, everything: boolean): Uint8Array {
  const folded = (text: string) => (everything ? text.toLowerCase() : text);
  // Only a term with a space or a star can match across the category, the name and the `name` argument.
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

  const found = labels.search(strings.containing(term, everything), (places) => {
    if (places.inNameArgument || (everything && places.inOtherArgument)) return 1;
    // A name argument may take the place of a part of the head.
    return canStraddle || (places.inHead && places.hasNameArgument) ? UNDECIDED : Number(places.inHead);
  });
  const { head, nameArgument } = labels;
  for (let label = found.indexOf(UNDECIDED); label > 0 && label < found.length; label++) {
    if (found[label] !== UNDECIDED) continue;
    const { bare, beforeArgument, rests } = headMatch(head[label]);
    const argument = nameArgument[label];
    found[label] = Number(argument === 0 ? bare : beforeArgument || anyStarts(strings, argument, rests, everything));
  }
  return found;
}

const anyStarts = (strings: StringPool, id: StringId, prefixes: Buffer[], anyCase: boolean): boolean =>
  prefixes.some((prefix) => strings.startsWith(id, prefix, anyCase));
