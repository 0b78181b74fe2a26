// The quick path for Enter and Exit, nine rows in ten: a run of them on one thread, with short ids and small figures.
//
// Long and plain on purpose. The loops make no call, so that their values stay in registers; they find where all of a
// row's varints end at once, and decode several in one vector. They stop before any row that is unusual in any way.
import { appendShortEntry, needsEmptyEntry } from './blocks';
import { factsOf, fitsShape, LOW_BITS, learnShape, lowFields } from './counters-shape';
import { FRAME_BYTES, Thread } from './threads';
import { clock, ENTER, origin, setClock, spanIds, TIME_BITS } from './turbopack-state';
import { endsInLanes, fourVarints, shortVarintValue, varintEnds, varintLength } from './varint';

/** Ends the interval of the span on top, then enters or leaves `id`. Returns false, having changed nothing, if it cannot. */
function switchSpan(thread: Thread, tag: u32, id: u32, elapsed: u32, bytes: u32, count: u32, freed: u32): bool {
  const frame = thread.stack.at + thread.stackBytes;
  let stackBytes = thread.stackBytes;
  let top: u32;
  if (tag === ENTER) {
    top = spanIds.peek(id);
    stackBytes += FRAME_BYTES;
    if (!top) return false;
    if (<u64>stackBytes > thread.stack.size) return false;
    // Above the stack's end, so it is no change yet.
    store<u64>(frame, id);
    store<u32>(frame, top, 8);
  } else {
    if (!stackBytes) return false;
    if (load<u64>(frame - FRAME_BYTES) !== <u64>id) return false;
    stackBytes -= FRAME_BYTES;
    top = select<u32>(load<u32>(frame - FRAME_BYTES * 2, 8), 0, stackBytes !== 0);
  }
  const lane = thread.lane;
  const ownBytes = bytes & -i32(thread.top !== 0);
  const ownFreed = freed & -i32(thread.top !== 0);
  if (elapsed | ownBytes | ownFreed | i32(needsEmptyEntry(lane, thread.top))) {
    if (!appendShortEntry(lane, thread.top, elapsed, ownBytes, count & -i32(ownBytes !== 0), ownFreed)) return false;
  }
  thread.stackBytes = stackBytes;
  thread.top = top;
  return true;
}

function isShortVarint(word: u32): bool {
  return (~word & 0x80808080) !== 0;
}

/** v1: tag, time, id, thread, a flag, and four heap figures if that is 1. */
function switchesV1(from: usize, limit: usize, thread: Thread): usize {
  const flagMask = (thread.idMask + 1) * 0xfe;
  const flagOffset = <usize>popcnt(thread.idMask) >> 3;
  let at = from;
  while (at < limit) {
    const tag = <u32>load<u8>(at);
    if ((tag & ~1) !== ENTER) break;
    let ends = varintEnds(at + 1);
    const idWord = load<u32>(at + ctz(ends), 2);
    if (!isShortVarint(idWord)) break;
    ends &= ends - 1;
    const threadAt = at + ctz(ends) + 2;
    if ((load<u32>(threadAt) & (thread.idMask | flagMask)) !== thread.idBytes) break;

    let words = v128.load32_zero(at, 1);
    let next = threadAt + flagOffset + 1;
    if (load<u8>(next - 1)) {
      ends = varintEnds(next);
      words = v128.load_lane<u32>(next, words, 1);
      words = v128.load_lane<u32>(next + ctz(ends), words, 2, 1);
      ends &= ends - 1;
      words = v128.load_lane<u32>(next + ctz(ends), words, 3, 1);
      ends &= ends - 1;
      if (!isShortVarint(load<u32>(next + ctz(ends), 1))) break;
      next += ctz(ends & (ends - 1)) + 1;
    }
    const laneEnds = endsInLanes(words);
    if (!i32x4.all_true(laneEnds)) break;
    const fields = fourVarints(words, laneEnds);
    const step = i32x4.extract_lane(fields, 0);
    const time = clock + <i64>((step >> 1) ^ -(step & 1));
    const elapsed = <u64>(time - thread.lane.time);
    if ((elapsed >> 32) | (<u64>time >> TIME_BITS)) break;
    const bytes = i32x4.extract_lane(fields, 1);
    const count = i32x4.extract_lane(fields, 2);
    const freed = i32x4.extract_lane(fields, 3);
    if (!switchSpan(thread, tag, shortVarintValue(idWord), <u32>elapsed, bytes, count, freed)) break;
    setClock(time);
    at = next;
  }
  return at;
}

