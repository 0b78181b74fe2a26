// Finds where JSON values end, in bytes, without building them. The bytes must be followed by a 0, at which every scan
// fails: no loop needs a bounds check, and a failure at that place means "more is to come". A scan returns the
// position after what it passed, or the complement (`~`) of the position at which it failed.
import { LIMITS } from '../common/limits.ts';

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const BACKSLASH = 0x5c;
export const OPEN_ARRAY = 0x5b;
export const CLOSE_ARRAY = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
const LINE_FEED = 0x0a;

const table = (pattern: RegExp) =>
  Uint8Array.from({ length: 256 }, (_, byte) => +pattern.test(String.fromCharCode(byte)));
const IS_SPACE = table(/[ \t\r\n]/);
/** Numbers, `true`, `false` and `null`, and also the `NaN` and `Infinity` that Python writes. */
const IS_WORD = table(/[-+.0-9a-zA-Z]/);

export function skipSpace(bytes: Buffer, start: number): number {
  let at = start;
  while (bytes[at] <= 0x20 && IS_SPACE[bytes[at]] === 1) at++;
  return at;
}

export function skipWord(bytes: Buffer, start: number): number {
  let at = start;
  while (IS_WORD[bytes[at]] === 1) at++;
  return at === start || bytes[at] === 0 ? ~at : at;
}

export function skipString(bytes: Buffer, start: number): number {
  if (bytes[start] !== QUOTE) return ~start;
  for (let at = start + 1; ; at++) {
    const byte = bytes[at];
    if (byte > QUOTE && byte !== BACKSLASH) continue;
    if (byte === QUOTE) return at + 1;
    if (byte === BACKSLASH) {
      if (bytes[++at] === 0) return ~at;
    } else if (byte === 0 || byte === LINE_FEED) return ~at;
  }
}

/** From a key's end to its value's start. */
export function skipColon(bytes: Buffer, keyEnd: number): number {
  if (keyEnd < 0) return keyEnd;
  const at = skipSpace(bytes, keyEnd);
  return bytes[at] === COLON ? skipSpace(bytes, at + 1) : ~at;
}

/** The byte that closes each array or object that is open. */
const closers = new Uint8Array(LIMITS.jsonDepth);

export function skipValue(bytes: Buffer, start: number): number {
  let at = start;
  let depth = 0;
  for (;;) {
    const byte = bytes[at];
    if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
      if (depth === closers.length) return ~at;
      closers[depth++] = byte + 2;
      at = skipSpace(bytes, at + 1);
    } else {
      at = byte === QUOTE ? skipString(bytes, at) : skipWord(bytes, at);
      if (at < 0 || depth === 0) return at;
      at = skipSeparator(bytes, at, closers[depth - 1]);
      if (at < 0) return at;
    }
    while (bytes[at] === closers[depth - 1]) {
      if (--depth === 0) return at + 1;
      at = skipSeparator(bytes, at + 1, closers[depth - 1]);
      if (at < 0) return at;
    }
    if (closers[depth - 1] === CLOSE_OBJECT) at = skipColon(bytes, skipString(bytes, at));
    if (at < 0) return at;
  }
}

/** From a value's end to the next key or value, or to the closing byte. */
export function skipSeparator(bytes: Buffer, valueEnd: number, closer: number): number {
  const at = skipSpace(bytes, valueEnd);
  if (bytes[at] === COMMA) return skipSpace(bytes, at + 1);
  return bytes[at] === closer ? at : ~at;
}
