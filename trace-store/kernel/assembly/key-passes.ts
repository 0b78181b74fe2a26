// The loops that give each position of a workspace a key: its group, say. ../../store/snapshot/keys.ts drives them, a
// piece at a time. `keys` is whole; `labels` and `parents` are copies of the tree's, from the position `from` on.
import { int, setInt } from './arrays';

/** `table` has the keys of `labelCount` labels from `firstLabel` on. */
export function lookUpKeys(
  from: u32,
  to: u32,
  keys: usize,
  labels: usize,
  table: usize,
  firstLabel: u32,
  labelCount: u32,
): void {
  for (let at = from; at < to; at++) {
    const index = <u32>int(labels, at - from) - firstLabel;
    if (index < labelCount) setInt(keys, at, int(table, index));
  }
}

/** A key is odd or 0. In place of 0 comes the parent's, made even. A branch would often be mispredicted. */
export function inheritKeys(from: u32, to: u32, keys: usize, parents: usize): void {
  for (let at = from; at < to; at++) {
    const own = int(keys, at);
    setInt(keys, at, own | (int(keys, int(parents, at - from)) & ~1 & ((own & 1) - 1)));
  }
}

/** The slot of a group below a node of an aggregated tree (../../queries/trees/grouping.ts). */
@unmanaged
class KnownSlot {
  node: i32;
  group: i32;
  slot: i32;
}

const KNOWN_BITS: u32 = 13;
const KNOWN_BYTES: u32 = 16;
const KNOWN = memory.data(KNOWN_BYTES << KNOWN_BITS, 64);

function knownSlot(node: i32, group: i32): KnownSlot {
  const hash = <u32>(node * <i32>0x85ebca6b + group * <i32>0x9e3779b1);
  return changetype<KnownSlot>(KNOWN + (hash >> (32 - KNOWN_BITS)) * KNOWN_BYTES);
}

export function forgetSlots(): void {
  memory.fill(KNOWN, 255, KNOWN_BYTES << KNOWN_BITS);
}

/** Caches a slot. A later one with the same hash replaces it. */
export function learnSlot(node: i32, group: i32, slot: i32): void {
  const known = knownSlot(node, group);
  known.node = node;
  known.group = group;
  known.slot = slot;
}

/** Turns each key from a group into a slot. Returns the first position whose slot it has not learnt, or `to`. */
export function findSlots(from: u32, to: u32, keys: usize, parents: usize): u32 {
  for (let at = from; at < to; at++) {
    const node = int(keys, int(parents, at - from)) >> 1;
    const known = knownSlot(node, int(keys, at));
    if (known.node !== node) return at;
    if (known.group !== int(keys, at)) return at;
    setInt(keys, at, known.slot);
  }
  return to;
}
