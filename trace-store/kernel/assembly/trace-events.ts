// Reads Chrome trace events of the common sort: X, B, E and instants, with plain texts and unsigned numbers. It stops
// before any other, or at any fault, and ../../formats/chrome/ reads that one. So it needs to be right only when it goes on.
// A function that passes over something returns the address after it, or 0 to give up. The input ends in zeros.
import { EMPTY_STRING } from './layout';
import { allocate } from './memory';
import { internString } from './strings';
import {
  EVENT_ARGUMENTS,
  EVENT_CATEGORY,
  EVENT_DOUBLES,
  EVENT_DURATION,
  EVENT_NAME,
  EVENT_PHASE,
  EVENT_PID,
  EVENT_PLACE,
  EVENT_START,
  EVENT_TID,
} from './trace-events-layout';

const QUOTE: u8 = 0x22;
const COMMA: u8 = 0x2c;
const POINT: u8 = 0x2e;
const COLON: u8 = 0x3a;
const BACKSLASH: u8 = 0x5c;
const OPEN_OBJECT: u8 = 0x7b;
const CLOSE_OBJECT: u8 = 0x7d;

// Each key with its quotes, as its bytes read as one little-endian number.
const KEY_PH: u64 = 0x22687022;
const KEY_TS: u64 = 0x22737422;
const KEY_CAT: u64 = 0x2274616322;
const KEY_DUR: u64 = 0x2272756422;
const KEY_PID: u64 = 0x2264697022;
const KEY_TID: u64 = 0x2264697422;
const KEY_NAME: u64 = 0x22656d616e22;
const KEY_ARGS: u64 = 0x227367726122;
// The first letters of clang's `Total …` and of `CpuProfile`, which make no span.
const NAME_TOTAL: u32 = 0x61746f54;
const NAME_PROFILE: u32 = 0x50757043;

const MOST_EVENTS: u32 = 512;
/** All three are within what the reader in JavaScript keeps uncut. */
const MOST_ARGUMENTS: u32 = 64;
const LONGEST_TEXT: u32 = 1 << 14;
const FLATTENED_LEVELS = 3;
const LATEST_NS: f64 = 1e18;

/** A key and a value that are interned only once the whole event has proved to be of the common sort. */
@unmanaged
class PendingArgument {
  key: usize;
  keyLength: u32;
  value: usize;
  valueLength: u32;
}

const ROWS_BYTES = MOST_EVENTS * EVENT_DOUBLES * 8;
const PAIRS_BYTES = MOST_EVENTS * MOST_ARGUMENTS * 8;
const PENDING_BYTES = MOST_ARGUMENTS * offsetof<PendingArgument>();

/** One region, made on first use: the rows, the pairs, the pending arguments, and their dotted keys. */
let rows: usize = 0;
let pending: usize = 0;
let pendingCount: u32 = 0;
let keysUsed: u32 = 0;
let nextPair: usize = 0;
let stoppedAt: usize = 0;
/** The number that `readNumber` passed: its whole part, and its thousandths. */
let whole: u64 = 0;
let thousandths: u32 = 0;

function skipSpace(start: usize): usize {
  let at = start;
  for (let byte = load<u8>(at); byte <= 0x20 && (<u64>0x100002600 >> byte) & 1; byte = load<u8>(at)) at++;
  return at;
}

/** From the opening quote. It gives up at an escape. */
function skipString(start: usize): usize {
  for (let at = start + 1; at - start < LONGEST_TEXT; at += 16) {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(QUOTE)), i8x16.eq(bytes, i8x16.splat(BACKSLASH)));
    const found = i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, i8x16.splat(0x20))));
    if (found) return load<u8>(at + ctz(found)) === QUOTE ? at + ctz(found) + 1 : 0;
  }
  return 0;
}

/** A string, a number, `true`, `false` or `null`. */
function skipScalar(start: usize): usize {
  if (load<u8>(start) === QUOTE) return skipString(start);
  let at = start;
  for (let byte = <u32>load<u8>(at); byte - 0x30 < 10 || byte - 0x61 < 26 || byte - 0x2d < 2; byte = load<u8>(at)) at++;
  return at > start && at - start < LONGEST_TEXT ? at : 0;
}

