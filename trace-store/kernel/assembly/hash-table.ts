// Open addressing from a 32-bit hash to an id. A slot is the hash, then the id; id 0 means empty.
// The caller probes, since only it can tell whether an id is the one that it wants.
import { allocate, release } from './memory';

const FIRST_SIZE: u32 = 4096;

/** Chosen at random for each kernel, so that no file can be made to collide. */
export let hashSeed: u64 = 0;
export function seedHashes(seed: f64): void {
  hashSeed = reinterpret<u64>(seed);
}

export function mix(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * 0x9e3779b97f4a7c15;
  return product ^ (product >> 32);
}

@unmanaged
export class HashTable {
  slots: usize;
  mask: u32;
  used: u32;

  slot(probe: u32): usize {
    return this.slots + ((probe & this.mask) << 3);
  }

  fill(slot: usize, hash: u32, id: u32): void {
    store<u32>(slot, hash);
    store<u32>(slot, id, 4);
    if (++this.used > this.mask - (this.mask >> 2)) this.grow();
  }

  grow(): void {
    const old = this.slots;
    const oldBytes = (this.mask + 1) << 3;
    this.slots = allocate(<u64>oldBytes * 2);
    this.mask = this.mask * 2 + 1;
    for (let from = old; from < old + oldBytes; from += 8) {
      if (!load<u32>(from, 4)) continue;
      let probe = load<u32>(from);
      while (load<u32>(this.slot(probe), 4)) probe++;
      store<u64>(this.slot(probe), load<u64>(from));
    }
    release(old, oldBytes);
  }
}

export function newHashTable(): HashTable {
  const table = changetype<HashTable>(allocate(offsetof<HashTable>()));
  table.slots = allocate(FIRST_SIZE << 3);
  table.mask = FIRST_SIZE - 1;
  return table;
}
