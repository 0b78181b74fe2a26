// The fast reader for common Chrome trace events. It reads those that make spans, and skips those that make nothing,
// such as flows. At anything else it stops, and ../../formats/chrome/ reads that event. As in json-scan.ts, a function
// that skips something returns the address after it, or 0 to give up.

import { mix } from './hash-table';
import { readNumber, readWhole, thousandths, whole } from './json-number';
import {
  CLOSE_OBJECT,
  COMMA,
  isLetter,
  OPEN_OBJECT,
  POINT,
  QUOTE,
  skipColon,
  skipKey,
  skipSeparator,
  skipSpace,
  skipValue,
} from './json-scan';
import { forgetRewrittenTexts, hasRoomToRewrite, readStringText, readText, Text } from './json-text';
import { allocate } from './memory';
import { internRecent, internString, sameBytes } from './strings';
import {
  ARGUMENTS_A_BATCH,
  BATCHED,
  batchArguments,
  batchedCount,
  beginArguments,
  finishArguments,
  forgetArguments,
  readArguments,
} from './trace-events-arguments';
import {
  BATCH_ARGUMENTS,
  BATCH_EVENTS,
  BATCH_FIRST,
  BATCH_HAS_THREAD_TIME,
  BATCH_LAST,
  CATEGORY_WORD,
  COMPLETE,
  EVENT_WORDS,
  KIND_WORD,
  NAME_WORD,
  NEW_KEY,
  OWNER_DOUBLES,
  SAME_KEY,
} from './trace-events-layout';

// Each key with its quotes, as its bytes read as one little-endian number.
const KEY_PH: u64 = 0x22687022;
const KEY_TS: u64 = 0x22737422;
const KEY_ID: u64 = 0x22646922;
const KEY_CAT: u64 = 0x2274616322;
const KEY_DUR: u64 = 0x2272756422;
const KEY_PID: u64 = 0x2264697022;
const KEY_TID: u64 = 0x2264697422;
const KEY_ID2: u64 = 0x2232646922;
const KEY_NAME: u64 = 0x22656d616e22;
const KEY_ARGS: u64 = 0x227367726122;
const KEY_SCOPE: u64 = 0x2265706f637322;
const KEY_GLOBAL: u64 = 0x226c61626f6c6722;
// The first letters of clang's `Total …` and of `CpuProfile`, which make no span.
const NAME_TOTAL: u32 = 0x61746f54;
const NAME_PROFILE: u32 = 0x50757043;
const NULL_INITIAL: u8 = 0x6e;
const PHASE_B: u32 = 0x42;
const PHASE_C: u32 = 0x43;
const PHASE_I: u32 = 0x49;
const PHASE_M: u32 = 0x4d;
const PHASE_P: u32 = 0x50;
const PHASE_X: u32 = 0x58;

const LATEST_NS: f64 = 1e18;
/** Longer ids are left to the JavaScript reader, which may shorten them. */
const LONGEST_ID: u32 = 256;

const MOST_EVENTS: u32 = 512;
const ROWS_BYTES = MOST_EVENTS * EVENT_WORDS * 4;
const OWNERS_BYTES = MOST_EVENTS * OWNER_DOUBLES * 8;
const KEYS_BYTES: u32 = 1 << 13;
/** Extra room after the keys, enough for the longest key of one event. */
const SPARE_BYTES = 8 * LONGEST_ID;

const TEXTS_BYTES: u32 = 64;
/** The text fields of the current event. A missing one has the length 0. The last four are raw JSON. */
const TEXTS = memory.data(TEXTS_BYTES, 16);
const NAME = 0;
const CATEGORY = 1;
const COMPACT_ID2 = 2;
const ID = 3;
const ID2 = 4;
const SCOPE = 5;
const PID = 6;

/** By letter: its kind, above these two flags. */
const PHASES = memory.data(128, 16);
const MAKES_SPANS: u8 = 1;
const IS_ASYNC: u8 = 2;

/** By a hash of an async key: a row that may have it. Most keys come again within a few events. */
const RECENT_KEYS = memory.data(2 << 10, 16);

const BATCH = memory.data(5 * 8, 16);
/** One region, made on first use: the rows, their owners and the async keys. */
let rows: usize = 0;
let firstEvent: u32 = 0;
let count: u32 = 0;
let nextKey: usize = 0;
/** Two pids, or two tids, have the same number only if they are written alike. */
let threadPart: i64 = 0;

function field(index: i32): Text {
  return changetype<Text>(TEXTS + index * offsetof<Text>());
}

/** Notes a value as it is written. */
function readId(start: usize, text: Text): usize {
  const end = load<u8>(start) !== NULL_INITIAL ? skipValue(start, 0) : 0;
  text.at = start;
  text.length = <u32>(end - start);
  return text.length > LONGEST_ID ? 0 : end;
}

/** Reads a pid or a tid, and leaves its number in `threadPart`. */
function readThreadPart(start: usize): usize {
  const digitsEnd = readWhole(start);
  threadPart = whole;
  const isPadded = load<u8>(start) === 0x30 && digitsEnd > start + 1;
  return digitsEnd && load<u8>(digitsEnd) !== POINT && !isPadded ? digitsEnd : readThreadName(start);
}

