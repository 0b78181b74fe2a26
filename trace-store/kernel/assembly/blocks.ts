// The leaves of the self-time tree, and the only code that knows their encoding.
//
// A lane is written as entries: "until this time, this span ran (0: none), and these heap figures came at that time".
// About 2 kB of entries make a block, which JavaScript keeps. An entry is a 16-bit header of field widths and up to
// 48 bits of fields, so one load decodes it without a branch; one that does not fit is WIDE and five varints.
//
//   bit   63 … 16                                         15        14-12   11-9    8-6     5-3    2-0
//       [ freed | count | bytes | span | elapsed ticks ][ eighths | freed | count | bytes | span | elapsed ]
//         the fields, each as wide as the header says     the header: widths, in steps of 2 bits (the span's: 3)
//
// With `eighths`, both sizes were multiples of 8 and are stored divided by it.
// The span is 0 for none, else 1 + the zigzag difference from the last span in the block.
import { takeBlock } from './host';
import { allocate } from './memory';
import { unzigzag, varintLength, varintValue, writeVarint } from './varint';

const BLOCK_BYTES: u32 = 2048;
const ROOM_BYTES: u32 = BLOCK_BYTES + 64;
const WIDE: u32 = 0xffff;
const MAX_ENTRIES: u32 = ROOM_BYTES / 2;
/** Keeps a field within an 8-byte varint, and exact as a double. */
const MAX_FIELD: u64 = ((<u64>1) << 53) - 1;

/** A block ends before a longer pause, so that it overlaps little time in which it has nothing to say. */
let longestPause: i64 = 1 << 16;
export function setLongestPause(ticks: f64): void {
  longestPause = <i64>ticks;
}

@unmanaged
export class Lane {
  time: i64;
  blockStart: i64;
  index: u32;
  used: u32;
  entries: u32;
  lastSpan: u32;
  /** Of the last entry; unlike `lastSpan`, it may be none. */
  previousSpan: u32;
  /** Keeps the bytes that follow aligned. */
  unused: u32;
}

function bytesOf(lane: Lane): usize {
  return changetype<usize>(lane) + offsetof<Lane>();
}

export function newLane(index: u32): usize {
  const lane = allocate(offsetof<Lane>() + ROOM_BYTES);
  changetype<Lane>(lane).index = index;
  return lane;
}

/** Hands over what the lane holds, and starts its next block at `time`. */
export function restartLane(lane: Lane, time: i64): void {
  if (lane.used) takeBlock(lane.index, <f64>lane.blockStart, <f64>lane.time, bytesOf(lane), lane.used, lane.entries);
  lane.used = 0;
  lane.entries = 0;
  lane.lastSpan = 0;
  lane.previousSpan = 0;
  lane.blockStart = time;
  lane.time = time;
}

function spanFieldOf(lane: Lane, span: u32): u32 {
  const difference = <i32>(span - lane.lastSpan);
  return (((difference << 1) ^ (difference >> 31)) + 1) & -i32(span !== 0);
}

function advance(lane: Lane, span: u32, elapsed: u64, length: u32): void {
  lane.used += length;
  lane.entries++;
  lane.lastSpan = select<u32>(span, lane.lastSpan, span !== 0);
  lane.previousSpan = span;
  lane.time += elapsed;
}

/** An entry with no time and no heap figures is needed only to move its span's end. */
export function needsEmptyEntry(lane: Lane, span: u32): bool {
  return <bool>(i32(span !== 0) & i32(span !== lane.previousSpan));
}

function evenWidth(value: u32): u32 {
  return (33 - clz(value)) & ~1;
}

/** The common case of `appendEntry`, with no call in it. Returns false, having changed nothing, in any other. */
export function appendShortEntry(lane: Lane, span: u32, elapsed: u32, bytes: u32, count: u32, freed: u32): bool {
  const used = lane.used;
  const inEighths = <u32>(((bytes | freed) & 7) === 0);
  const bytesField = bytes >> (inEighths * 3);
  const freedField = freed >> (inEighths * 3);
  const spanField = spanFieldOf(lane, span);
  if ((elapsed | bytesField | count | freedField | (spanField >> 7)) >> 14) return false;
  if (used >= BLOCK_BYTES) return false;

  // From the last field to the first, so that little is live at once.
  let bits = evenWidth(freedField);
  let header = (inEighths << 15) | (bits << 11);
  let width = evenWidth(count);
  let fields = ((<u64>freedField) << width) | count;
  header |= width << 8;
  bits += width;
  width = evenWidth(bytesField);
  fields = (fields << width) | bytesField;
  header |= width << 5;
  bits += width;
  width = ((34 - clz(spanField)) * 43) >> 7;
  fields = (fields << (width * 3)) | spanField;
  header |= width << 3;
  bits += width * 3;
  width = evenWidth(elapsed);
  fields = (fields << width) | elapsed;
  header |= width >> 1;
  bits += width;
  if (bits > 48) return false;
  store<u64>(bytesOf(lane) + used, (fields << 16) | header);
  advance(lane, span, elapsed, (bits + 23) >> 3);
  return true;
}

