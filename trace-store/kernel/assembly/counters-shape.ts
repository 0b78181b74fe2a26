// A fast way to read a thread's AllocationCounters rows. Time and the counters rise slowly, so for thousands of rows
// each varint keeps its length and only its low four bytes change. We call that the rows' shape. While it holds, one
// comparison checks a whole row, and one shuffle extracts the low bytes of its four fields.
import { onlyGroups, varintLength, varintValue } from './varint';

export const LOW_BITS: u64 = 28;
const LONGEST_ROW: u32 = 32;

/** The first 96 bytes are three tables with a byte for each byte of the row. */
const PATTERN: usize = 0;
const FIXED_BITS: usize = 32;
/** For each half of the row: the byte that goes to each place of the four lanes, or 255. */
const GATHER: usize = 64;
const TABLE_BYTES: usize = 96;

@unmanaged
export class ShapeFacts {
  /** The four fields without their low groups. */
  time: u64;
  bytes: u64;
  count: u64;
  freed: u64;
  /** For the first eight bytes of a row: its tag but for the lowest bit, and its time. */
  tagAndTime: u64;
  /** 0 until a shape is learnt. */
  length: u32;
  timeLength: u32;
}

export const SHAPE_BYTES: u32 = <u32>(TABLE_BYTES + offsetof<ShapeFacts>());

export function factsOf(shape: usize): ShapeFacts {
  return changetype<ShapeFacts>(shape + TABLE_BYTES);
}

export function fitsShape(shape: usize, row: usize): bool {
  const first = v128.and(v128.xor(v128.load(row), v128.load(shape, PATTERN)), v128.load(shape, FIXED_BITS));
  const second = v128.and(
    v128.xor(v128.load(row, 16), v128.load(shape, PATTERN + 16)),
    v128.load(shape, FIXED_BITS + 16),
  );
  return !v128.any_true(v128.or(first, second));
}

/** Still in groups. */
export function lowFields(shape: usize, row: usize): v128 {
  const first = i8x16.swizzle(v128.load(row), v128.load(shape, GATHER));
  return onlyGroups(v128.or(first, i8x16.swizzle(v128.load(row, 16), v128.load(shape, GATHER + 16))));
}

/** Takes the shape from a row whose tag and thread are right. Returns false if the row is too long to have one. */
export function learnShape(shape: usize, row: usize): bool {
  const facts = factsOf(shape);
  facts.length = 0;
  memory.copy(shape + PATTERN, row, LONGEST_ROW);
  memory.fill(shape + FIXED_BITS, 0, LONGEST_ROW);
  memory.fill(shape + GATHER, 255, LONGEST_ROW);
  store<u8>(shape, 255, FIXED_BITS);
  let at: u32 = 1;
  // Time, thread, bytes, count, bytes freed, frees.
  for (let field: u32 = 0; field < 6; field++) {
    const word = load<u64>(row + at);
    const length = varintLength(word);
    if (length > 7 || at + length > LONGEST_ROW) return false;
    const lane = field > 0 ? field - 1 : 0;
    const isRead = field !== 1 && field !== 5;
    if (isRead) store<u64>(changetype<usize>(facts) + lane * 8, (varintValue(word) >> LOW_BITS) << LOW_BITS);
    if (field === 0) facts.timeLength = length;
    for (let group: u32 = 0; group < length; group++, at++) {
      const varies = field === 5 || (isRead && group < 4);
      store<u8>(shape + at, varies ? 128 : 255, FIXED_BITS);
      if (varies && isRead) store<u8>(shape + (at & 16) + lane * 4 + group, at & 15, GATHER);
    }
  }
  facts.tagAndTime = (u64.MAX_VALUE >> (56 - (facts.timeLength << 3))) - 1;
  facts.length = at;
  return true;
}
