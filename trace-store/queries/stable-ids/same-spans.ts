// Finds the spans and groups of one reading of a trace in a later one, by what they say and when they start.

import { ORPHANAGE_SPAN, ROOT_SPAN } from '../../store/records/spans.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import type { Store } from '../../store/store.ts';
import { GONE } from './renumbering.ts';

const mix = (hash: number, value: number): number => {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return product ^ (product >>> 15);
};

/** By group of `before`: the group of that name in `after`. */
export function sameGroups(before: Store, after: Store): Int32Array {
  const nameOf = ({ labels }: Store, group: number) => JSON.stringify(labels.groupName(group));
  const byName = new Map<string, number>();
  for (let group = 1; group < after.labels.groupCount; group++) byName.set(nameOf(after, group), group);
  return new Int32Array(before.labels.groupCount).map((_, group) =>
    group === 0 ? 0 : (byName.get(nameOf(before, group)) ?? GONE),
  );
}

/** By label: a hash of its text, which unlike its number is the same in every store. */
function labelHashes({ labels, strings, kernel }: Store): Int32Array {
  const ofString = new Int32Array(kernel.call.stringCount());
  for (let id = 1; id < ofString.length; id++) {
    const text = strings.text(id);
    let hash = 1;
    for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
    ofString[id] = hash;
  }
  const hashes = new Int32Array(labels.count);
  for (let label = 1; label < hashes.length; label++) {
    hashes[label] = mix(
      mix(hashes[labels.previous(label)] + 1, ofString[labels.key(label)]),
      ofString[labels.value(label)],
    );
  }
  return hashes;
}

/** Two properties of a span, such as its start and its text, that should be equal in both readings. */
type Traits = [where: (position: number) => number, what: (position: number) => number];

/** Pairs the spans that have no partner yet and have equal traits, in tree order. */
function pair(partners: Int32Array, taken: Uint8Array, [whereWas, whatWas]: Traits, [where, what]: Traits): void {
  if (!partners.includes(GONE)) return;
  const mask = 2 ** Math.ceil(Math.log2(taken.length)) - 1;
  const bucketOf = (place: number, text: number) => mix(mix(text, place / 2 ** 32), place) & mask;
  // A hash table with a linked list in each bucket. `ROOT` marks the end of a list.
  const first = new Int32Array(mask + 1);
  const next = new Int32Array(taken.length);
  for (let at = taken.length - 1; at > ROOT; at--) {
    if (taken[at]) continue;
    const bucket = bucketOf(where(at), what(at));
    next[at] = first[bucket];
    first[bucket] = at;
  }
  for (let old = ROOT + 1; old < partners.length; old++) {
    if (partners[old] !== GONE) continue;
    const place = whereWas(old);
    const text = whatWas(old);
    const bucket = bucketOf(place, text);
    for (let at = first[bucket], previous = ROOT; at !== ROOT; previous = at, at = next[at]) {
      if (where(at) !== place || what(at) !== text) continue;
      if (previous === ROOT) first[bucket] = next[at];
      else next[previous] = next[at];
      partners[old] = at;
      taken[at] = 1;
      break;
    }
  }
}

/** By span index of `before`: the same span's index in `after`, whose times are `shiftUs` later. */
export function sameSpans(before: Snapshot, after: Snapshot, groups: Int32Array, shiftUs: number): Int32Array {
  const partners = new Int32Array(before.tree.size).fill(GONE);
  const taken = new Uint8Array(after.tree.size);
  partners[ROOT] = ROOT;
  if (after.orphanage < taken.length) taken[after.orphanage] = 1;
  if (before.orphanage < partners.length) partners[before.orphanage] = ROOT;

  const [oldHashes, hashes] = [labelHashes(before.store), labelHashes(after.store)];
  const shift = Math.round(shiftUs * after.ticksPerUs);
  const scale = after.ticksPerUs / before.ticksPerUs;
  const oldStart = (at: number) => Math.round(before.startTick(at) * scale) + shift;
  const start = (at: number) => after.startTick(at);
  const oldText = (at: number) => oldHashes[before.tree.label[at]];
  const text = (at: number) => hashes[after.tree.label[at]];
  pair(partners, taken, [oldStart, oldText], [start, text]);
  // A span may have gained arguments, or had only a guess for its start.
  pair(partners, taken, [oldStart, (at) => groups[before.group(at)]], [start, (at) => after.group(at)]);
  pair(partners, taken, [(at) => partners[before.tree.parent[at]], oldText], [(at) => after.tree.parent[at], text]);

  const spans = new Int32Array(before.store.spans.count).fill(GONE);
  for (let at = ROOT + 1; at < partners.length; at++) {
    if (partners[at] !== GONE) spans[before.tree.span[at]] = after.tree.span[partners[at]];
  }
  spans[ROOT_SPAN] = ROOT_SPAN;
  spans[ORPHANAGE_SPAN] = ORPHANAGE_SPAN;
  return spans;
}
