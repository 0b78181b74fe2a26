// A label is all the text of a span in one number: a chain of cells, shared by every span that says the same.
// The first cell (previous 0) is a category and a name; each later one is an argument. A cell's id is above its
// previous cell's, so one pass in id order can derive anything about every label. Ids count from 1.
import { hashSeed, mix, newHashTable } from './hash-table';
import { newGrowable } from './memory';
import { DIRECTORY_BYTES, newRecordAt, recordAt } from './paged';

@unmanaged
export class Cell {
  previous: u32;
  key: u32;
  value: u32;
  /** Most cells are followed by one cell or none, so the first to follow is kept here and not in the table. */
  firstFollower: u32;
}

const CELLS = memory.data(DIRECTORY_BYTES, 16);
/**
 * Most values, such as a module's path, are in a few cells, all made at about the same time. Those are found through
 * a short list from the string, which is still in the processor's cache when a slot of the table would not be.
 */
const LISTED_PER_VALUE = 24;
/** In place of the list of a value that has more cells: they are all in the table. */
const IN_TABLE: u32 = u32.MAX_VALUE;
const FIRST_WITH_VALUE = memory.data(DIRECTORY_BYTES, 16);
const NEXT_WITH_VALUE = memory.data(DIRECTORY_BYTES, 16);
const table = newHashTable();
const reversed = newGrowable();
let count: u32 = 1;

export function labelCount(): u32 {
  return count;
}

export function labelDirectory(): usize {
  return CELLS;
}

export function cellOf(label: u32): Cell {
  return changetype<Cell>(recordAt(CELLS, label, offsetof<Cell>()));
}

function addCell(previous: u32, key: u32, value: u32): u32 {
  const cell = changetype<Cell>(newRecordAt(CELLS, count, offsetof<Cell>()));
  cell.previous = previous;
  cell.key = key;
  cell.value = value;
  return count++;
}

export function extendLabel(previous: u32, key: u32, value: u32): u32 {
  if (previous) {
    const before = cellOf(previous);
    if (!before.firstFollower) before.firstFollower = addCell(previous, key, value);
    const first = cellOf(before.firstFollower);
    if (first.key === key && first.value === value) return before.firstFollower;
  }
  const list = newRecordAt(FIRST_WITH_VALUE, value, 4);
  const latest = load<u32>(list);
  if (latest === IN_TABLE) return findOrAdd(previous, key, value, 0);
  let listed = 0;
  for (let label = latest; label; label = nextWithValue(label), listed++) {
    if (cellOf(label).previous === previous && cellOf(label).key === key) return label;
  }
  const added = addCell(previous, key, value);
  store<u32>(newRecordAt(NEXT_WITH_VALUE, added, 4), latest);
  store<u32>(list, listed < LISTED_PER_VALUE ? added : IN_TABLE);
  for (let label = added; label && listed === LISTED_PER_VALUE; label = nextWithValue(label)) {
    findOrAdd(cellOf(label).previous, cellOf(label).key, value, label);
  }
  return added;
}

function nextWithValue(label: u32): u32 {
  return load<u32>(recordAt(NEXT_WITH_VALUE, label, 4));
}

/** `existing` is the cell to add, or 0 to make one. */
function findOrAdd(previous: u32, key: u32, value: u32, existing: u32): u32 {
  const hash = <u32>mix(mix(hashSeed, ((<u64>previous) << 32) | key), value);
  let probe = hash;
  let slot = table.slot(probe);
  for (let label = load<u32>(slot, 4); label; label = load<u32>(slot, 4)) {
    if (load<u32>(slot) === hash) {
      const cell = cellOf(label);
      if (cell.previous === previous && cell.key === key && cell.value === value) return label;
    }
    slot = table.slot(++probe);
  }
  const label = existing ? existing : addCell(previous, key, value);
  table.fill(slot, hash, label);
  return label;
}

/** `label` with the cells of `tail` after its own. */
export function joinLabels(label: u32, tail: u32): u32 {
  let used: usize = 0;
  for (let at = tail; at; at = cellOf(at).previous) {
    store<u32>(reversed.reserve(used + 4, used) + used, at);
    used += 4;
  }
  let joined = label;
  for (; used; used -= 4) {
    const cell = cellOf(load<u32>(reversed.at + used - 4));
    joined = extendLabel(joined, cell.key, cell.value);
  }
  return joined;
}
