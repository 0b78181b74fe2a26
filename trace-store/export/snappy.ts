// Snappy's raw format: the length, then literals and copies of earlier bytes. The library's compressor makes a call for
// each byte that it writes, and was a quarter of a Parquet export.

const HASH_BITS = 14;
const FARTHEST = 0xffff;
const LONGEST_COPY = 64;

function writeLiteral(out: Buffer, start: number, input: Uint8Array, from: number, to: number): number {
  let at = start;
  const extra = to - from - 1;
  if (extra < 0) return at;
  if (extra < 60) {
    out[at++] = extra << 2;
    for (let byte = from; byte < to; byte++) out[at++] = input[byte];
    return at;
  }
  out[at] = 63 << 2;
  at = out.writeUInt32LE(extra, at + 1);
  out.set(input.subarray(from, to), at);
  return at + to - from;
}

function writeCopy(out: Buffer, start: number, distance: number, length: number): number {
  let at = start;
  if (length < 12 && distance < 2048) {
    out[at] = 1 | ((length - 4) << 2) | ((distance >>> 8) << 5);
    out[at + 1] = distance;
    return at + 2;
  }
  for (let left = length; left > 0; left -= LONGEST_COPY, at += 3) {
    out[at] = 2 | ((Math.min(left, LONGEST_COPY) - 1) << 2);
    out[at + 1] = distance;
    out[at + 2] = distance >>> 8;
  }
  return at;
}

export function snappy(input: Uint8Array): Uint8Array {
  const { length } = input;
  const words = new DataView(input.buffer, input.byteOffset, length);
  const out = Buffer.allocUnsafe(32 + length + (length >>> 2));
  let written = 0;
  for (let rest = length; written === 0 || rest > 0; rest >>>= 7) out[written++] = rest > 0x7f ? rest | 0x80 : rest;

  /** Where four bytes of each hash were last seen. */
  const seenAt = new Int32Array(1 << HASH_BITS);
  let unwritten = 0;
  for (let at = 1; at + 4 <= length; ) {
    const word = words.getInt32(at, true);
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
    const distance = at - seenAt[slot];
    seenAt[slot] = at;
    if (distance > FARTHEST || words.getInt32(at - distance, true) !== word) {
      // The longer nothing has matched, the faster it moves on.
      at += 1 + ((at - unwritten) >>> 6);
      continue;
    }
    let end = at + 4;
    while (end + 4 <= length && words.getInt32(end, true) === words.getInt32(end - distance, true)) end += 4;
    while (end < length && input[end] === input[end - distance]) end++;
    written = writeCopy(out, writeLiteral(out, written, input, unwritten, at), distance, end - at);
    at = unwritten = end;
  }
  return out.subarray(0, writeLiteral(out, written, input, unwritten, length));
}