function readThreadName(start: usize): usize {
  const end = load<u8>(start) !== NULL_INITIAL ? skipValue(start, 0) : 0;
  if (!end || end - start > LONGEST_ID) return 0;
  threadPart = -(<i64>internString(start, <u32>(end - start)));
  return end;
}

/** As `internKey` in ../../formats/json/record.ts does. */
function writeKeyPart(start: usize, part: Text): usize {
  const quotes = u32(part.length > 0 && load<u8>(part.at) === QUOTE);
  let to = start;
  for (let at = part.at + quotes, end = part.at + part.length - quotes; at < end; ) {
    const bytes = v128.load(at);
    const blanks = i8x16.bitmask(i8x16.le_u(bytes, i8x16.splat(0x20)));
    const length = min(<u32>ctz(blanks | (1 << 16)), <u32>(end - at));
    v128.store(to, bytes);
    to += length;
    at += max(length, 1);
  }
  if (!quotes && to >= start + 2 && load<u8>(to - 2) === POINT && load<u8>(to - 1) === 0x30) to -= 2;
  store<u8>(to, 0);
  return to + 1;
}

function ownerOf(row: u32): usize {
  return traceEventOwners() + row * OWNER_DOUBLES * 8;
}

function hasKey(owner: usize, key: usize, length: u32): bool {
  if (load<f64>(owner) !== NEW_KEY || load<f64>(owner, 16) - load<f64>(owner, 8) !== length) return false;
  return sameBytes(<usize>load<f64>(owner, 8), key, length);
}

function writeAsyncOwner(row: u32): void {
  const id2 = field(COMPACT_ID2);
  const isGlobal = id2.length > 8 && load<u8>(id2.at) === OPEN_OBJECT && load<u64>(id2.at, 1) === KEY_GLOBAL;
  const key = nextKey;
  let end = key;
  for (let part = ID; part <= (isGlobal ? SCOPE : PID); part++) end = writeKeyPart(end, field(part));
  v128.store(end, i8x16.splat(0));
  const slot = RECENT_KEYS + ((<u32>(mix(mix(0, load<u64>(key)), load<u64>(key, 8)) >> 54)) << 1);
  const earlier = <u32>load<u16>(slot);
  const isSame = earlier < row && hasKey(ownerOf(earlier), key, <u32>(end - key));
  store<f64>(ownerOf(row), isSame ? SAME_KEY : NEW_KEY);
  store<f64>(ownerOf(row), isSame ? earlier : <u32>key, 8);
  store<f64>(ownerOf(row), <f64>end, 16);
  if (isSame) return;
  store<u16>(slot, row);
  nextKey = end;
}

function internField(text: Text): u32 {
  return internRecent(text.at, text.length);
}

function nameBegins(letters: u32): bool {
  return field(NAME).length > 4 && load<u32>(field(NAME).at) === letters;
}

/** Metadata, profiles, counters, and what may be no span despite its phase. */
function needsJavaScript(phase: u32): bool {
  if (phase === PHASE_X) return nameBegins(NAME_TOTAL);
  if (phase === PHASE_I) return nameBegins(NAME_PROFILE);
  return phase === PHASE_M || phase === PHASE_P || phase === PHASE_C;
}

/** Whether `word` begins with a key of that many bytes. */
function isKey(word: u64, key: u64, bytes: u64): bool {
  return word << (64 - 8 * bytes) === key << (64 - 8 * bytes);
}

