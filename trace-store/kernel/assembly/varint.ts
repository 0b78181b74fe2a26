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

/** As `varintValue`, for at most 4 bytes. */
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
  const groups = v128.andnot(words, v128.load(HIGH_BITS));
  const halves = i16x8.sub(groups, i16x8.shr_u(v128.and(groups, v128.load(ODD_GROUPS)), 1));
  return i32x4.dot_i16x8_s(halves, v128.load(HALF_WEIGHTS));
}

// A quad is four varints in a row, of at most 4 bytes each and 12 in all. Where they end says how to gather them, so a
// table gives a quad's code: the offset of its shuffle, plus its length. 0 stands for no quad, and gathers zeros.
const QUAD_BYTES: u32 = 12;
const QUAD_CODES = memory.data(2 << QUAD_BYTES, 16);
const QUAD_SHUFFLES = memory.data(257 * 16, 16);

function writeQuadTables(): void {
  memory.fill(QUAD_SHUFFLES, 255, 257 * 16);
  for (let lengths: u32 = 0; lengths < 256; lengths++) {
    const shuffle = (lengths + 1) * 16;
    let ends: u32 = 0;
    let length: u32 = 0;
    for (let lane: u32 = 0; lane < 4; lane++) {
      for (let byte: u32 = 0; byte <= ((lengths >> (lane * 2)) & 3); byte++)
        store<u8>(shuffle + lane * 4 + byte, length++, QUAD_SHUFFLES);
      ends |= 1 << (length - 1);
    }
    for (; ends < 1 << QUAD_BYTES; ends += 1 << length) store<u16>(ends << 1, shuffle + length, QUAD_CODES);
  }
}
writeQuadTables();

/** `ends` are `varintEnds` from the quad's first byte on. */
export function quadCode(ends: u32): u32 {
  return load<u16>((ends & ((1 << QUAD_BYTES) - 1)) << 1, QUAD_CODES);
}

export function quadLength(code: u32): u32 {
  return code & 15;
}

export function quadValues(bytes: v128, code: u32): v128 {
  return joinGroups(i8x16.swizzle(bytes, v128.load(code & ~15, QUAD_SHUFFLES)));
}

/** A bit for each of the 32 bytes from `at` that ends a varint. */
export function varintEnds(at: usize): u32 {
  return ~(i8x16.bitmask(v128.load(at)) | (i8x16.bitmask(v128.load(at, 16)) << 16));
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
