// A cursor over the fields of one Turbopack row. Reading past the end is harmless: the bytes there are zeros, and the
// caller asks `rowFault` before it applies anything.
import { internFloat } from './host';
import { internInteger, internString } from './strings';
import { varintLength, varintValue } from './varint';

export const ROW_WHOLE = 0;
export const ROW_CUT = 1;
export const ROW_BAD = 2;

/** `KNOWN_STRINGS` in ../../store/strings.ts gives these their ids. */
export const EMPTY: u32 = 1;
export const FALSE: u32 = 2;
export const TRUE: u32 = 3;
export const THREAD: u32 = 4;
export const BLOCKING: u32 = 5;

/** ../../formats/turbopack-probe.ts states the same limits. */
const MAX_STRING_BYTES: u64 = 16 << 20;
const MAX_VALUES: u64 = 4096;

/** Pairs of string ids: the keys and values last read. */
export const VALUES = memory.data(<i32>MAX_VALUES * 8, 16);

export let cursor: usize = 0;
let end: usize = 0;
let fault = ROW_WHOLE;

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
  if (length > MAX_STRING_BYTES) refuseRow();
  else if (<u64>cursor + length > <u64>end) fault = fault || ROW_CUT;
  if (fault) return EMPTY;
  cursor += <usize>length;
  return internString(cursor - <usize>length, <u32>length);
}

export function readValue(): u32 {
  const type = readByte();
  if (type === 0) return readString();
  if (type === 1) return readFlag() ? TRUE : FALSE;
  if (type === 4) {
    cursor += 8;
    return rowFault() ? EMPTY : internFloat(load<f64>(cursor - 8));
  }
  if (type > 4) refuseRow();
  const number = readNumber();
  return type === 2 ? internInteger(number, false) : internInteger((number >> 1) + (number & 1), <bool>(number & 1));
}

/** Fills `VALUES` and returns how many there are. */
export function readValues(): u32 {
  const count = readSmallNumber();
  if (count > MAX_VALUES) refuseRow();
  for (let index: u32 = 0; index < <u32>count && !rowFault(); index++) {
    store<u32>(index << 3, readString(), VALUES);
    store<u32>(index << 3, readValue(), VALUES + 4);
  }
  return <u32>count;
}
