// Substring search over the interned strings, sixteen positions at a time.
import { CONTAINS, NOT_ASCII } from './layout';
import { stringAddress } from './strings';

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
  const caseBit = i8x16.splat(32);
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