function readNumber(start: usize): usize {
  let at = start;
  let value: u64 = 0;
  for (let digit = <u32>load<u8>(at) - 0x30; digit < 10; digit = <u32>load<u8>(++at) - 0x30) value = value * 10 + digit;
  if (at === start || at - start > 16 || value >> 53) return 0;
  let fraction: u32 = 0;
  if (load<u8>(at) === POINT) {
    let worth: u32 = 1000;
    for (let digit = <u32>load<u8>(++at) - 0x30; digit < 10; digit = <u32>load<u8>(++at) - 0x30) {
      fraction += digit * worth;
      worth /= 10;
    }
  }
  whole = value;
  thousandths = (fraction + 5) / 10;
  return at;
}

/** From a key's end to its value. */
function skipColon(keyEnd: usize): usize {
  const at = skipSpace(keyEnd);
  return load<u8>(at) === COLON ? skipSpace(at + 1) : 0;
}

/** From a value's end to the next key's quote, or to the closing brace. */
function skipSeparator(valueEnd: usize): usize {
  const at = skipSpace(valueEnd);
  if (load<u8>(at) === CLOSE_OBJECT) return at;
  return load<u8>(at) === COMMA ? skipSpace(at + 1) : 0;
}

/** Notes an object's members, and those of objects within it under keys such as `data.url`. `prefix` is `data`. */
function readArguments(start: usize, level: i32, prefix: usize, prefixLength: u32): usize {
  let at = skipSpace(start + 1);
  while (load<u8>(at) === QUOTE) {
    const keyEnd = skipString(at);
    const value = keyEnd ? skipColon(keyEnd) : 0;
    if (!value || pendingCount === MOST_ARGUMENTS) return 0;
    let key = at + 1;
    let keyLength = <u32>(keyEnd - key - 1);
    if (level > 1) {
      const joined = pending + PENDING_BYTES + keysUsed;
      keysUsed += prefixLength + 1 + keyLength;
      if (keysUsed > LONGEST_TEXT) return 0;
      memory.copy(joined, prefix, prefixLength);
      store<u8>(joined + prefixLength, POINT);
      memory.copy(joined + prefixLength + 1, key, keyLength);
      key = joined;
      keyLength += prefixLength + 1;
    }
    if (load<u8>(value) === OPEN_OBJECT) {
      at = level < FLATTENED_LEVELS ? readArguments(value, level + 1, key, keyLength) : 0;
    } else {
      at = skipScalar(value);
      const quotes = u32(load<u8>(value) === QUOTE);
      const argument = changetype<PendingArgument>(pending + pendingCount++ * offsetof<PendingArgument>());
      argument.key = key;
      argument.keyLength = keyLength;
      argument.value = value + quotes;
      argument.valueLength = <u32>(at - value) - 2 * quotes;
    }
    at = at ? skipSeparator(at) : 0;
    if (!at) return 0;
  }
  return load<u8>(at) === CLOSE_OBJECT ? at + 1 : 0;
}

function isCommonPhase(letter: u32): bool {
  // X, B, E, i, I and R.
  return letter === 0x58 || letter === 0x42 || letter === 0x45 || (letter | 0x20) === 0x69 || letter === 0x52;
}

function internQuoted(start: usize, end: usize): f64 {
  return start ? internString(start + 1, <u32>(end - start - 2)) : EMPTY_STRING;
}

