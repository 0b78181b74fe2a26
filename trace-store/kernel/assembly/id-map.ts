// From the 64-bit ids of a file to our own numbers. Ids that count up index an array; any other is hashed.
import { hashSeed, mix, newHashTable } from './hash-table';
import { allocate } from './memory';
import { DIRECTORY_BYTES, hasRecord, MAX_RECORDS, newRecordAt, recordAt } from './paged';

/** Ids this far beyond the count of ids seen still index the array. It limits what a file can make us allocate. */
const DENSE_LEAD: u64 = 1 << 22;

@unmanaged
class SparseEntry {
  id: u64;
  value: u32;
}

const SPARSE = memory.data(DIRECTORY_BYTES, 16);
const sparseTable = newHashTable();
let sparseCount: u32 = 1;

@unmanaged
export class IdMap {
  added: u32;
  hashed: u32;

  /** The array's directory follows. */
  get dense(): usize {
    return changetype<usize>(this) + offsetof<IdMap>();
  }

  /** The value of an id that indexes the array; 0 for any other. */
  peek(id: u32): u32 {
    return hasRecord(this.dense, id) ? load<u32>(recordAt(this.dense, id, 4)) : 0;
  }

  /** The address of the id's value, which is 0 for a new id. */
  place(id: u64): usize {
    if (id < MAX_RECORDS && hasRecord(this.dense, <u32>id)) {
      const place = recordAt(this.dense, <u32>id, 4);
      if (load<u32>(place)) return place;
      if (!this.hashed) {
        this.added++;
        return place;
      }
    }
    return this.placeSlowly(id);
  }

  placeSlowly(id: u64): usize {
    const isDense = id < min<u64>(MAX_RECORDS, <u64>this.added * 4 + DENSE_LEAD);
    // The map's address keeps its ids apart from another map's in the table that they share.
    const hash = <u32>mix(mix(hashSeed, id), 0) + <u32>this.dense;
    let probe = hash;
    let slot = sparseTable.slot(probe);
    for (let index = load<u32>(slot, 4); index; index = load<u32>(slot, 4)) {
      const entry = recordAt(SPARSE, index, offsetof<SparseEntry>());
      if (load<u32>(slot) === hash && changetype<SparseEntry>(entry).id === id) return entry + 8;
      slot = sparseTable.slot(++probe);
    }
    this.added++;
    if (isDense) return newRecordAt(this.dense, <u32>id, 4);
    const entry = newRecordAt(SPARSE, sparseCount, offsetof<SparseEntry>());
    changetype<SparseEntry>(entry).id = id;
    this.hashed++;
    sparseTable.fill(slot, hash, sparseCount++);
    return entry + 8;
  }
}

export function newIdMap(): IdMap {
  return changetype<IdMap>(allocate(offsetof<IdMap>() + DIRECTORY_BYTES));
}