/** One long function, so that its numbers stay in registers. `offset` is that of the input in the file. */
function readEvent(start: usize, input: usize, offset: f64, originUs: f64): usize {
  let phase: u32 = 0;
  let pid: f64 = Infinity;
  let tid: f64 = Infinity;
  let time: f64 = NaN;
  let duration: f64 = NaN;
  for (let at: usize = 0; at < TEXTS_BYTES; at += 16) v128.store(TEXTS + at, i8x16.splat(0));
  forgetArguments();
  let at = skipSpace(start + 1);
  while (load<u8>(at) === QUOTE) {
    // Each branch knows its key's length, so the processor need not wait to find the value.
    const word = load<u64>(at);
    if (isKey(word, KEY_PH, 4)) {
      at = skipColon(at + 4);
      phase = load<u8>(at, 1);
      at = at && load<u8>(at) === QUOTE && isLetter(phase) && load<u8>(at, 2) === QUOTE ? at + 3 : 0;
    } else if (isKey(word, KEY_TS, 4)) {
      at = skipColon(at + 4);
      if (at) at = readNumber(at);
      time = (<f64>whole - originUs) * 1000 + thousandths;
    } else if (isKey(word, KEY_PID, 5)) {
      const value = skipColon(at + 5);
      at = value ? readThreadPart(value) : 0;
      pid = <f64>threadPart;
      field(PID).at = value;
      field(PID).length = <u32>(at - value);
    } else if (isKey(word, KEY_TID, 5)) {
      at = skipColon(at + 5);
      if (at) at = readThreadPart(at);
      tid = <f64>threadPart;
    } else if (isKey(word, KEY_NAME, 6)) {
      at = skipColon(at + 6);
      at = at && load<u8>(at) === QUOTE ? readStringText(at, field(NAME)) : 0;
    } else if (isKey(word, KEY_CAT, 5)) {
      at = skipColon(at + 5);
      at = at && load<u8>(at) === QUOTE ? readStringText(at, field(CATEGORY)) : 0;
    } else if (isKey(word, KEY_ARGS, 6)) {
      forgetArguments();
      at = skipColon(at + 6);
      at = at && load<u8>(at) === OPEN_OBJECT ? readArguments(at, 1, 0, 0) : 0;
    } else if (isKey(word, KEY_DUR, 5)) {
      at = skipColon(at + 5);
      if (at) at = readNumber(at);
      duration = <f64>whole * 1000 + thousandths;
    } else at = readOtherMember(at);
    if (at) at = skipSeparator(at, CLOSE_OBJECT);
    if (!at) return 0;
  }
  if (load<u8>(at) !== CLOSE_OBJECT || !phase || needsJavaScript(phase)) return 0;
  const meaning = load<u8>(PHASES + phase);
  if (!meaning) return at + 1;
  const kind = <u32>meaning >> 2;
  if (phase !== PHASE_X) duration = 0;
  if (!(abs(time) <= LATEST_NS && duration <= LATEST_NS)) return 0;

  const place = <f64>(start - input);
  const row = rows + count * EVENT_WORDS * 4;
  store<f64>(row, time);
  store<f64>(row, kind === COMPLETE ? time + duration : offset + place, 8);
  store<u32>(row, internField(field(NAME)), NAME_WORD * 4);
  store<u32>(row, internField(field(CATEGORY)), CATEGORY_WORD * 4);
  store<u32>(row, kind, KIND_WORD * 4);
  batchArguments(firstEvent + count);
  if (meaning & IS_ASYNC) writeAsyncOwner(count);
  else {
    store<f64>(ownerOf(count), place);
    store<f64>(ownerOf(count), pid, 8);
    store<f64>(ownerOf(count), tid, 16);
  }
  count++;
  if (time < load<f64>(BATCH, BATCH_FIRST * 8)) store<f64>(BATCH, time, BATCH_FIRST * 8);
  if (time + duration > load<f64>(BATCH, BATCH_LAST * 8)) store<f64>(BATCH, time + duration, BATCH_LAST * 8);
  if (phase === PHASE_X || phase === PHASE_B) store<f64>(BATCH, 1, BATCH_HAS_THREAD_TIME * 8);
  return at + 1;
}

function readOtherMember(start: usize): usize {
  const word = load<u64>(start);
  const value = skipKey(start);
  if (!value) return 0;
  if (isKey(word, KEY_ID, 4)) return readId(value, field(ID));
  if (isKey(word, KEY_SCOPE, 7)) return readId(value, field(SCOPE));
  if (isKey(word, KEY_ID2, 5)) return readText(value, field(COMPACT_ID2)) ? readId(value, field(ID2)) : 0;
  return skipValue(value, 0);
}

/**
 * Reads a batch of events from the place `from` in the input, and returns the place at which it stopped. The first
 * of them has the number `first`.
 */
export function readTraceEvents(input: usize, from: u32, offset: f64, originUs: f64, first: u32): u32 {
  if (!rows) rows = allocate(ROWS_BYTES + OWNERS_BYTES + KEYS_BYTES + SPARE_BYTES);
  const keys = rows + ROWS_BYTES + OWNERS_BYTES;
  firstEvent = first;
  count = 0;
  beginArguments();
  forgetRewrittenTexts();
  nextKey = keys;
  store<f64>(BATCH, Infinity, BATCH_FIRST * 8);
  store<f64>(BATCH, -Infinity, BATCH_LAST * 8);
  store<f64>(BATCH, 0, BATCH_HAS_THREAD_TIME * 8);
  let at = input + from;
  while (load<u8>(at) === OPEN_OBJECT) {
    if (count === MOST_EVENTS || batchedCount > ARGUMENTS_A_BATCH) break;
    if (nextKey > keys + KEYS_BYTES || !hasRoomToRewrite()) break;
    const end = readEvent(at, input, offset, originUs);
    if (!end) break;
    at = skipSpace(end);
    if (load<u8>(at) === COMMA) at = skipSpace(at + 1);
  }
  finishArguments();
  store<f64>(BATCH, count, BATCH_EVENTS * 8);
  store<f64>(BATCH, batchedCount, BATCH_ARGUMENTS * 8);
  return <u32>(at - input);
}

/** Says what a phase that makes spans stands for. */
export function defineTracePhase(phase: u32, kind: u32, isAsync: bool): void {
  store<u8>(PHASES + phase, (kind << 2) | (isAsync ? IS_ASYNC : 0) | MAKES_SPANS);
}

export function traceEventBatch(): usize {
  return BATCH;
}

export function traceEventRows(): usize {
  return rows;
}

export function traceEventOwners(): usize {
  return rows + ROWS_BYTES;
}

export function traceEventArguments(): usize {
  return BATCHED;
}
