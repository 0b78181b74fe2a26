// The quick path for Enter and Exit, nine rows in ten: a run of them on one thread, with short ids and small figures.
//
// Long and plain on purpose. The loops make no call, so that their values stay in registers; they find where all of a
// row's varints end at once, and decode several in one vector. They stop before any row that is unusual in any way.
import { appendShortEntry } from './blocks';
import { factsOf, fitsShape, LOW_BITS, learnShape, lowFields } from './counters-shape';
import { FRAME_BYTES, Frame, Thread } from './threads';
import { clock, ENTER, origin, setClock, spanIds, TIME_BITS } from './turbopack-state';
import { fourVarints, shortVarintValue, varintEnds, varintLength } from './varint';

/** For no span and for a span: the figures that count. */
const KEPT_FIGURES = memory.data<i32>([-1, 0, 0, 0, -1, -1, -1, -1], 16);
const COUNT_ALONE = memory.data<i32>([0, 0, -1, 0], 16);

/** Heap figures count only for a span, and the count only with bytes. */
function figuresFor(span: u32, figures: v128): v128 {
  const hasNoBytes = i32x4.eq(i32x4.shuffle(figures, figures, 1, 1, 1, 1), i32x4.splat(0));
  const kept = v128.and(figures, v128.load(min<u32>(span, 1) << 4, KEPT_FIGURES));
  return v128.andnot(kept, v128.and(hasNoBytes, v128.load(COUNT_ALONE)));
}

/** Ends the interval of the span on top, then enters or leaves `id`. Returns false, having changed nothing, if it cannot. */
function switchSpan(thread: Thread, tag: u32, id: u32, elapsed: u32, figures: v128): bool {
  const frame = changetype<Frame>(thread.topFrame);
  let top = thread.topFrame;
  if (tag === ENTER) {
    const span = spanIds.peek(id);
    top += FRAME_BYTES;
    if (!span) return false;
    if (top === thread.endOfStack) return false;
    // Above the top frame, so it is no change yet.
    changetype<Frame>(top).id = id;
    changetype<Frame>(top).span = span;
  } else {
    if (frame.id !== <u64>id) return false;
    top -= FRAME_BYTES;
  }
  if (!appendShortEntry(thread.lane, frame.span, elapsed, figuresFor(frame.span, figures))) return false;
  thread.topFrame = top;
  return true;
}

function isShortVarint(word: u32): bool {
  return (~word & 0x80808080) !== 0;
}

/** v1: tag, time, id, thread, a flag, and four heap figures if that is 1. */
function switchesV1(from: usize, limit: usize, thread: Thread): usize {
  const idMask = thread.idMask | ((thread.idMask + 1) * 0xfe);
  const flagOffset = <u32>popcnt(thread.idMask) >> 3;
  let ahead = clock - thread.lane.time;
  let at = from;
  while (at < limit) {
    const tag = <u32>load<u8>(at);
    if ((tag & ~1) !== ENTER) break;
    let ends = varintEnds(at + 1);
    let tooLong = ~(ends | (ends >> 1));
    tooLong &= tooLong >> 2;
    const idWord = load<u32>(at + ctz(ends), 2);
    let last = ctz(ends & (ends - 1));
    if ((load<u32>(at + last, 2) & idMask) !== thread.idBytes) break;

    let words = v128.load32_zero(at, 1);
    last += flagOffset + 1;
    if (load<u8>(at + last, 1)) {
      ends &= -2 << last;
      words = v128.load_lane<u32>(at + last, words, 1, 2);
      words = v128.load_lane<u32>(at + ctz(ends), words, 2, 2);
      ends &= ends - 1;
      words = v128.load_lane<u32>(at + ctz(ends), words, 3, 2);
      ends &= ends - 1;
      last = ctz(ends & (ends - 1));
    }
    if (ctz(tooLong) <= last) break;
    const fields = fourVarints(words);
    const step = i32x4.extract_lane(fields, 0);
    const elapsed = <i64>((step >> 1) ^ -(step & 1)) + ahead;
    if (elapsed >> 31) break;
    const figures = i32x4.replace_lane(fields, 0, <u32>elapsed);
    if (!switchSpan(thread, tag, shortVarintValue(idWord), <u32>elapsed, figures)) break;
    ahead = 0;
    at += last + 2;
  }
  setClock(thread.lane.time + ahead);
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
    if (!switchSpan(thread, tag, shortVarintValue(idWord), i32x4.extract_lane(growth, 0), growth)) break;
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
  // The general path knows what to do with heap figures that are held.
  if (!thread.idMask || thread.heldBytes | thread.heldFreed) return from;
  // Its steps are too short to go from half the latest time to beyond it.
  if (isV1) return clock >> (TIME_BITS - 1) ? from : switchesV1(from, limit, thread);
  return thread.hasCounters ? switchesV0(from, limit, thread) : from;
}
