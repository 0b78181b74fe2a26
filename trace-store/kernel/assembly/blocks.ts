// The leaves of the self-time tree.
//
// A lane is written as entries: "until this time, this span ran (0: none), and these heap figures came at that time".
// A few hundred entries, about 2 kB, make a block, which JavaScript keeps. An entry (entry-packing.ts) has the ticks since the one
// before. Its span field is 0 for none, else 1 + the zigzag difference from the last span in the block.
import {
  areShort,
  endOf,
  figuresIn,
  isWide,
  LONGEST_SHORT_ENTRY,
  pack,
  packCopying,
  packWide,
  spanFieldIn,
  unpackWide,
} from './entry-packing';
import { takeBlock } from './host';
import { BLOCK_INPUT_BYTES } from './layout';
import { allocate } from './memory';
import { splitIntoGroups } from './varint';

/** Counted in entries, so that blocks end in the same places whichever way their entries were packed. */
const USUAL_ENTRIES: u32 = 320;
export const MOST_ENTRIES: u32 = 544;
const ROOM_BYTES: u32 = MOST_ENTRIES * LONGEST_SHORT_ENTRY + 64;
let blockEntries = USUAL_ENTRIES;

/** Small entries go more to a block, since each block takes memory. */
export function expectSmallEntries(areSmall: bool): void {
  blockEntries = areSmall ? MOST_ENTRIES : USUAL_ENTRIES;
}

/** A pause that fits in this many bits is always too short to end a block. */
export const BRIEF_BITS: u32 = 14;
/** A longer pause ends the block, so that blocks do not cover long idle times. */
let longestPause: i64 = 1 << 16;
export function setLongestPause(ticks: f64): void {
  longestPause = <i64>ticks;
}

@unmanaged
export class Lane {
  time: i64;
  blockStart: i64;
  index: u32;
  /** Where the next entry goes. */
  end: usize;
  /** A wide entry counts as several short ones, by its size. */
  entries: u32;
  lastSpan: u32;
  /** The last entry's span, or 0 if it had none. `lastSpan` skips such entries. */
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
  changetype<Lane>(lane).end = bytesOf(changetype<Lane>(lane));
  return lane;
}

/** Hands over what the lane holds, and starts its next block at `time`. */
export function restartLane(lane: Lane, time: i64): void {
  const bytes = bytesOf(lane);
  if (lane.entries)
    takeBlock(lane.index, <f64>lane.blockStart, <f64>lane.time, bytes, <u32>(lane.end - bytes), lane.entries);
  lane.end = bytes;
  lane.entries = 0;
  lane.lastSpan = 0;
  lane.previousSpan = 0;
  lane.blockStart = time;
  lane.time = time;
}

/** Encodes the span as its difference from the lane's last span, and makes it the last. */
function takeSpanField(lane: Lane, span: u32): u32 {
  lane.previousSpan = span;
  if (!span) return 0;
  const difference = <i32>(span - lane.lastSpan);
  lane.lastSpan = span;
  return ((difference << 1) ^ (difference >> 31)) + 1;
}

/** Whether an entry without time or allocations still matters, by extending its span. In v0, over a quarter do not. */
export function movesEnd(lane: Lane, span: u32): bool {
  return <bool>(u32(span !== 0) & u32(span !== lane.previousSpan));
}

/** Whether its block has begun, and is not full. */
export function takesShortEntry(lane: Lane): bool {
  return lane.entries - 1 < blockEntries - 1;
}

/**
 * The common case of `appendEntry`, with no call in it. It leaves the lane's time to the caller. `figures` are short, and
 * split into groups: the elapsed ticks, the bytes, the count and the bytes freed.
 */
export function appendShortEntry(lane: Lane, span: u32, figures: v128): void {
  lane.end = pack(lane.end, takeSpanField(lane, span), figures);
  lane.entries++;
}

/** The same for a brief time, and heap figures as `packCopying` takes them. */
export function appendCopying(lane: Lane, span: u32, elapsed: u32, heapCode: u32, varints: v128): void {
  lane.end = packCopying(lane.end, takeSpanField(lane, span), elapsed, heapCode, varints);
  lane.entries++;
}

/** `time` is not before the lane's. Heap figures count only for a span, and the count only with bytes. */
export function appendEntry(lane: Lane, time: i64, span: u32, bytes: u64, count: u64, freed: u64): void {
  const elapsed = <u64>(time - lane.time);
  if (lane.entries >= blockEntries) sealLane(lane);
  const figures = splitIntoGroups(i32x4(<i32>elapsed, <i32>bytes, <i32>count, <i32>freed));
  if (!span && (!lane.entries || <i64>elapsed > longestPause)) restartLane(lane, time);
  else if (!((elapsed | bytes | count | freed) >> 28) && areShort(figures)) appendShortEntry(lane, span, figures);
  else {
    const start = lane.end;
    lane.end = packWide(start, takeSpanField(lane, span), elapsed, bytes, count, freed);
    lane.entries += (<u32>(lane.end - start) + LONGEST_SHORT_ENTRY - 1) / LONGEST_SHORT_ENTRY;
  }
  lane.time = time;
}

export function addInterval(lane: Lane, span: u32, from: f64, to: f64, bytes: f64, count: f64, freed: f64): void {
  if (<i64>from < lane.time) restartLane(lane, <i64>from);
  else if (<i64>from > lane.time) appendEntry(lane, <i64>from, 0, 0, 0, 0);
  appendEntry(lane, <i64>to, span, <u64>bytes, <u64>count, <u64>freed);
}

export function sealLane(lane: Lane): void {
  restartLane(lane, lane.time);
}

/** Where JavaScript puts a block to have it read. */
export const BLOCK_INPUT = memory.data(BLOCK_INPUT_BYTES + 32, 16);

@unmanaged
export class Entry {
  span: u64;
  end: i64;
  bytes: u64;
  count: u64;
  freed: u64;
}

export const ENTRIES = memory.data(MOST_ENTRIES * offsetof<Entry>(), 16);

/** Decodes a block into `ENTRIES`, and returns where they end. Those that begin after `until` may be left out. */
export function decodeBlock(block: usize, length: u32, blockStart: i64, until: i64 = i64.MAX_VALUE): usize {
  let out = ENTRIES;
  let time = blockStart;
  let lastSpan: u32 = 0;
  for (let at = block; at < block + length && time <= until; out += offsetof<Entry>()) {
    const entry = changetype<Entry>(out);
    let spanField: u32;
    if (isWide(at)) {
      at = unpackWide(at, out);
      spanField = <u32>entry.span;
      time += entry.end;
    } else {
      const figures = figuresIn(at);
      spanField = spanFieldIn(at);
      at = endOf(at);
      v128.store(out, i64x2.extend_low_i32x4_u(figures), offsetof<Entry>('end'));
      v128.store(out, i64x2.extend_high_i32x4_u(figures), offsetof<Entry>('count'));
      time += <u32>i32x4.extract_lane(figures, 0);
    }
    const hasSpan = -u32(spanField !== 0);
    lastSpan += (((spanField - 1) >> 1) ^ ((spanField & 1) - 1)) & hasSpan;
    entry.span = lastSpan & hasSpan;
    entry.end = time;
  }
  return out;
}
