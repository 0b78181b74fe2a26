// Most of a v0 trace is switches: a row of running totals, and then an Enter or an Exit of the same time and thread. Written
// as differences from the switch before, they take a third of the bytes, and repeat. docs/internals/recorder.md has the format.
// Any bytes at all come back exactly, so a piece may begin and end in the middle of a row.
import { COUNTERS, ENTER, EXIT } from './turbopack-state';
import { CONTINUES, varintGroups, varintLength, writeGroups } from './varint';

const ESCAPE: u32 = 0xfd;
/** Added to the tag of an Enter or an Exit, it makes 0xfe or 0xff. */
const SWITCH: u32 = 0xfc;

/**
 * Offsets of a switch's numbers. The four totals lie between the thread and the id. Numbers stay in 7-bit groups, one to a
 * byte, and are added and subtracted like that: a carry or a borrow passes through each byte's spare bit.
 */
const TIME: usize = 0;
const THREAD: usize = 8;
const ID: usize = 48;
const NUMBERS_BYTES: usize = 56;
const NUMBERS = memory.data(<i32>NUMBERS_BYTES, 8);
const NUMBERS_BEFORE = memory.data(<i32>NUMBERS_BYTES, 8);

/** A switch takes less than this, in either form. Both functions may read and write so far past their ends. */
const LONGEST_SWITCH: u32 = 128;

let cursor: usize = 0;
let isUsual = true;

/** A number is usual if it has at most 8 bytes, and no more than it needs. */
function readNumber(): u64 {
  const word = load<u64>(cursor);
  const length = varintLength(word);
  cursor += length;
  if (length > 8 || (length > 1 && !load<u8>(cursor - 1))) isUsual = false;
  return varintGroups(word);
}

/** Leaves its numbers in `NUMBERS`, and `cursor` at its end. Returns the tag of its second row, or 0 if it is no switch. */
function readSwitch(at: usize, end: usize): u32 {
  cursor = at + 1;
  isUsual = true;
  for (let field = TIME; field < ID; field += 8) store<u64>(NUMBERS + field, readNumber());
  const tag = <u32>load<u8>(cursor++);
  if ((tag !== ENTER && tag !== EXIT) || readNumber() !== load<u64>(NUMBERS + TIME)) return 0;
  store<u64>(NUMBERS + ID, readNumber());
  return readNumber() === load<u64>(NUMBERS + THREAD) && isUsual && cursor <= end ? tag : 0;
}

/** What either function needs after its input, to write `limit` bytes. */
export function differencesRoom(limit: u32): u32 {
  return limit + 2 * LONGEST_SWITCH;
}

/** Returns how many bytes it wrote to `out`; -1 if they are more than `limit`. */
export function writeDifferences(input: usize, length: u32, out: usize, limit: u32): i32 {
  memory.fill(NUMBERS_BEFORE, 0, NUMBERS_BYTES);
  const end = input + length;
  let written = out;
  for (let at = input; at < end && written <= out + limit; ) {
    const byte = <u32>load<u8>(at);
    const tag = byte === COUNTERS ? readSwitch(at, end) : 0;
    if (!tag) {
      if (byte >= ESCAPE) store<u8>(written++, ESCAPE);
      store<u8>(written++, byte);
      at++;
      continue;
    }
    store<u8>(written++, SWITCH + tag);
    for (let field = TIME; field <= ID; field += 8) {
      const number = load<u64>(NUMBERS + field);
      const before = load<u64>(NUMBERS_BEFORE + field);
      written = writeGroups(written, field === ID ? number ^ before : (number - before) & ~CONTINUES);
      store<u64>(NUMBERS_BEFORE + field, number);
    }
    at = cursor;
  }
  return written > out + limit ? -1 : <i32>(written - out);
}

/** The other way. */
export function readDifferences(input: usize, length: u32, out: usize, limit: u32): i32 {
  memory.fill(NUMBERS, 0, NUMBERS_BYTES);
  const end = input + length;
  let written = out;
  for (let at = input; at < end && written <= out + limit; ) {
    const byte = <u32>load<u8>(at++);
    if (byte <= ESCAPE) {
      store<u8>(written++, byte === ESCAPE ? load<u8>(at++) : byte);
      continue;
    }
    store<u8>(written++, COUNTERS);
    for (let field = TIME; field < ID; field += 8) {
      const word = load<u64>(at);
      at += varintLength(word);
      const number = ((load<u64>(NUMBERS + field) | CONTINUES) + varintGroups(word)) & ~CONTINUES;
      store<u64>(NUMBERS + field, number);
      written = writeGroups(written, number);
    }
    store<u64>(NUMBERS + ID, load<u64>(NUMBERS + ID) ^ varintGroups(load<u64>(at)));
    at += varintLength(load<u64>(at));
    store<u8>(written++, byte - SWITCH);
    written = writeGroups(written, load<u64>(NUMBERS + TIME));
    written = writeGroups(written, load<u64>(NUMBERS + ID));
    written = writeGroups(written, load<u64>(NUMBERS + THREAD));
  }
  return written > out + limit ? -1 : <i32>(written - out);
}
