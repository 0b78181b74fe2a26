// Snappy's raw format, without the length that leads it: literals, and copies of earlier bytes.

const HASH_BITS = 14;
const FARTHEST: usize = 0xffff;
const LONGEST_COPY: u32 = 64;
const TABLE_BYTES: u32 = 4 << HASH_BITS;

function writeLiteral(out: usize, from: usize, to: usize): usize {
  const length = <u32>(to - from);
  if (length <= 16) {
    store<u8>(out, (length - 1) << 2);
    v128.store(out, v128.load(from), 1);
    return out + length + u32(length > 0);
  }
  const headBytes: u32 = length <= 60 ? 1 : length <= 256 ? 2 : 5;
  store<u8>(out, (length <= 60 ? length - 1 : 58 + headBytes) << 2);
  store<u32>(out, length - 1, 1);
  for (let at: u32 = 0; at < length; at += 16) v128.store(out + headBytes + at, v128.load(from + at));
  return out + headBytes + length;
}

function writeCopy(out: usize, distance: u32, length: u32): usize {
  if (length < 12 && distance < 2048) {
    store<u16>(out, 1 | ((length - 4) << 2) | ((distance >> 8) << 5) | (distance << 8));
    return out + 2;
  }
  let at = out;
  for (let left = <i32>length; left > 0; left -= LONGEST_COPY, at += 3) {
    store<u32>(at, 2 | ((min(<u32>left, LONGEST_COPY) - 1) << 2) | (distance << 8));
  }
  return at;
}

/** Where the bytes from `start` on stop repeating those `distance` before them. */
function matchEnd(start: usize, distance: usize, end: usize): usize {
  for (let at = start; at < end; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(at), v128.load(at - distance)));
    if (differing) return min(at + ctz(differing), end);
  }
  return end;
}

/** What `compress` needs at `out`. */
export function compressionRoom(length: u32): u32 {
  return length + (length >> 2) + 64 + TABLE_BYTES;
}

/** Returns how many bytes it wrote. It reads a little past the input. */
export function compress(input: usize, length: u32, out: usize): u32 {
  // Where four bytes of each hash were last seen.
  const table = (out + compressionRoom(length) - TABLE_BYTES) & ~3;
  memory.fill(table, 0, TABLE_BYTES);
  const end = input + length;
  let written = out;
  let unwritten = input;
  for (let at = input + 1; at + 4 <= end; ) {
    const word = load<u32>(at);
    const slot = table + (((word * 0x9e3779b1) >> (32 - HASH_BITS)) << 2);
    const distance = at - input - load<u32>(slot);
    store<u32>(slot, at - input);
    if (distance > FARTHEST || load<u32>(at - distance) !== word) {
      // The longer nothing has matched, the faster it moves on.
      at += 1 + ((at - unwritten) >> 6);
    } else {
      const next = matchEnd(at + 4, distance, end);
      written = writeCopy(writeLiteral(written, unwritten, at), <u32>distance, <u32>(next - at));
      at = unwritten = next;
    }
  }
  return <u32>(writeLiteral(written, unwritten, end) - out);
}
