// The text of a JSON value, as `textOf` in ../../formats/json/values.ts has it: a string's content, or compact JSON.
// As in json-scan.ts, 0 means giving up.
import { BACKSLASH, opens, POINT, QUOTE, skipPlain, skipString, skipValue, skipWord } from './json-scan';
import { newGrowable } from './memory';

/** Longer texts are left to the JavaScript reader, which may shorten them. */
const LONGEST_TEXT: u32 = 1 << 15;
const ROOM_BYTES: u32 = 3 * LONGEST_TEXT;

/** Bytes in the input, or among the rewritten texts. */
@unmanaged
export class Text {
  at: usize;
  length: u32;
}

const rewritten = newGrowable();
let used: u32 = 0;

export function forgetRewrittenTexts(): void {
  used = 0;
}

/** Whether two texts of the greatest length would still fit. */
export function hasRoomToRewrite(): bool {
  return used <= LONGEST_TEXT;
}

function takeRoom(bytes: u32): usize {
  if (bytes > LONGEST_TEXT || used + bytes > ROOM_BYTES) return 0;
  used += bytes;
  return rewritten.reserve(ROOM_BYTES, 0) + used - bytes;
}

/** Copies up to 15 bytes more, and is quicker than `memory.copy` for a few. */
function copyLoosely(to: usize, from: usize, length: u32): usize {
  for (let at: u32 = 0; at < length; at += 16) v128.store(to + at, v128.load(from + at));
  return to + length;
}

/** Negative if they are not four hexadecimal digits. */
function hexadecimalAt(start: usize): i32 {
  let code = 0;
  for (let at = start; at < start + 4; at++) {
    const digit = <u32>load<u8>(at) - 0x30;
    const letter = (<u32>load<u8>(at) | 0x20) - 0x61;
    if (digit >= 10 && letter >= 6) return -1;
    code = code * 16 + (digit < 10 ? digit : letter + 10);
  }
  return code;
}

/** The character that the escape at `at` stands for; negative for half of one, and for what is no escape. */
function escapedCode(at: usize): i32 {
  const letter = load<u8>(at, 1);
  if (letter === QUOTE || letter === BACKSLASH || letter === 0x2f) return letter;
  // n, r, t and u.
  if (letter === 0x6e) return 0x0a;
  if (letter === 0x72) return 0x0d;
  if (letter === 0x74) return 0x09;
  const code = letter === 0x75 ? hexadecimalAt(at + 2) : -1;
  return code >> 11 === 0xd800 >> 11 ? -1 : code;
}

function writeUtf8(start: usize, code: i32): usize {
  let at = start;
  if (code >= 0x800) store<u8>(at++, 0xe0 | (code >> 12));
  if (code >= 0x80) store<u8>(at++, (code >= 0x800 ? 0x80 : 0xc0) | ((code >> 6) & 0x3f));
  store<u8>(at, code >= 0x80 ? 0x80 | (code & 0x3f) : code);
  return at + 1;
}

function readEscapedText(start: usize, text: Text): usize {
  const end = skipString(start);
  let to = end ? takeRoom(<u32>(end - start)) : 0;
  if (!to) return 0;
  text.at = to;
  for (let at = start + 1; at < end - 1; ) {
    if (load<u8>(at) === BACKSLASH) {
      const code = escapedCode(at);
      if (code < 0) return 0;
      to = writeUtf8(to, code);
      at += load<u8>(at, 1) === 0x75 ? 6 : 2;
    } else {
      const plainEnd = skipPlain(at);
      to = copyLoosely(to, at, <u32>(plainEnd - at));
      at = plainEnd;
    }
  }
  text.length = <u32>(to - text.at);
  return end;
}

function readNestedText(start: usize, text: Text): usize {
  const end = skipValue(start, 0);
  let to = end ? takeRoom(<u32>(end - start)) : 0;
  if (!to) return 0;
  text.at = to;
  for (let at = start; at < end; ) {
    const byte = load<u8>(at);
    if (byte === QUOTE) {
      const stringEnd = skipString(at);
      to = copyLoosely(to, at, <u32>(stringEnd - at));
      at = stringEnd;
    } else {
      store<u8>(to, byte);
      to += u32(byte > 0x20);
      at++;
    }
  }
  text.length = <u32>(to - text.at);
  return end;
}

/** From the opening quote. */
export function readStringText(start: usize, text: Text): usize {
  const end = skipPlain(start + 1);
  if (load<u8>(end) !== QUOTE || end - start > LONGEST_TEXT) return readEscapedText(start, text);
  text.at = start + 1;
  text.length = <u32>(end - start - 1);
  return end + 1;
}

export function readText(start: usize, text: Text): usize {
  if (load<u8>(start) === QUOTE) return readStringText(start, text);
  if (opens(load<u8>(start))) return readNestedText(start, text);
  const end = skipWord(start);
  text.at = start;
  text.length = <u32>(end - start);
  return text.length > LONGEST_TEXT ? 0 : end;
}

/** Makes `data.url` of the text `url` and the prefix `data`. False if there is no room. */
export function prefixText(text: Text, prefix: usize, prefixLength: u32): bool {
  const joined = takeRoom(prefixLength + 1 + text.length);
  if (!joined) return false;
  store<u8>(copyLoosely(joined, prefix, prefixLength), POINT);
  copyLoosely(joined + prefixLength + 1, text.at, text.length);
  text.at = joined;
  text.length += prefixLength + 1;
  return true;
}
