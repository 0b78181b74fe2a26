// Base-128 integers, low group first, without a branch for each byte.

export const CONTINUES: u64 = 0x8080808080808080;

/** The bytes (1 to 8) of the varint that `word` starts with; 9 if it is longer. */
export function varintLength(word: u64): u32 {
  return (<u32>ctz(~word & CONTINUES) >> 3) + 1;
}

/** The 7-bit groups of the varint that `word` starts with, each still in its own byte. */
export function varintGroups(word: u64): u64 {
  const ends = ~word & CONTINUES;
  return word & (ends ^ (ends - 1)) & ~CONTINUES;
}

/** Writes such groups as a varint, and returns its end. It overwrites 8 bytes. */
export function writeGroups(to: usize, groups: u64): usize {
  const bitsBeforeLast = (63 - clz(groups | 1)) & 56;
  store<u64>(to, groups | (CONTINUES & (((<u64>1) << bitsBeforeLast) - 1)));
  return to + <usize>(bitsBeforeLast >> 3) + 1;
}

/** The value of the varint that `word` starts with, if that is at most 8 bytes long. */
export function varintValue(word: u64): u64 {
  let value = varintGroups(word);
  value = (value & 0x007f007f007f007f) | ((value & 0x7f007f007f007f00) >> 1);
  value = (value & 0x00003fff00003fff) | ((value & 0x3fff00003fff0000) >> 2);
  return (value & 0xfffffff) | ((value >> 32) << 28);
}

/** Whether `word` starts with a short varint: one of at most 4 bytes. */
export function isShortVarint(word: u32): bool {
  return (~word & 0x80808080) !== 0;
}

export function shortVarintLength(word: u32): u32 {
  return (ctz(~word & 0x80808080) >> 3) + 1;
}

export function shortVarintValue(word: u32): u32 {
  const ends = ~word & 0x80808080;
  const groups = word & (ends ^ (ends - 1)) & 0x7f7f7f7f;
  const halves = groups - ((groups & 0x7f007f00) >> 1);
  return (halves & 0x3fff) | ((halves >> 16) << 14);
}

// Loaded from memory where they are used: V8 would build each vector constant from scalars, every time.
const HIGH_BITS = memory.data<u32>([0x80808080, 0x80808080, 0x80808080, 0x80808080], 16);
const ODD_GROUPS = memory.data<u32>([0x7f007f00, 0x7f007f00, 0x7f007f00, 0x7f007f00], 16);
const HALF_WEIGHTS = memory.data<u16>([1, 16384, 1, 16384, 1, 16384, 1, 16384], 16);

/** Joins the four 7-bit groups in each 32 bits. */
export function joinGroups(words: v128): v128 {
  const groups = onlyGroups(words);
  const halves = i16x8.sub(groups, i16x8.shr_u(v128.and(groups, v128.load(ODD_GROUPS)), 1));
  return i32x4.dot_i16x8_s(halves, v128.load(HALF_WEIGHTS));
}

/** The other way, for values below 2^28. */
export function splitIntoGroups(values: v128): v128 {
  const halves = v128.or(i32x4.shl(i32x4.shr_u(values, 14), 16), i32x4.shr_u(i32x4.shl(values, 18), 18));
  return i16x8.add(halves, i16x8.shl(i16x8.shr_u(halves, 7), 7));
}

export function onlyGroups(words: v128): v128 {
  return v128.andnot(words, v128.load(HIGH_BITS));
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
