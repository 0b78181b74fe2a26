// Finds where JSON values end, as ../../formats/json/scan.ts does, but gives up at anything unusual. A function that
// passes over something returns the address after it, or 0 to give up. The input ends in zeros.

export const QUOTE: u8 = 0x22;
export const COMMA: u8 = 0x2c;
export const POINT: u8 = 0x2e;
export const COLON: u8 = 0x3a;
export const BACKSLASH: u8 = 0x5c;
export const OPEN_OBJECT: u8 = 0x7b;
export const CLOSE_OBJECT: u8 = 0x7d;

const DEEPEST = 32;

export function skipSpace(start: usize): usize {
  // Most files have none, and entering a loop costs more than this test.
  if (load<u8>(start) > 0x20) return start;
  let at = start;
  for (let byte = load<u8>(at); byte <= 0x20 && (<u64>0x100002600 >> byte) & 1; byte = load<u8>(at)) at++;
  return at;
}

/** A bit for each of 16 bytes that is a quote, a backslash or a control character. */
export function marksAt(at: usize): i32 {
  const bytes = v128.load(at);
  const marks = v128.or(i8x16.eq(bytes, i8x16.splat(QUOTE)), i8x16.eq(bytes, i8x16.splat(BACKSLASH)));
  return i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, i8x16.splat(0x20))));
}

/** To the first byte that does not stand for itself in a string. */
export function skipPlain(start: usize): usize {
  let at = start;
  let marks = marksAt(at);
  while (!marks) {
    at += 16;
    marks = marksAt(at);
  }
  return at + ctz(marks);
}

/** From the opening quote. */
export function skipString(start: usize): usize {
  let at = skipPlain(start + 1);
  while (load<u8>(at) === BACKSLASH && load<u8>(at, 1)) at = skipPlain(at + 2);
  return load<u8>(at) === QUOTE ? at + 1 : 0;
}

export function isLetter(byte: u32): bool {
  return (byte | 0x20) - 0x61 < 26;
}

/** A number, `true`, `false` or `null`. */
export function skipWord(start: usize): usize {
  let at = start;
  for (let byte = <u32>load<u8>(at); byte - 0x30 < 10 || isLetter(byte) || byte - 0x2d < 2 || byte === 0x2b; ) {
    byte = load<u8>(++at);
  }
  return at > start ? at : 0;
}

/** From a key's end to its value. */
export function skipColon(keyEnd: usize): usize {
  if (load<u8>(keyEnd) === COLON) return skipSpace(keyEnd + 1);
  const at = skipSpace(keyEnd);
  return load<u8>(at) === COLON ? skipSpace(at + 1) : 0;
}

/** From a value's end to the next key or value, or to the closing byte. */
export function skipSeparator(valueEnd: usize, closer: u8): usize {
  if (load<u8>(valueEnd) === COMMA) return skipSpace(valueEnd + 1);
  const at = skipSpace(valueEnd);
  if (load<u8>(at) === closer) return at;
  return load<u8>(at) === COMMA ? skipSpace(at + 1) : 0;
}

/** Whether it begins an array or an object. */
export function opens(byte: u8): bool {
  return (byte | 0x20) === OPEN_OBJECT;
}

export function skipValue(start: usize, depth: i32): usize {
  const byte = load<u8>(start);
  return byte === QUOTE ? skipString(start) : opens(byte) ? skipNested(start, depth) : skipWord(start);
}

/** From a key's quote to its value. */
export function skipKey(start: usize): usize {
  const end = load<u8>(start) === QUOTE ? skipString(start) : 0;
  return end ? skipColon(end) : 0;
}

function skipNested(start: usize, depth: i32): usize {
  if (depth === DEEPEST) return 0;
  const closer = load<u8>(start) + 2;
  let at = skipSpace(start + 1);
  while (load<u8>(at) !== closer) {
    if (closer === CLOSE_OBJECT) at = skipKey(at);
    if (at) at = skipValue(at, depth + 1);
    if (at) at = skipSeparator(at, closer);
    if (!at) return 0;
  }
  return at + 1;
}
