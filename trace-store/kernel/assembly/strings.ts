// Every distinct string once, as its UTF-8 bytes behind a 32-bit length. Ids count from 1.
import { hashSeed, mix, newHashTable } from './hash-table';
import { EMPTY_STRING } from './layout';
import { allocate } from './memory';
import { DIRECTORY_BYTES, newRecordAt, recordAt } from './paged';

const ARENA_BYTES: u32 = 1 << 20;
const ADDRESSES = memory.data(DIRECTORY_BYTES, 16);
const DIGITS = memory.data(48, 16);

const table = newHashTable();
let count: u32 = 1;
let arena: usize = 0;
let arenaEnd: usize = 0;

export function stringCount(): u32 {
  return count;
}

export function stringAddress(id: u32): usize {
  return load<u32>(recordAt(ADDRESSES, id, 4));
}

/** From now on `id` has the text of `replacement`. Its old text gets a new id if it is interned again. */
export function replaceString(id: u32, replacement: u32): void {
  store<u32>(recordAt(ADDRESSES, id, 4), stringAddress(replacement));
}

/** The first `bytes` (0 to 7) of a word. */
function head(word: u64, bytes: u32): u64 {
  return word & (((<u64>1) << (bytes << 3)) - 1);
}

export function sameBytes(a: usize, b: usize, length: u32): bool {
  let at: u32 = 0;
  for (; at + 16 < length; at += 16) {
    if (v128.any_true(v128.xor(v128.load(a + at), v128.load(b + at)))) return false;
  }
  const differing = ~i8x16.bitmask(i8x16.eq(v128.load(a + at), v128.load(b + at)));
  return <u32>ctz(differing) >= length - at;
}

function stringEquals(id: u32, bytes: usize, length: u32): bool {
  const stored = stringAddress(id);
  return load<u32>(stored) === length && sameBytes(stored + 4, bytes, length);
}

function add(bytes: usize, length: u32): u32 {
  if (length + 4 > <u32>(arenaEnd - arena)) {
    const size = max(ARENA_BYTES, length + 4);
    arena = allocate(size);
    arenaEnd = arena + size;
  }
  store<u32>(newRecordAt(ADDRESSES, count, 4), arena);
  store<u32>(arena, length);
  memory.copy(arena + 4, bytes, length);
  arena += length + 4;
  return count++;
}

export function hashOfString(bytes: usize, length: u32): u32 {
  let wide = hashSeed + length;
  let at: u32 = 0;
  for (; at + 8 <= length; at += 8) wide = mix(wide, load<u64>(bytes + at));
  return <u32>mix(wide, head(load<u64>(bytes + at), length - at));
}

export function internString(bytes: usize, length: u32): u32 {
  return internHashed(bytes, length, hashOfString(bytes, length));
}

/** A string that waits to be interned with others. */
@unmanaged
export class WaitingString {
  bytes: usize;
  length: u32;
  hash: u32;
  /** Valid only after `internTogether`. */
  id: u32;
}

/** Receives reads that are made only to load memory into the processor's cache, so that they are not optimised away. */
const TOUCHED = memory.data(4, 4);

/**
 * Among millions of strings, finding one waits for memory three times: for its slot, its address and its bytes. Each
 * step is first taken for all of them in a short loop, where the waits overlap.
 */
export function internTogether(first: usize, end: usize): void {
  const step = offsetof<WaitingString>();
  for (let at = first; at < end; at += step) {
    const string = changetype<WaitingString>(at);
    const slot = table.slot(string.hash);
    string.id = select<u32>(load<u32>(slot, 4), EMPTY_STRING, load<u32>(slot) === string.hash);
  }
  for (let at = first; at < end; at += step) {
    store<u32>(TOUCHED, load<u32>(stringAddress(changetype<WaitingString>(at).id)));
  }
  for (let at = first; at < end; at += step) {
    const string = changetype<WaitingString>(at);
    string.id = internHashed(string.bytes, string.length, string.hash);
  }
}

function internHashed(bytes: usize, length: u32, hash: u32): u32 {
  let probe = hash;
  let slot = table.slot(probe);
  for (let id = load<u32>(slot, 4); id; id = load<u32>(slot, 4)) {
    if (load<u32>(slot) === hash && stringEquals(id, bytes, length)) return id;
    slot = table.slot(++probe);
  }
  const id = add(bytes, length);
  table.fill(slot, hash, id);
  return id;
}

/** A cache of short strings. Each entry has the string's bytes, its length in the 16th byte, and then its id. */
const RECENT_BITS: u64 = 9;
const RECENT = memory.data(32 << (<u32>RECENT_BITS), 32);
const LONGEST_RECENT: u32 = 15;
const FIRST_BYTES = memory.data<i64>([-1, -1, 0, 0], 32);

/** For a string that is likely to be one of a few short ones, such as a key. */
export function internRecent(bytes: usize, length: u32): u32 {
  if (length > LONGEST_RECENT) return internString(bytes, length);
  const low = load<u64>(bytes) & load<u64>(FIRST_BYTES + 16 - length);
  const high = (load<u64>(bytes, 8) & load<u64>(FIRST_BYTES + 24 - length)) | ((<u64>(length + 1)) << 56);
  const at = RECENT + ((<u32>(((low + rotl<u64>(high, 29)) * 0x9e3779b97f4a7c15) >> (64 - RECENT_BITS))) << 5);
  if ((load<u64>(at) ^ low) | (load<u64>(at, 8) ^ high)) {
    store<u32>(at, internString(bytes, length), 16);
    store<u64>(at, low);
    store<u64>(at, high, 8);
  }
  return load<u32>(at, 16);
}

export function internInteger(magnitude: u64, negative: bool): u32 {
  const end = DIGITS + 24;
  let at = end;
  let rest = magnitude;
  do {
    store<u8>(--at, 48 + <u8>(rest % 10));
    rest /= 10;
  } while (rest);
  if (negative) store<u8>(--at, 45);
  return internString(at, <u32>(end - at));
}
