// The quick path for Enter and Exit, nine rows in ten: a run of them on one thread, with short ids and small figures.
//
// Long and plain on purpose. The loops make no call, so that their values stay in registers, and they decode no heap
// figure. Each applies rows from `from` on, none of which starts at or after `limit`, and returns where it stopped: before
// any row that is unusual in any way.
import { appendCopying, appendShortEntry, BRIEF_BITS, movesEnd, takesShortEntry } from './blocks';
import { factsOf, fitsShape, LOW_BITS, learnShape, lowFields } from './counters-shape';
import { areShort, heapBytesInFile, heapCodeOf } from './entry-packing';
import { FRAME_BYTES, Frame, Thread } from './threads';
import { COUNTERS, clock, ENTER, EXIT, origin, setClock, spanIds, TIME_BITS } from './turbopack-state';
import {
  isShortVarint,
  joinGroups,
  shortVarintLength,
  shortVarintValue,
  splitIntoGroups,
  varintLength,
} from './varint';

/** The thread's top frame once `id` is entered or left; 0 if only the general path can tell. Nothing changes yet. */
function topAfter(thread: Thread, top: usize, tag: u32, id: u32): usize {
  if (tag !== ENTER) return changetype<Frame>(top).id === <u64>id ? top - FRAME_BYTES : 0;
  const above = top + FRAME_BYTES;
  if (above === thread.endOfStack) return 0;
  const span = spanIds.peek(id);
  if (!span) return 0;
  changetype<Frame>(above).id = id;
  changetype<Frame>(above).span = span;
  return above;
}

/** v1: tag, time, id, thread and a flag; if that is 1, heap figures. */
export function switchesV1(from: usize, limit: usize, thread: Thread): usize {
  // Below half the largest time, this loop's short steps cannot overflow the clock, so it need not check them.
  if (thread.isUnusual | (clock >> (TIME_BITS - 1))) return from;
  const lane = thread.lane;
  const lead = clock - lane.time;
  if (lead >> BRIEF_BITS) return from;
  let ahead = <u32>lead;
  let top = thread.topFrame;
  let at = from;
  while (at < limit) {
    const tag = <u32>load<u8>(at);
    if ((tag & ~1) !== ENTER) break;
    let step = <u32>load<u8>(at, 1);
    let idAt = at + 2;
    if (step > 127) {
      step += ((<u32>load<u8>(idAt++)) << 7) - 128;
      if (step >> 14) break;
    }
    // A negative step is odd in zigzag encoding. The rotation makes it huge, so the next check rejects it.
    const elapsed = rotr<u32>(step, 1) + ahead;
    if (elapsed >> BRIEF_BITS) break;
    const idWord = load<u32>(idAt);
    if (!isShortVarint(idWord)) break;
    const threadAt = idAt + shortVarintLength(idWord);
    if ((load<u32>(threadAt) & thread.idMask) !== thread.idBytes) break;
    const flagAt = threadAt + thread.idLength;
    const flag = <u32>load<u8>(flagAt);
    const heap = v128.load(flagAt, 1);
    let heapCode: u32 = 0;
    if (flag) {
      if (flag > 1) break;
      heapCode = heapCodeOf(heap);
      if (!heapCode) break;
    }
    if (!takesShortEntry(lane)) break;
    const next = topAfter(thread, top, tag, shortVarintValue(idWord));
    if (!next) break;
    appendCopying(lane, changetype<Frame>(top).span, elapsed, heapCode, heap);
    top = next;
    lane.time += elapsed;
    ahead = 0;
    at = flagAt + heapBytesInFile(heapCode) + 1;
  }
  thread.topFrame = top;
  setClock(lane.time + ahead);
  return at;
}

const BRIEF_BITS_IN_GROUPS = (BRIEF_BITS / 7) * 8;
const GROUPS_AND_SIGN = memory.data<u32>([0xff7f7f7f, 0xff7f7f7f, 0xff7f7f7f, 0xff7f7f7f], 16);

/** v0: AllocationCounters (tag, time, thread, four counters), then an Enter or Exit of the same time (tag, time, id, thread). */
export function switchesV0(from: usize, limit: usize, thread: Thread): usize {
  if (thread.isUnusual || !thread.hasCounters) return from;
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
  let last = splitIntoGroups(i32x4(<i32>lowTime, <i32>lowBytes, <i32>lowCount, <i32>lowFreed));

  const lane = thread.lane;
  let top = thread.topFrame;
  let at = from;
  while (at < limit) {
    if (!fitsShape(shape, at)) break;
    const switchAt = at + facts.length;
    if (((load<u64>(switchAt) ^ load<u64>(at)) & facts.tagAndTime) !== (COUNTERS ^ EXIT)) break;
    const tag = <u32>load<u8>(switchAt);
    const idAt = switchAt + facts.timeLength + 1;
    const idWord = load<u32>(idAt);
    if (!isShortVarint(idWord)) break;
    const threadAt = idAt + shortVarintLength(idWord);
    if ((load<u32>(threadAt) & thread.idMask) !== thread.idBytes) break;

    const fields = lowFields(shape, at);
    // Subtracts in 7-bit groups. A borrow passes through each byte's spare bit; the top one means a decrease.
    const growth = v128.and(i32x4.sub(fields, last), v128.load(GROUPS_AND_SIGN));
    if (!areShort(growth)) break;
    if (i32x4.extract_lane(growth, 0) >> BRIEF_BITS_IN_GROUPS) break;
    if (!takesShortEntry(lane)) break;
    const next = topAfter(thread, top, tag, shortVarintValue(idWord));
    if (!next) break;
    const span = changetype<Frame>(top).span;
    const isEmpty = !v128.any_true(i32x4.shuffle(growth, growth, 0, 1, 1, 3));
    if (u32(!isEmpty) | u32(movesEnd(lane, span))) appendShortEntry(lane, span, growth);
    top = next;
    last = fields;
    at = threadAt + thread.idLength;
  }
  thread.topFrame = top;
  const lows = joinGroups(last);
  lane.time = origin + facts.time + <u32>i32x4.extract_lane(lows, 0);
  thread.bytesCounter = facts.bytes + <u32>i32x4.extract_lane(lows, 1);
  thread.countCounter = facts.count + <u32>i32x4.extract_lane(lows, 2);
  thread.freedCounter = facts.freed + <u32>i32x4.extract_lane(lows, 3);
  if (at !== from) setClock(lane.time);
  return at;
}
