// The quick path for Enter and Exit, nine rows in ten: a run of them on one thread, with short ids and small figures.
//
// Long and plain on purpose. The loops make no call, so that their values stay in registers; they find where all of a
// row's varints end at once, and decode several in one vector. They stop before any row that is unusual in any way.
import { appendShortEntry, takesShortEntry } from './blocks';
import { factsOf, fitsShape, LOW_BITS, learnShape, lowFields } from './counters-shape';
import { areShort } from './entry-packing';
import { FRAME_BYTES, Frame, Thread } from './threads';
import { clock, ENTER, origin, setClock, spanIds, TIME_BITS } from './turbopack-state';
import { quadCode, quadLength, quadValues, shortVarintValue, varintEnds, varintLength } from './varint';

/** The thread's top frame once `id` is entered or left; 0 if only the general path can tell. Nothing changes yet. */
function topAfter(thread: Thread, top: usize, tag: u32, id: u32): usize {
  if (tag !== ENTER) return changetype<Frame>(top).id === <u64>id ? top - FRAME_BYTES : 0;
  const above = top + FRAME_BYTES;
  const span = spanIds.peek(id);
  if (!span || above === thread.endOfStack) return 0;
  changetype<Frame>(above).id = id;
  changetype<Frame>(above).span = span;
  return above;
}

function isShortVarint(word: u32): bool {
  return (~word & 0x80808080) !== 0;
}

/** v1: tag, time, id and thread, which make a quad; a flag; and if that is 1, a quad of heap figures. */
function switchesV1(from: usize, limit: usize, thread: Thread): usize {
  const lane = thread.lane;
  const lead = clock - lane.time;
  if (lead >> 30) return from;
  let ahead = <i32>lead;
  let top = thread.topFrame;
  let at = from;
  while (at < limit) {
    const tag = <u32>load<u8>(at);
    if ((tag & ~1) !== ENTER) break;
    const ends = varintEnds(at);
    const headCode = quadCode(ends);
    const flagAt = at + quadLength(headCode);
    // Without a quad this is the tag, which is no flag.
    const flag = <u32>load<u8>(flagAt);
    let heapCode: u32 = 0;
    if (flag) {
      if (flag > 1) break;
      heapCode = quadCode((ends >> 1) >> quadLength(headCode));
      if (!heapCode) break;
    }
    const head = quadValues(v128.load(at), headCode);
    if (i32x4.extract_lane(head, 3) !== thread.shortId) break;
    const step = i32x4.extract_lane(head, 1);
    const heap = quadValues(v128.load(flagAt, 1), heapCode);
    const figures = i32x4.replace_lane(i32x4.shuffle(heap, heap, 0, 0, 1, 2), 0, ((step >> 1) ^ -(step & 1)) + ahead);
    if (!areShort(figures) || !takesShortEntry(lane)) break;
    const next = topAfter(thread, top, tag, i32x4.extract_lane(head, 2));
    if (!next) break;
    appendShortEntry(lane, changetype<Frame>(top).span, figures);
    top = next;
    ahead = 0;
    at = flagAt + quadLength(heapCode) + 1;
  }
  thread.topFrame = top;
  setClock(lane.time + ahead);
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
  const lane = thread.lane;
  let top = thread.topFrame;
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
    if (!areShort(growth) || !takesShortEntry(lane)) break;
    const next = topAfter(thread, top, tag, shortVarintValue(idWord));
    if (!next) break;
    appendShortEntry(lane, changetype<Frame>(top).span, growth);
    top = next;
    last = fields;
    at = threadAt + threadLength;
  }
  thread.topFrame = top;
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
