// The quick path for Start, End and Record. Their text repeats endlessly, so it is remembered as raw bytes, together with
// the label that it made: a row's whole text, and for a row that is new, each piece of it (a name with its category, or
// a key with its value). A repeat then costs one comparison in place of three table look-ups a piece.

import { extendLabel } from './labels';
import { LABEL_MASK } from './layout';
import { endSpan, setLabel, spanAt } from './spans';
import { sameBytes } from './strings';
import { beginRow, readString, readValue } from './turbopack-fields';
import { clock, onlyWaits, origin, setClock, spanIds, startSpanWithShortId, TIME_BITS } from './turbopack-state';
import { isShortVarint, shortVarintLength, shortVarintValue, unzigzag, varintLength, varintValue } from './varint';

@unmanaged
class Piece {
  previous: u32;
  length: u32;
  label: u32;
  key: u32;
  value: u32;
  /** 1 for a name and category. */
  isHead: u32;
}

const PIECE_BYTES: u32 = 128;
const TEXT_OFFSET: u32 = 24;
const PIECE_BITS: u64 = 11;
const PIECES = memory.data((PIECE_BYTES << (<u32>PIECE_BITS)) + 16, 16);

@unmanaged
class RowText {
  /** The label that a Record extends; all ones for a Start. */
  previous: u32;
  length: u32;
  label: u32;
  waits: u32;
}

const ROW_BYTES: u32 = 256;
const ROW_BITS: u64 = 11;
const ROWS = memory.data((ROW_BYTES << (<u32>ROW_BITS)) + 16, 64);
const SPREAD: u64 = 0x9e3779b97f4a7c15;

/** An address above any real one. */
const NOWHERE = usize.MAX_VALUE;

/** The end of the key and value at `at`; `NOWHERE` if they are anything but plain. It reads less than the padding ahead. */
function argumentEnd(at: usize): usize {
  const keyLength = <u32>load<u8>(at);
  if (keyLength > 127) return NOWHERE;
  const type = <u32>load<u8>(at + keyLength, 1);
  const first = <u32>load<u8>(at + keyLength, 2);
  const afterFirst = at + keyLength + 3;
  if (type === 0) {
    if (first < 128) return afterFirst + first;
    const second = <u32>load<u8>(afterFirst);
    return second < 128 ? afterFirst + first + (second << 7) - 127 : NOWHERE;
  }
  if (type > 3) return NOWHERE;
  if (type === 1) return first < 2 ? afterFirst : NOWHERE;
  if (first < 128) return afterFirst;
  const more = varintLength(load<u64>(afterFirst));
  return more < 8 ? afterFirst + more : NOWHERE;
}

/** Hashes only a text's end and middle, which differ for most texts. A very short text may then miss the cache. */
function hashOf(from: usize, end: usize): u64 {
  return load<u64>(end - 8) + rotl<u64>(load<u32>((from >> 1) + (end >> 1)), 13) + (end - from);
}

/** The hash of the row that `valuesEnd` last read. */
let rowHash: u64 = 0;

/** The end of the `values` at `at`; not before `limit` if they are cut, or anything but plain. */
function valuesEnd(at: usize, limit: usize, hashSoFar: u64): usize {
  let count = <u32>load<u8>(at);
  if (count > 127) return limit;
  let hash = hashSoFar * SPREAD;
  let end = at + 1;
  for (; count; count--) {
    const from = end;
    end = argumentEnd(from);
    if (end >= limit) return limit;
    hash = (hash + hashOf(from, end)) * SPREAD;
  }
  rowHash = hash;
  return end;
}

function extendByPiece(previous: u32, from: usize, end: usize, isHead: bool): u32 {
  const length = <u32>(end - from);
  const isShort = length <= PIECE_BYTES - TEXT_OFFSET;
  const at = PIECES + <usize>((hashOf(from, end) * SPREAD) >> (64 - PIECE_BITS)) * PIECE_BYTES;
  const piece = changetype<Piece>(at);
  if (piece.length !== length || piece.isHead !== u32(isHead) || !sameBytes(at + TEXT_OFFSET, from, length)) {
    beginRow(from, end);
    const first = readString();
    const second = isHead ? readString() : readValue();
    const key = isHead ? second : first;
    const value = isHead ? first : second;
    const label = extendLabel(previous, key, value);
    if (!isShort) return label;
    for (let copied: u32 = 0; copied < length; copied += 8)
      store<u64>(at + copied, load<u64>(from + copied), TEXT_OFFSET);
    piece.length = length;
    piece.isHead = u32(isHead);
    piece.key = key;
    piece.value = value;
    piece.label = label;
  } else if (piece.previous !== previous) {
    piece.label = extendLabel(previous, piece.key, piece.value);
  }
  piece.previous = previous;
  return piece.label;
}