/** v0: AllocationCounters (tag, time, thread, four counters), then an Enter or Exit of the same time (tag, time, id, thread). */
function switchesV0(from: usize, limit: usize, thread: Thread): usize {
  const shape = thread.countersShape;
  const facts = factsOf(shape);
  if (!facts.length || !fitsShape(shape, from)) {
    const threadAt = from + varintLength(load<u64>(from, 1)) + 1;
    if ((load<u32>(threadAt) & thread.idMask) !== thread.idBytes || !learnShape(shape, from)) return from;
  }
  const lowTime = <u64>(thread.lane.time - origin) - facts.time;
  const lowBytes = thread.bytesCounter - facts.bytes;
  const lowCount = thread.countCounter - facts.count;
  const lowFreed = thread.freedCounter - facts.freed;
  if ((lowTime | lowBytes | lowCount | lowFreed) >> LOW_BITS) return from;
  let last = i32x4(<i32>lowTime, <i32>lowBytes, <i32>lowCount, <i32>lowFreed);

  const timeMask = ((<u64>1) << (facts.timeLength << 3)) - 1;
  const threadLength = <usize>popcnt(thread.idMask) >> 3;
  let at = from;
  while (at < limit) {
    if (!fitsShape(shape, at)) break;
    const switchAt = at + facts.length;
    const tag = <u32>load<u8>(switchAt);
    if ((tag & ~1) !== ENTER) break;
    if ((load<u64>(switchAt, 1) ^ load<u64>(at, 1)) & timeMask) break;
    const idAt = switchAt + facts.timeLength + 1;
    const idWord = load<u32>(idAt);
    if (!isShortVarint(idWord)) break;
    const threadAt = idAt + (ctz(~idWord & 0x80808080) >> 3) + 1;
    if ((load<u32>(threadAt) & thread.idMask) !== thread.idBytes) break;

    const fields = lowFields(shape, at);
    const growth = i32x4.sub(fields, last);
    if (i32x4.bitmask(growth)) break;
    const elapsed = i32x4.extract_lane(growth, 0);
    const bytes = i32x4.extract_lane(growth, 1);
    const count = i32x4.extract_lane(growth, 2);
    if (!switchSpan(thread, tag, shortVarintValue(idWord), elapsed, bytes, count, i32x4.extract_lane(growth, 3))) break;
    last = fields;
    at = threadAt + threadLength;
  }
  thread.bytesCounter = facts.bytes + <u64>i32x4.extract_lane(last, 1);
  thread.countCounter = facts.count + <u64>i32x4.extract_lane(last, 2);
  thread.freedCounter = facts.freed + <u64>i32x4.extract_lane(last, 3);
  if (at !== from) setClock(thread.lane.time);
  return at;
}

/** Applies rows from `from` on, none of which starts at or after `limit`, and returns where it stopped. */
export function quickSwitches(from: usize, limit: usize, thread: Thread, isV1: bool): usize {
  // The general path opens each block, and knows what to do with heap figures that are held.
  if (!thread.idMask || !thread.lane.used || thread.heldBytes | thread.heldFreed) return from;
  if (isV1) return switchesV1(from, limit, thread);
  return thread.hasCounters ? switchesV0(from, limit, thread) : from;
}
