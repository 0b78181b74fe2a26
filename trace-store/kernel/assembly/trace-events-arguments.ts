// An event's arguments, as `forEachArgument` in ../../formats/json/values.ts gives them. They are interned only once the
// whole event has been read, since it may make no span.
import { CLOSE_OBJECT, OPEN_OBJECT, QUOTE, skipColon, skipSeparator, skipSpace } from './json-scan';
import { prefixText, readStringText, readText, Text } from './json-text';
import { internString } from './strings';

/** Both are those of the reader in JavaScript. */
export const MOST_ARGUMENTS: u32 = 256;
const FLATTENED_LEVELS = 3;

const PAIR_BYTES: u32 = 2 * offsetof<Text>();
const PAIRS = memory.data(MOST_ARGUMENTS * PAIR_BYTES, 16);
let count: u32 = 0;

function keyOf(index: u32): Text {
  return changetype<Text>(PAIRS + index * PAIR_BYTES);
}

function textOf(index: u32): Text {
  return changetype<Text>(PAIRS + index * PAIR_BYTES + offsetof<Text>());
}

export function forgetArguments(): void {
  count = 0;
}

/** Notes an object's members, and those of objects within it under keys such as `data.url`. `prefix` is `data`. */
export function readArguments(start: usize, level: i32, prefix: usize, prefixLength: u32): usize {
  let at = skipSpace(start + 1);
  while (load<u8>(at) === QUOTE) {
    if (count === MOST_ARGUMENTS) return 0;
    const key = keyOf(count);
    at = readStringText(at, key);
    if (at) at = skipColon(at);
    if (!at || (level > 1 && !prefixText(key, prefix, prefixLength))) return 0;
    const isFlattened = load<u8>(at) === OPEN_OBJECT && level < FLATTENED_LEVELS;
    at = isFlattened ? readArguments(at, level + 1, key.at, key.length) : readText(at, textOf(count++));
    if (at) at = skipSeparator(at, CLOSE_OBJECT);
    if (!at) return 0;
  }
  return load<u8>(at) === CLOSE_OBJECT ? at + 1 : 0;
}

/** Writes three words for each, and returns where they end. */
export function writeArguments(start: usize, event: u32): usize {
  let at = start;
  for (let index: u32 = 0; index < count; index++, at += 12) {
    store<u32>(at, event);
    store<u32>(at, internString(keyOf(index).at, keyOf(index).length), 4);
    store<u32>(at, internString(textOf(index).at, textOf(index).length), 8);
  }
  return at;
}