function extendByValues(label: u32, at: usize, end: usize): u32 {
  let extended = label;
  for (let from = at + 1; from < end; ) {
    const to = argumentEnd(from);
    extended = extendByPiece(extended, from, to, false);
    from = to;
  }
  return extended;
}

function learnRow(row: RowText, previous: u32, from: usize, valuesAt: usize, end: usize): void {
  const label = extendByValues(from === valuesAt ? previous : extendByPiece(0, from, valuesAt, true), valuesAt, end);
  const length = <u32>(end - from);
  row.previous = previous;
  row.label = label;
  row.waits = from === valuesAt ? 0 : u32(onlyWaits(label));
  row.length = length <= ROW_BYTES - 16 ? length : 0;
  for (let copied: u32 = 0; copied < row.length; copied += 16)
    v128.store(changetype<usize>(row) + copied, v128.load(from + copied), 16);
}

/** After `valuesEnd`. In a Record, `from` is `valuesAt`. */
function rowText(previous: u32, from: usize, valuesAt: usize, end: usize): RowText {
  const at = ROWS + <usize>(rowHash >> (64 - ROW_BITS)) * ROW_BYTES;
  const row = changetype<RowText>(at);
  if (row.previous === previous)
    if (row.length === <u32>(end - from)) if (sameBytes(at + 16, from, row.length)) return row;
  learnRow(row, previous, from, valuesAt, end);
  return row;
}

/** The time of the row at `from`. It does not fit in `TIME_BITS` if the row is damaged or its varint is too long. */
function timeOf(from: usize, isV1: bool): i64 {
  const word = load<u64>(from, 1);
  // A short step forwards.
  if (isV1) if (!(word & 0x81)) return clock + ((word & 127) >> 1);
  if (varintLength(word) > 7) return -1;
  return isV1 ? clock + unzigzag(varintValue(word)) : origin + <i64>varintValue(word);
}

function timeEnd(from: usize): usize {
  if (load<u8>(from, 1) < 128) return from + 2;
  return from + 1 + varintLength(load<u64>(from, 1));
}

// Each of these applies the row at `from` and returns its end; or returns `from`, having changed nothing. The row must
// end before `limit`. Conditions stand one to an `if`: joined, each would cost the engine several steps more.

export function quickStart(from: usize, limit: usize, isV1: bool): usize {
  const time = timeOf(from, isV1);
  if (<u64>time >> TIME_BITS) return from;
  let at = timeEnd(from);
  const idWord = load<u32>(at);
  if (!isShortVarint(idWord)) return from;
  at += shortVarintLength(idWord);
  if (load<u8>(at) !== 1) return from;
  const parentWord = load<u32>(at, 1);
  if (!isShortVarint(parentWord)) return from;
  at += shortVarintLength(parentWord) + 1;
  const id = shortVarintValue(idWord);
  const parentId = shortVarintValue(parentWord);
  if (!id) return from;
  if (!parentId) return from;
  const nameLength = <u32>load<u8>(at);
  if (nameLength > 127) return from;
  const categoryAt = at + nameLength + 1;
  const categoryLength = <u32>load<u8>(categoryAt);
  const valuesAt = categoryAt + categoryLength + 1;
  if (categoryLength > 127) return from;
  if (valuesAt >= limit) return from;
  const end = valuesEnd(valuesAt, limit, load<u64>(at) + load<u64>(categoryAt - 4));
  if (end >= limit) return from;
  const text = rowText(u32.MAX_VALUE, at, valuesAt, end);
  startSpanWithShortId(id, parentId, time, text.label, <bool>text.waits);
  setClock(time);
  return end;
}

export function quickEnd(from: usize, isV1: bool): usize {
  const time = timeOf(from, isV1);
  if (<u64>time >> TIME_BITS) return from;
  const at = timeEnd(from);
  const idWord = load<u32>(at);
  if (!isShortVarint(idWord)) return from;
  const span = spanIds.peek(shortVarintValue(idWord));
  if (!span) return from;
  endSpan(span);
  setClock(time);
  return at + shortVarintLength(idWord);
}

export function quickRecord(from: usize, limit: usize): usize {
  const idWord = load<u32>(from, 1);
  if (!isShortVarint(idWord)) return from;
  const span = spanIds.peek(shortVarintValue(idWord));
  if (!span) return from;
  const at = from + 1 + shortVarintLength(idWord);
  const label = spanAt(span).state & LABEL_MASK;
  const end = valuesEnd(at, limit, label);
  if (end >= limit) return from;
  setLabel(span, rowText(label, at, at, end).label);
  return end;
}
