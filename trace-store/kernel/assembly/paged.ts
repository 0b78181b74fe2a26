// An array that grows without moving. layout.ts draws it.

import { outOfMemory } from './host';
import { PAGE_BITS, PAGE_MASK } from './layout';
import { allocate } from './memory';

export const MAX_RECORDS: u32 = 1 << 28;
export const DIRECTORY_BYTES: i32 = (MAX_RECORDS >> PAGE_BITS) * 4;

export function hasRecord(directory: usize, index: u32): bool {
  return load<u32>(directory + ((index >> PAGE_BITS) << 2)) !== 0;
}

export function recordAt(directory: usize, index: u32, recordBytes: u32): usize {
  return load<u32>(directory + ((index >> PAGE_BITS) << 2)) + (index & PAGE_MASK) * recordBytes;
}

/** As `recordAt`, for a record whose page may not be there yet. */
export function newRecordAt(directory: usize, index: u32, recordBytes: u32): usize {
  if (index >= MAX_RECORDS) outOfMemory();
  if (!hasRecord(directory, index)) {
    store<u32>(directory + ((index >> PAGE_BITS) << 2), allocate(recordBytes << PAGE_BITS));
  }
  return recordAt(directory, index, recordBytes);
}