/** `time` is not before the lane's. Without a span, the heap figures are ignored. */
export function appendEntry(lane: Lane, time: i64, span: u32, bytes: u64, count: u64, freed: u64): void {
  const elapsed = <u64>(time - lane.time);
  if (lane.used >= BLOCK_BYTES) sealLane(lane);
  if (!span && (!lane.used || <i64>elapsed > longestPause)) {
    restartLane(lane, time);
    return;
  }
  const all = elapsed | bytes | count | freed;
  if (!all && !needsEmptyEntry(lane, span)) return;
  if (!(all >> 32) && appendShortEntry(lane, span, <u32>elapsed, <u32>bytes, <u32>count, <u32>freed)) return;
  const to = bytesOf(lane) + lane.used;
  store<u16>(to, WIDE);
  let at = writeVarint(writeVarint(to + 2, elapsed), spanFieldOf(lane, span));
  at = writeVarint(at, min(bytes, MAX_FIELD));
  at = writeVarint(writeVarint(at, min(count, MAX_FIELD)), min(freed, MAX_FIELD));
  advance(lane, span, elapsed, <u32>(at - to));
}

export function addInterval(lane: Lane, span: u32, from: f64, to: f64, bytes: f64, count: f64, freed: f64): void {
  if (<i64>from < lane.time) restartLane(lane, <i64>from);
  else appendEntry(lane, <i64>from, 0, 0, 0, 0);
  appendEntry(lane, <i64>to, span, <u64>bytes, bytes > 0 ? <u64>count : 0, <u64>freed);
}

export function sealLane(lane: Lane): void {
  restartLane(lane, lane.time);
}

/** Where JavaScript puts a block to have it read. */
export const BLOCK_INPUT = memory.data(ROOM_BYTES + 16, 16);

@unmanaged
export class Entry {
  end: i64;
  bytes: u64;
  count: u64;
  freed: u64;
  span: u64;
}

export const ENTRIES = memory.data(MAX_ENTRIES * offsetof<Entry>(), 16);

function lowBits(word: u64, width: u64): u64 {
  return word & (((<u64>1) << width) - 1);
}

// For a reader that wants only time and span. `word` is the 8 bytes at `at`, where an entry begins.
export function isWide(word: u64): bool {
  return (<u32>word & 0xffff) === WIDE;
}

export function elapsedOf(word: u64): i64 {
  return <i64>lowBits(word >> 16, (word << 1) & 14);
}

export function spanFieldIn(word: u64): u64 {
  return lowBits(word >> (16 + ((word << 1) & 14)), ((word >> 3) & 7) * 3);
}

export function lengthOf(word: u64): usize {
  const header = <u32>word;
  const evenWidths = (header & 7) + ((header >> 6) & 7) + (((header >> 9) & 7) + ((header >> 12) & 7));
  return (evenWidths * 2 + (((header >> 3) & 7) * 3 + 23)) >> 3;
}

/** Where a field of a wide entry is: 0 for the elapsed ticks, 1 for the span, 5 for the next entry. */
export function wideField(entry: usize, field: u32): usize {
  let at = entry + 2;
  for (let passed: u32 = 0; passed < field; passed++) at += varintLength(load<u64>(at));
  return at;
}

/** Decodes `BLOCK_INPUT` into `ENTRIES`, and returns where they end. */
export function decodeBlock(length: u32, blockStart: i64): usize {
  let out = ENTRIES;
  let time = blockStart;
  let lastSpan: i64 = 0;
  for (let at = BLOCK_INPUT; at < BLOCK_INPUT + length; out += offsetof<Entry>()) {
    const entry = changetype<Entry>(out);
    const word = load<u64>(at);
    let spanField: u64;
    if (isWide(word)) {
      at += 2;
      time += <i64>varintValue(load<u64>(at));
      at += varintLength(load<u64>(at));
      spanField = varintValue(load<u64>(at));
      for (let field: usize = 8; field <= 24; field += 8) {
        at += varintLength(load<u64>(at));
        store<u64>(out + field, varintValue(load<u64>(at)));
      }
      at += varintLength(load<u64>(at));
    } else {
      const elapsedWidth = (word << 1) & 14;
      const spanWidth = ((word >> 3) & 7) * 3;
      const bytesWidth = (word >> 5) & 14;
      const countWidth = (word >> 8) & 14;
      const freedWidth = (word >> 11) & 14;
      const scale = ((word >> 15) & 1) * 3;
      at += <usize>((elapsedWidth + bytesWidth + (countWidth + freedWidth) + (spanWidth + 23)) >> 3);
      let rest = word >> 16;
      time += <i64>lowBits(rest, elapsedWidth);
      rest >>= elapsedWidth;
      spanField = lowBits(rest, spanWidth);
      rest >>= spanWidth;
      entry.bytes = lowBits(rest, bytesWidth) << scale;
      rest >>= bytesWidth;
      entry.count = lowBits(rest, countWidth);
      entry.freed = lowBits(rest >> countWidth, freedWidth) << scale;
    }
    const hasSpan = -(<i64>(spanField !== 0));
    lastSpan += unzigzag(spanField - 1) & hasSpan;
    entry.span = lastSpan & hasSpan;
    entry.end = time;
  }
  return out;
}
