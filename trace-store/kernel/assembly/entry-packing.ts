// The bytes of one entry of a block, and the only code that knows them.
//
//   [ lengths | span | elapsed ticks | bytes | count | freed ]
//        1      1-4       0-2           0-3     0-3     0-3     bytes
//
// The four figures are the lanes of one vector, without their high zeros. A figure's length has its low bit in the low
// half of `lengths`, and its high bit in the high half. So one shuffle packs or unpacks all four, without a branch.
// The span's two low bits say how many more bytes it has. An entry with a larger figure is WIDE and five varints.
import { varintLength, varintValue, writeVarint } from './varint';

const WIDE: u32 = 255;
/** Keeps a figure within an 8-byte varint, and exact as a double. */
const MAX_FIGURE: u64 = ((<u64>1) << 53) - 1;
export const SHORTEST_ENTRY: u32 = 2;

/** Those of the elapsed ticks, of the bytes and of the count, in `lengths`. */
const TICKS_BITS: u32 = 0x11;
const BYTES_BITS: u32 = 0x22;
const COUNT_BITS: u32 = 0x44;

/** By `lengths`: a shuffle each way, and the length of an entry whose span takes one byte. */
const PACK = memory.data(256 * 16, 16);
const UNPACK = memory.data(256 * 16, 16);
const LEAST_LENGTH = memory.data(256, 16);
/** By `lengths`, without a span and with one: those of the figures that count. */
const COUNTING = memory.data(2 * 256, 16);
/** The highest figure of 0, 1 and 2 bytes, in each lane. */
const HIGHEST = memory.data(3 * 16, 16);
/** What no short entry has: its ticks take two bytes at most, so its `lengths` are never WIDE. */
const LONG_BITS = memory.data<u32>([0xffff0000, 0xff000000, 0xff000000, 0xff000000], 16);

function writeTables(): void {
  memory.fill(UNPACK, 255, 256 * 16);
  for (let lengths: u32 = 0; lengths < WIDE; lengths++) {
    let packed: u32 = 0;
    for (let lane: u32 = 0; lane < 4; lane++) {
      const length = ((lengths >> lane) & 1) + ((lengths >> (lane + 3)) & 2);
      for (let byte = lane * 4; byte < lane * 4 + length; byte++, packed++) {
        store<u8>(lengths * 16 + packed, byte, PACK);
        store<u8>(lengths * 16 + byte, packed, UNPACK);
      }
    }
    store<u8>(lengths, SHORTEST_ENTRY + packed, LEAST_LENGTH);
    store<u8>(lengths, lengths & TICKS_BITS, COUNTING);
    store<u8>(lengths, lengths & BYTES_BITS ? lengths : lengths & ~COUNT_BITS, COUNTING + 256);
  }
  for (let bytes: u32 = 0; bytes < 3; bytes++) v128.store(bytes * 16, i32x4.splat((1 << (bytes * 8)) - 1), HIGHEST);
}
writeTables();

/** Whether an entry can have these figures without being wide. */
export function areShort(figures: v128): bool {
  return !v128.any_true(v128.and(figures, v128.load(LONG_BITS)));
}

/** Of short figures; 0 if none counts. Heap figures count only for a span, and the count only with bytes. */
export function lengthsOf(figures: v128, hasSpan: u32): u32 {
  const twoOrMore = i32x4.gt_s(figures, v128.load(HIGHEST, 16));
  const odd = v128.xor(i32x4.gt_s(figures, v128.load(HIGHEST)), i32x4.gt_s(figures, v128.load(HIGHEST, 32)));
  const lengths = i32x4.bitmask(v128.xor(odd, twoOrMore)) | (i32x4.bitmask(twoOrMore) << 4);
  return load<u8>(lengths + (hasSpan << 8), COUNTING);
}

/** Returns the entry's length. It may write 21 bytes. */
export function pack(to: usize, spanField: u32, lengths: u32, figures: v128): u32 {
  const moreBytes = (33 - clz(spanField)) >> 3;
  store<u8>(to, lengths);
  store<u32>(to, (spanField << 2) | moreBytes, 1);
  v128.store(to + moreBytes, i8x16.swizzle(figures, v128.load(lengths << 4, PACK)), 2);
  return <u32>load<u8>(lengths, LEAST_LENGTH) + moreBytes;
}

/** Returns the entry's length. */
export function packWide(to: usize, spanField: u32, elapsed: u64, bytes: u64, count: u64, freed: u64): u32 {
  store<u8>(to, WIDE);
  let at = writeVarint(writeVarint(to + 1, spanField), elapsed);
  at = writeVarint(at, min(bytes, MAX_FIGURE));
  return <u32>(writeVarint(writeVarint(at, min(count, MAX_FIGURE)), min(freed, MAX_FIGURE)) - to);
}

export function isWide(entry: usize): bool {
  return load<u8>(entry) === WIDE;
}

/** Writes a wide entry's span field and its four figures to `out`, at 8 bytes each. Returns where the entry ends. */
export function unpackWide(entry: usize, out: usize): usize {
  let at = entry + 1;
  for (let field: usize = 0; field < 40; field += 8) {
    store<u64>(out + field, varintValue(load<u64>(at)));
    at += varintLength(load<u64>(at));
  }
  return at;
}

// These three are for an entry that is not wide.
export function spanFieldIn(entry: usize): u32 {
  const word = load<u32>(entry, 1);
  return (word & (u32.MAX_VALUE >> ((~word & 3) << 3))) >> 2;
}

export function figuresIn(entry: usize): v128 {
  const packed = v128.load(entry + (load<u32>(entry, 1) & 3), 2);
  return i8x16.swizzle(packed, v128.load((<u32>load<u8>(entry)) << 4, UNPACK));
}

export function endOf(entry: usize): usize {
  return entry + (load<u32>(entry, 1) & 3) + <u32>load<u8>(<u32>load<u8>(entry), LEAST_LENGTH);
}
