// Substring search over the interned strings, sixteen positions at a time.
import { COLON, QUOTE } from './json-scan';
import { CONTAINS, NOT_ASCII } from './layout';
import { stringAddress } from './strings';

const SPACE: u8 = 0x20;
const SLASH: u8 = 0x2f;
const QUESTION_MARK: u8 = 0x3f;
const LETTER_A: u8 = 0x61;
const CASE_BIT: u8 = 0x20;

function occursAt(text: usize, term: usize, length: u32, anyCase: bool): bool {
  for (let at: u32 = 0; at < length; at++) {
    const byte = <u32>load<u8>(text + at);
    if ((anyCase && byte - 65 < 26 ? byte | 32 : byte) !== <u32>load<u8>(term + at)) return false;
  }
  return true;
}

/**
 * Writes a byte for each string: `CONTAINS`, or else `NOT_ASCII` where only JavaScript can judge its case.
 * With `anyCase` the term is in lower case.
 */
export function searchStrings(term: usize, termLength: u32, anyCase: bool, out: usize, fromId: u32, toId: u32): void {
  // Setting the case bit everywhere lets more than the two cases through; `occursAt` decides.
  const caseBit = i8x16.splat(CASE_BIT);
  const first = v128.or(i8x16.splat(load<u8>(term)), caseBit);
  const last = v128.or(i8x16.splat(load<u8>(term + termLength - 1)), caseBit);
  for (let id = fromId; id < toId; id++) {
    const text = stringAddress(id) + 4;
    const length = load<u32>(text - 4);
    let found: u8 = 0;
    for (let at: u32 = 0; at + termLength <= length && !found; at += 16) {
      const starts = i8x16.eq(v128.or(v128.load(text + at), caseBit), first);
      const ends = i8x16.eq(v128.or(v128.load(text + at + termLength - 1), caseBit), last);
      for (let places = i8x16.bitmask(v128.and(starts, ends)); places && !found; places &= places - 1) {
        const place = at + ctz(places);
        if (place + termLength <= length && occursAt(text + place, term, termLength, anyCase)) found = CONTAINS;
      }
    }
    for (let at: u32 = 0; anyCase && at < length && !found; at += 16) {
      if (<u32>ctz(i8x16.bitmask(v128.load(text + at)) | 0x10000) < min<u32>(16, length - at)) found = NOT_ASCII;
    }
    store<u8>(out + id, found);
  }
}

function isByte(bytes: v128, byte: u8): v128 {
  return i8x16.eq(bytes, i8x16.splat(byte));
}

/**
 * The first string from `fromId` on that may hold a URL or a query, or `toId` if none does. Its marks are `?`, `//`, `:/`,
 * the end of `data:`, and a quote after a space, as in Turbopack's `uri "https:" "…"`.
 */
export function nextPossibleUrl(fromId: u32, toId: u32): u32 {
  for (let id = fromId; id < toId; id++) {
    const text = stringAddress(id) + 4;
    const length = load<u32>(text - 4);
    for (let at: u32 = 0; at + 1 < length; at += 16) {
      const first = v128.load(text + at);
      const second = v128.load(text + at, 1);
      const slash = v128.and(v128.or(isByte(first, SLASH), isByte(first, COLON)), isByte(second, SLASH));
      const data = v128.and(isByte(v128.or(first, i8x16.splat(CASE_BIT)), LETTER_A), isByte(second, COLON));
      const quoted = v128.and(isByte(first, SPACE), isByte(second, QUOTE));
      const marks = v128.or(v128.or(slash, data), v128.or(quoted, isByte(first, QUESTION_MARK)));
      if (<u32>ctz(i8x16.bitmask(marks) | 0x10000) < min<u32>(16, length - 1 - at)) return id;
    }
  }
  return toId;
}
