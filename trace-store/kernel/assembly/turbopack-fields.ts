// A cursor over the fields of one Turbopack row. Reading past the end is harmless: the bytes there are zeros, and the
// caller asks `rowFault` before it applies anything.

import { internFloat } from './host';
import {
  EMPTY_STRING,
  FALSE_STRING,
  MAX_STRING_BYTES,
  MAX_VALUES,
  ROW_BAD,
  ROW_CUT,
  ROW_WHOLE,
  TEXT_TOO_LONG,
  TOO_MANY_VALUES,
  TRUE_STRING,
} from './layout';
import { internInteger, internString } from './strings';
import { varintLength, varintValue } from './varint';

/** Pairs of string ids: the keys and values last read. */
export const VALUES = memory.data(<i32>MAX_VALUES * 8, 16);

export let cursor: usize = 0;
let end: usize = 0;
let fault = ROW_WHOLE;
let trimsRow = false;

/** While set, a row over a limit is applied with what fits. JavaScript sets it for one row that it has found sound. */
export function setTrimsRow(trims: bool): void {
  trimsRow = trims;
}

export function beginRow(at: usize, dataEnd: usize): void {
  cursor = at;
  end = dataEnd;
  fault = ROW_WHOLE;
}

export function rowFault(): i32 {
  return fault || (cursor > end ? ROW_CUT : ROW_WHOLE);
}

export function refuseRow(): void {
  fault = rowFault() || ROW_BAD;
}

function longNumber(): u64 {
  const ninth = <u64>load<u8>(cursor, 8);
  const tenth = ninth > 127 ? <u64>load<u8>(cursor, 9) : 0;
  const value = varintValue(load<u64>(cursor)) | ((ninth & 127) << 56) | (tenth << 63);
  cursor += ninth > 127 ? 10 : 9;
  if (tenth > 1) refuseRow();
  return value;
}

export function readNumber(): u64 {
  const word = load<u64>(cursor);
  const length = varintLength(word);
  if (length > 8) return longNumber();
  cursor += length;
  return varintValue(word);
}

/** For fields that are nearly always below 128. */
export function readSmallNumber(): u64 {
  const byte = load<u8>(cursor);
  if (byte > 127) return readNumber();
  cursor++;
  return byte;
}

export function readByte(): u32 {
  return load<u8>(cursor++);
}

export function readFlag(): bool {
  const byte = readByte();
  if (byte > 1) refuseRow();
  return byte === 1;
}

export function readString(): u32 {
  const length = readSmallNumber();
  if (length > MAX_STRING_BYTES && !trimsRow) fault = rowFault() || TEXT_TOO_LONG;
  else if (<u64>cursor + length > <u64>end) fault = fault || ROW_CUT;
  if (fault) return EMPTY_STRING;
  cursor += <usize>length;
  return internString(cursor - <usize>length, min(<u32>length, MAX_STRING_BYTES));
}

export function readValue(): u32 {
  const type = readByte();
  if (type === 0) return readString();
  if (type === 1) return readFlag() ? TRUE_STRING : FALSE_STRING;
  if (type === 4) {
    cursor += 8;
    return rowFault() ? EMPTY_STRING : internFloat(load<f64>(cursor - 8));
  }
  if (type > 4) refuseRow();
  const number = readNumber();
  return type === 2 ? internInteger(number, false) : internInteger((number >> 1) + (number & 1), <bool>(number & 1));
}

/** Fills `VALUES` and returns how many there are. */
export function readValues(): u32 {
  const count = readSmallNumber();
  if (count > MAX_VALUES && !trimsRow) fault = rowFault() || TOO_MANY_VALUES;
  for (let index: u32 = 0; index < <u32>count && !rowFault(); index++) {
    const key = readString();
    const value = readValue();
    if (index < MAX_VALUES) store<u64>(index << 3, ((<u64>value) << 32) | key, VALUES);
  }
  return min(<u32>count, MAX_VALUES);
}
