// Base-128 integers, low group first, without a branch for each byte.

const CONTINUES: u64 = 0x8080808080808080;

/** The bytes (1 to 8) of the varint that `word` starts with; 9 if it is longer. */
export function varintLength(word: u64): u32 {
  return (<u32>ctz(~word & CONTINUES) >> 3) + 1;
}

/** The value of the varint that `word` starts with, if that is at most 8 bytes long. */
export function varintValue(word: u64): u64 {
  const ends = ~word & CONTINUES;
  let value = word & (ends ^ (ends - 1)) & ~CONTINUES;
  value = (value & 0x007f007f007f007f) | ((value & 0x7f007f007f007f00) >> 1);
  value = (value & 0x00003fff00003fff) | ((value & 0x3fff00003fff0000) >> 2);
  return (value & 0xfffffff) | ((value >> 32) << 28);
}

/** A bit for each of the 48 bytes from `at` that ends a varint. */
export function varintEnds(at: usize): u64 {
  const low = i8x16.bitmask(v128.load(at)) | (i8x16.bitmask(v128.load(at, 16)) << 16);
  return (<u64>(<u32>low) | ((<u64>i8x16.bitmask(v128.load(at, 32))) << 32)) ^ 0xffffffffffff;
}

export function zigzag(value: i64): u64 {
  return <u64>((value << 1) ^ (value >> 63));
}

export function unzigzag(value: u64): i64 {
  return <i64>(value >> 1) ^ -(<i64>(value & 1));
}

export function writeVarint(to: usize, value: u64): usize {
  let at = to;
  let rest = value;
  for (; rest > 127; rest >>= 7) store<u8>(at++, <u8>rest | 128);
  store<u8>(at, <u8>rest);
  return at + 1;
}
