// Joins the store's strings into the texts of an export, without decoding them. A function that copies a text writes it
// from the place `start` in one region, and returns where it ends, negated if it is not all ASCII; or 0 to give up.
import { BACKSLASH, CLOSE_OBJECT, COLON, COMMA, marksAt, OPEN_OBJECT, QUOTE } from './json-scan';
import { cellOf } from './labels';
import { newGrowable } from './memory';
import { stringAddress } from './strings';

const MOST_ARGUMENTS: u32 = 64;
const LONGEST_STRING: u32 = 1 << 16;
/** A label's cells, from the last to the first. */
const CELLS = memory.data(MOST_ARGUMENTS * 4, 16);

const region = newGrowable();
/** Not 0 once the text has a byte that is not ASCII. */
let highBits = 0;

/** Makes room up to the place `end`, keeping what lies before `kept`. */
export function textCopiesAddress(end: u32, kept: u32): usize {
  return region.reserve(<u64>end + 64, min(kept, <u32>region.size));
}

/** A bit for each of the next 16 bytes that is among the `left` ones. */
function wanted(left: u32): i32 {
  return (1 << min(left, 16)) - 1;
}

function copyString(start: u32, id: u32): u32 {
  const from = stringAddress(id);
  const length = load<u32>(from);
  const to = textCopiesAddress(start + length, start) + start;
  for (let at: u32 = 0; at < length; at += 16) {
    const bytes = v128.load(from + at, 4);
    highBits |= i8x16.bitmask(bytes) & wanted(length - at);
    v128.store(to + at, bytes);
  }
  return start + length;
}

/** As a JSON string, behind one byte. It gives up at a control character. */
function copyQuoted(start: u32, before: u8, id: u32): u32 {
  let from = stringAddress(id) + 4;
  const length = load<u32>(from - 4);
  if (length > LONGEST_STRING) return 0;
  let to = textCopiesAddress(start + 2 * length, start) + start + 2;
  store<u8>(to - 2, before);
  store<u8>(to - 1, QUOTE);
  for (const end = from + length; from < end; ) {
    const bytes = v128.load(from);
    v128.store(to, bytes);
    const left = wanted(<u32>(end - from));
    const marks = marksAt(from) & left;
    highBits |= i8x16.bitmask(bytes) & left;
    const plain = marks ? <u32>ctz(marks) : min(<u32>(end - from), 16);
    from += plain;
    to += plain;
    if (!marks) continue;
    if (load<u8>(from) < 0x20) return 0;
    store<u8>(to++, BACKSLASH);
    store<u8>(to++, load<u8>(from++));
  }
  store<u8>(to, QUOTE);
  return <u32>(to + 1 - region.at);
}

/** `second` may be 0 for none. */
export function copyStrings(start: u32, first: u32, second: u32): i32 {
  highBits = 0;
  const middle = copyString(start, first);
  const end = <i32>(second ? copyString(middle, second) : middle);
  return highBits ? -end : end;
}

/** A label's arguments as a JSON object. It gives up if there are none, or if a key repeats. */
export function copyArguments(start: u32, label: u32): i32 {
  highBits = 0;
  let count: u32 = 0;
  for (let at = label; cellOf(at).previous; at = cellOf(at).previous) {
    if (count === MOST_ARGUMENTS) return 0;
    for (let later: u32 = 0; later < count; later++) {
      if (cellOf(load<u32>(CELLS + 4 * later)).key === cellOf(at).key) return 0;
    }
    store<u32>(CELLS + 4 * count++, at);
  }
  if (!count) return 0;
  let end = start;
  while (count) {
    const cell = cellOf(load<u32>(CELLS + 4 * --count));
    end = copyQuoted(end, end === start ? OPEN_OBJECT : COMMA, cell.key);
    if (end) end = copyQuoted(end, COLON, cell.value);
    if (!end) return 0;
  }
  store<u8>(region.at + end, CLOSE_OBJECT);
  return highBits ? -(<i32>end + 1) : <i32>end + 1;
}
