// The bytes of one entry of a block, and the only code that knows them.
//
//   [ lengths | span | elapsed ticks | bytes | count | freed ]
//        1      1-4       0-3           0-3     0-2     0-3     bytes
//
// A figure has seven bits a byte, and the eighth means nothing, so Turbopack's varints can be copied as they are. Its
// length has its low bit in the low half of `lengths`, and its high bit in the high half. The four figures are the lanes
// of one vector, which one shuffle packs or unpacks without a branch. The span's two low bits say how many more bytes it
// has. An entry with a larger figure is WIDE and five varints.
import { joinGroups, varintLength, varintValue, writeVarint } from './varint';

const WIDE: u32 = 255;
/** Keeps a figure within an 8-byte varint, and exact as a double. */
const MAX_FIGURE: u64 = ((<u64>1) << 53) - 1;
export const LONGEST_SHORT_ENTRY: u32 = 16;

/** By `lengths`: a shuffle each way, and the length of an entry whose span takes one byte. */
const PACK = memory.data(256 * 16, 16);
const UNPACK = memory.data(256 * 16, 16);
const LEAST_LENGTH = memory.data(256, 16);
/** The highest figure of 0, 1 and 2 bytes, in each lane. */
const HIGHEST = memory.data(3 * 16, 16);
/** The bits that must be 0 in a short entry's figures. The count has two bytes at most, so `lengths` is never WIDE. */
const LONG_BITS = memory.data<u32>([0xff000000, 0xff000000, 0xffff0000, 0xff000000], 16);

/**
 * Turbopack's heap figures are four varints, of which a short entry takes three. The high bits of their first 12 bytes
 * index a table of heap codes:   [ bytes in the file: 4 bits | bytes taken: 4 bits | lengths: 8 bits ]
 */
const HEAP_BYTES: u32 = 12;
const HEAP_CODES = memory.data(2 << HEAP_BYTES, 16);

function lengthBits(length: u32, lane: u32): u32 {
  return ((length & 1) | ((length & 2) << 3)) << lane;
}

function writeHeapCodes(): void {
  for (let kind: u32 = 0; kind < 3 * 2 * 3 * 3; kind++) {
    let lengths: u32 = 0;
    let highBits: u32 = 0;
    let taken: u32 = 0;
    let inFile: u32 = 0;
    for (let lane: u32 = 1, rest = kind; lane <= 4; lane++) {
      const longest: u32 = lane === 2 ? 2 : 3;
      const length = (rest % longest) + 1;
      rest /= longest;
      highBits |= ((1 << (length - 1)) - 1) << inFile;
      taken = inFile;
      inFile += length;
      if (lane < 4) lengths |= lengthBits(length, lane);
    }
    for (; highBits < 1 << HEAP_BYTES; highBits += 1 << inFile)
      store<u16>(highBits << 1, (inFile << 12) | (taken << 8) | lengths, HEAP_CODES);
  }
}
writeHeapCodes();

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
    store<u8>(lengths, 2 + packed, LEAST_LENGTH);
  }
  for (let bytes: u32 = 0; bytes < 3; bytes++) v128.store(bytes * 16, i32x4.splat((1 << (bytes * 8)) - 1), HIGHEST);
}
writeTables();

/** Whether an entry can have these figures, split into groups, without being wide. */
export function areShort(figures: v128): bool {
  return !v128.any_true(v128.and(figures, v128.load(LONG_BITS)));
}

/** Returns where the figures go. */
function packHead(to: usize, lengths: u32, spanField: u32): usize {
  const moreBytes = (33 - clz(spanField)) >> 3;
  store<u8>(to, lengths);
  store<u32>(to, (spanField << 2) | moreBytes, 1);
  return to + moreBytes + 2;
}

/** For short figures. Returns where the entry ends, and may write 16 bytes beyond. */
export function pack(to: usize, spanField: u32, figures: v128): usize {
  const twoOrMore = i32x4.gt_s(figures, v128.load(HIGHEST, 16));
  const odd = v128.xor(i32x4.gt_s(figures, v128.load(HIGHEST)), i32x4.gt_s(figures, v128.load(HIGHEST, 32)));
  const lengths = i32x4.bitmask(v128.xor(odd, twoOrMore)) | (i32x4.bitmask(twoOrMore) << 4);
  const at = packHead(to, lengths, spanField);
  v128.store(at, i8x16.swizzle(figures, v128.load(lengths << 4, PACK)));
  return at + <u32>load<u8>(lengths, LEAST_LENGTH) - 2;
}

/** The heap code for the figures in a Turbopack row, or 0 if they are too large for a short entry. */
export function heapCodeOf(varints: v128): u32 {
  return load<u16>((i8x16.bitmask(varints) & ((1 << HEAP_BYTES) - 1)) << 1, HEAP_CODES);
}

export function heapBytesInFile(code: u32): u32 {
  return code >> 12;
}

/** As `pack`, for ticks of at most two groups and the heap figures of a Turbopack row. With the code 0 there are none. */
export function packCopying(to: usize, spanField: u32, elapsed: u32, heapCode: u32, varints: v128): usize {
  const isLong = (elapsed + 0x3f80) >> 14;
  const at = packHead(to, heapCode + 1 + isLong * 15, spanField);
  store<u16>(at, elapsed + (elapsed & ~127));
  v128.store(at + isLong, varints, 1);
  return at + isLong + ((heapCode >> 8) & 15) + 1;
}

/** Returns where the entry ends. */
export function packWide(to: usize, spanField: u32, elapsed: u64, bytes: u64, count: u64, freed: u64): usize {
  store<u8>(to, WIDE);
  let at = writeVarint(writeVarint(to + 1, spanField), elapsed);
  at = writeVarint(at, min(bytes, MAX_FIGURE));
  return writeVarint(writeVarint(at, min(count, MAX_FIGURE)), min(freed, MAX_FIGURE));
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
  return joinGroups(i8x16.swizzle(packed, v128.load((<u32>load<u8>(entry)) << 4, UNPACK)));
}

export function endOf(entry: usize): usize {
  return entry + (load<u32>(entry, 1) & 3) + <u32>load<u8>(<u32>load<u8>(entry), LEAST_LENGTH);
}