/** One long function, so that all its fields stay in registers. */
function readEvent(start: usize, row: usize, originUs: f64): usize {
  let phase: u32 = 0;
  let name: usize = 0;
  let nameEnd: usize = 0;
  let category: usize = 0;
  let categoryEnd: usize = 0;
  let pid: f64 = -1;
  let tid: f64 = -1;
  let time: f64 = NaN;
  let duration: f64 = NaN;
  pendingCount = 0;
  let at = skipSpace(start + 1);
  while (load<u8>(at) === QUOTE) {
    const keyEnd = skipString(at);
    const value = keyEnd ? skipColon(keyEnd) : 0;
    if (!value) return 0;
    const key = keyEnd - at < 8 ? load<u64>(at) & (((<u64>1) << ((keyEnd - at) << 3)) - 1) : 0;
    if (key === KEY_PID || key === KEY_TID || key === KEY_TS || key === KEY_DUR) {
      at = readNumber(value);
      if (key === KEY_TS) time = (<f64>whole - originUs) * 1000 + thousandths;
      else if (key === KEY_DUR) duration = <f64>whole * 1000 + thousandths;
      else if (thousandths) return 0;
      else if (key === KEY_PID) pid = <f64>whole;
      else tid = <f64>whole;
    } else if (key === KEY_PH) {
      phase = load<u8>(value, 1);
      at = load<u8>(value) === QUOTE && load<u8>(value, 2) === QUOTE && isCommonPhase(phase) ? value + 3 : 0;
    } else if (key === KEY_NAME) {
      name = value;
      const letters = load<u32>(value, 1);
      at = nameEnd =
        load<u8>(value) === QUOTE && letters !== NAME_TOTAL && letters !== NAME_PROFILE ? skipString(value) : 0;
    } else if (key === KEY_CAT) {
      category = value;
      at = categoryEnd = load<u8>(value) === QUOTE ? skipString(value) : 0;
    } else if (key === KEY_ARGS) {
      pendingCount = keysUsed = 0;
      at = load<u8>(value) === OPEN_OBJECT ? readArguments(value, 1, 0, 0) : 0;
    } else at = skipScalar(value);
    at = at ? skipSeparator(at) : 0;
    if (!at) return 0;
  }
  if (phase !== 0x58) duration = 0;
  if (load<u8>(at) !== CLOSE_OBJECT || !phase || !(abs(time) <= LATEST_NS && duration <= LATEST_NS)) return 0;

  store<f64>(row, phase, EVENT_PHASE * 8);
  store<f64>(row, internQuoted(name, nameEnd), EVENT_NAME * 8);
  store<f64>(row, internQuoted(category, categoryEnd), EVENT_CATEGORY * 8);
  store<f64>(row, pid, EVENT_PID * 8);
  store<f64>(row, tid, EVENT_TID * 8);
  store<f64>(row, time, EVENT_START * 8);
  store<f64>(row, duration, EVENT_DURATION * 8);
  store<f64>(row, pendingCount, EVENT_ARGUMENTS * 8);
  for (let index: u32 = 0; index < pendingCount; index++, nextPair += 8) {
    const argument = changetype<PendingArgument>(pending + index * offsetof<PendingArgument>());
    store<u32>(nextPair, internString(argument.key, argument.keyLength));
    store<u32>(nextPair, internString(argument.value, argument.valueLength), 4);
  }
  return at + 1;
}

/** Reads events from the offset `from` in the input at `input`, and returns how many rows it wrote. */
export function readTraceEvents(input: usize, from: u32, originUs: f64): u32 {
  if (!rows) rows = allocate(ROWS_BYTES + PAIRS_BYTES + PENDING_BYTES + LONGEST_TEXT + 64);
  nextPair = rows + ROWS_BYTES;
  pending = nextPair + PAIRS_BYTES;
  let at = input + from;
  let count: u32 = 0;
  for (; count < MOST_EVENTS && load<u8>(at) === OPEN_OBJECT; count++) {
    const row = rows + count * EVENT_DOUBLES * 8;
    const end = readEvent(at, row, originUs);
    if (!end) break;
    store<f64>(row, <f64>(at - input), EVENT_PLACE * 8);
    at = skipSpace(end);
    if (load<u8>(at) === COMMA) at = skipSpace(at + 1);
  }
  stoppedAt = at - input;
  return count;
}

export function traceEventsStop(): u32 {
  return <u32>stoppedAt;
}

export function traceEventRows(): usize {
  return rows;
}

export function traceEventPairs(): usize {
  return rows + ROWS_BYTES;
}
