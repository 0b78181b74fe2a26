// The leaves of the self-time tree.
//
// A lane is written as entries: "until this time, this span ran (0: none), and these heap figures came at that time".
// About 2 kB of entries make a block, which JavaScript keeps. An entry (entry-packing.ts) has the ticks since the one
// before. Its span field is 0 for none, else 1 + the zigzag difference from the last span in the block.
import {
  areShort,
  endOf,
  figuresIn,
  isWide,
  lengthsOf,
  pack,
  packWide,
  SHORTEST_ENTRY,
  spanFieldIn,
  unpackWide,
} from './entry-packing';
import { takeBlock } from './host';
import { BLOCK_INPUT_BYTES } from './layout';
import { allocate } from './memory';

const BLOCK_BYTES: u32 = 2048;
const ROOM_BYTES: u32 = BLOCK_BYTES + 64;
const MAX_ENTRIES: u32 = ROOM_BYTES / SHORTEST_ENTRY;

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

/** Also makes the span the lane's last. */
function takeSpanField(lane: Lane, span: u32, hasSpan: u32): u32 {
  const difference = <i32>(span - lane.lastSpan) & -hasSpan;
  lane.lastSpan += difference;
  return ((difference << 1) ^ (difference >> 31)) + hasSpan;
}

/** Whether its block has begun, and is not full. */
export function takesShortEntry(lane: Lane): bool {
  return lane.used - 1 < BLOCK_BYTES - 1;
}

/**
 * The common case of `appendEntry`, with no call and no branch in it. `figures` are the elapsed ticks, the bytes, the
 * count and the bytes freed. They must be short, as no pause that ends a block is.
 */
export function appendShortEntry(lane: Lane, span: u32, figures: v128): void {
  const hasSpan = u32(span !== 0);
  const lengths = lengthsOf(figures, hasSpan);
  // An entry with no time and no heap figures is needed only to move its span's end.
  const kept = -u32((lengths | ((span ^ lane.previousSpan) & -hasSpan)) !== 0);
  const used = lane.used;
  lane.used = used + (pack(bytesOf(lane) + used, takeSpanField(lane, span, hasSpan), lengths, figures) & kept);
  lane.entries -= kept;
  lane.previousSpan = select<u32>(span, lane.previousSpan, kept !== 0);
  lane.time += <u32>i32x4.extract_lane(figures, 0);
}

/** `time` is not before the lane's. Without a span, the heap figures are 0. */
export function appendEntry(lane: Lane, time: i64, span: u32, bytes: u64, count: u64, freed: u64): void {
  const elapsed = <u64>(time - lane.time);
  if (lane.used >= BLOCK_BYTES) sealLane(lane);
  const figures = i32x4(<i32>elapsed, <i32>bytes, <i32>count, <i32>freed);
  if (!span && (!lane.used || <i64>elapsed > longestPause)) restartLane(lane, time);
  else if (!((elapsed | bytes | count | freed) >> 32) && areShort(figures)) appendShortEntry(lane, span, figures);
  else {
    const spanField = takeSpanField(lane, span, u32(span !== 0));
    lane.used += packWide(bytesOf(lane) + lane.used, spanField, elapsed, bytes, count, freed);
    lane.entries++;
    lane.previousSpan = span;
    lane.time = time;
  }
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
export const BLOCK_INPUT = memory.data(BLOCK_INPUT_BYTES + 32, 16);

@unmanaged
export class Entry {
  span: u64;
  end: i64;
  bytes: u64;
  count: u64;
  freed: u64;
}

export const ENTRIES = memory.data(MAX_ENTRIES * offsetof<Entry>(), 16);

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
