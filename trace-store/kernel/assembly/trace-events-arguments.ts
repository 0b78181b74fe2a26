// An event's arguments, as `forEachArgument` in ../../formats/json/values.ts gives them. They are interned only once the
// whole event has been read, since it may make no span.
import { CLOSE_OBJECT, OPEN_OBJECT, QUOTE, skipColon, skipSeparator, skipSpace } from './json-scan';
import { prefixText, readStringText, readText, Text } from './json-text';
import { hashOfString, internRecent, internTogether, WaitingString } from './strings';

/** These two limits equal those of the JavaScript reader. */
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

/** A batch of events ends once it has more arguments than this. */
export const ARGUMENTS_A_BATCH: u32 = 1024;
const ROOM = ARGUMENTS_A_BATCH + MOST_ARGUMENTS;
/** Three words each: its event, its key and its value. */
export const BATCHED = memory.data(ROOM * 12, 16);
const VALUES = memory.data(ROOM * offsetof<WaitingString>(), 16);
export let batchedCount: u32 = 0;

function waitingValue(index: u32): WaitingString {
  return changetype<WaitingString>(VALUES + index * offsetof<WaitingString>());
}

/** Adds the event's arguments to the batch. The bytes of their values must stay until `finishArguments`. */
export function batchArguments(event: u32): void {
  for (let index: u32 = 0; index < count; index++) {
    const text = textOf(index);
    const value = waitingValue(batchedCount);
    value.bytes = text.at;
    value.length = text.length;
    value.hash = hashOfString(text.at, text.length);
    store<u32>(batchedCount * 12, event, BATCHED);
    store<u32>(batchedCount * 12, internRecent(keyOf(index).at, keyOf(index).length), BATCHED + 4);
    batchedCount++;
  }
}

export function beginArguments(): void {
  batchedCount = 0;
}

export function finishArguments(): void {
  internTogether(VALUES, changetype<usize>(waitingValue(batchedCount)));
  for (let index: u32 = 0; index < batchedCount; index++) store<u32>(index * 12, waitingValue(index).id, BATCHED + 8);
}
