// The quick path for Start, End and Record. Their text repeats endlessly, so it is remembered as raw bytes, together with
// the label that it made: a row's whole text, and for a row that is new, each piece of it (a name with its category, or
// a key with its value). A repeat then costs one comparison in place of three table look-ups a piece.

import { extendLabel } from './labels';
import { LABEL_MASK } from './layout';
import { endSpan, setLabel, spanAt } from './spans';
import { sameBytes } from './strings';
import { beginRow, readString, readValue } from './turbopack-fields';
import {
  clock,
  END,
  onlyWaits,
  origin,
  RECORD,
  setClock,
  spanIds,
  startSpanWithId,
  TIME_BITS,
} from './turbopack-state';
import { unzigzag, varintLength, varintValue } from './varint';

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

/** The end of the string at `at`; beyond any data if its length takes more than two bytes. */
function stringEnd(at: usize): usize {
  const first = <u32>load<u8>(at);
  if (first < 128) return at + first + 1;
  const second = <u32>load<u8>(at, 1);
  return second < 128 ? at + first + (second << 7) - 126 : usize.MAX_VALUE;
}

/** The end of the key and value at `at`; not before `limit` if they are cut, or anything but plain. */
function argumentEnd(at: usize, limit: usize): usize {
  const typeAt = stringEnd(at);
  if (typeAt >= limit) return limit;
  const type = load<u8>(typeAt);
  if (type === 0) return stringEnd(typeAt + 1);
  if (type === 1) return load<u8>(typeAt, 1) < 2 ? typeAt + 2 : limit;
  const length = varintLength(load<u64>(typeAt, 1));
  return type < 4 && length < 9 ? typeAt + length + 1 : limit;
}

/** Of a text's end and its middle, which tell most texts apart. A short text has other bytes before it, which must not count. */
function hashOf(from: usize, end: usize): u64 {
  const length = <u32>(end - from);
  const last = load<u64>(end - 8) >> ((<u64>(8 - min<u32>(length, 8))) << 3);
  const middle = load<u64>(from + (length >> 1) - 4) & -(<u64>(length > 16));
  return (last + length) * SPREAD + middle;
}

/** Of all the pieces that `valuesEnd` passed. */
let rowHash: u64 = 0;

/** The end of the `values` at `at`, by the same rule. */
function valuesEnd(at: usize, limit: usize, hashSoFar: u64): usize {
  let count = <u32>load<u8>(at);
  if (count > 127) return limit;
  let hash = hashSoFar;
  let end = at + 1;
  for (; count; count--) {
    const from = end;
    end = argumentEnd(from, limit);
    if (end >= limit) return limit;
    hash += hashOf(from, end);
  }
  rowHash = hash * SPREAD;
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
    const to = argumentEnd(from, end);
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
  if (row.previous !== previous || row.length !== <u32>(end - from) || !sameBytes(at + 16, from, row.length))
    learnRow(row, previous, from, valuesAt, end);
  return row;
}

/** Applies the row at `from` and returns its end; or returns `from`, having changed nothing. The row must end before `limit`. */
export function quickSpanRow(from: usize, limit: usize, isV1: bool): usize {
  const tag = <u32>load<u8>(from);
  let at = from + 1;
  let time = clock;
  let word = load<u64>(at);
  if (tag !== RECORD) {
    time = isV1 ? time + unzigzag(varintValue(word)) : origin + <i64>varintValue(word);
    if (varintLength(word) > 7 || <u64>time >> TIME_BITS) return from;
    at += varintLength(word);
    word = load<u64>(at);
  }
  const id = varintValue(word);
  if (varintLength(word) > 4 || !id) return from;
  at += varintLength(word);

  if (tag === END || tag === RECORD) {
    const span = spanIds.peek(<u32>id);
    if (!span || at >= limit) return from;
    let end = at;
    if (tag === END) endSpan(span);
    else {
      const label = spanAt(span).state & LABEL_MASK;
      end = valuesEnd(at, limit, label);
      if (end >= limit) return from;
      setLabel(span, rowText(label, at, at, end).label);
    }
    setClock(time);
    return end;
  }

  word = load<u64>(at, 1);
  const parentId = varintValue(word);
  if (load<u8>(at) !== 1 || varintLength(word) > 4 || !parentId) return from;
  at += varintLength(word) + 1;
  const categoryAt = stringEnd(at);
  const valuesAt = categoryAt < limit ? stringEnd(categoryAt) : limit;
  const end = valuesAt < limit ? valuesEnd(valuesAt, limit, hashOf(at, categoryAt)) : limit;
  if (end >= limit) return from;
  const text = rowText(u32.MAX_VALUE, at, valuesAt, end);
  startSpanWithId(id, parentId, time, text.label, <bool>text.waits);
  setClock(time);
  return end;
}
