// A Turbopack thread: its stack of entered spans, which turns Enter and Exit rows into a lane's entries.
import { addInterval, appendEntry, Lane, movesEnd, restartLane } from './blocks';
import { SHAPE_BYTES } from './counters-shape';
import { laneForThread } from './host';
import { newIdMap } from './id-map';
import { allocate, Growable, newGrowable } from './memory';
import { writeVarint } from './varint';

/** An entered span. The lowest frame of a stack has none, and is never left. */
@unmanaged
export class Frame {
  /** The span's id in the file. */
  id: u64;
  span: u32;
}

export const FRAME_BYTES: u32 = 16;
/** An Exit looks this far down for its span, so that stray ones on a deep stack cost a bounded time. */
const DEEPEST_EXIT: u32 = 1 << 16;

@unmanaged
export class Thread {
  lane: Lane;
  stack: Growable;
  topFrame: usize;
  /** Where the first frame would be for which the stack has no room. */
  endOfStack: usize;
  next: usize;
  hasCounters: bool;
  /** The thread's id as the file has it, a mask for those bytes, and their count; all 0 if it takes more than three. */
  idBytes: u32;
  idMask: u32;
  idLength: u32;
  countersShape: usize;
  bytesCounter: u64;
  countCounter: u64;
  freedCounter: u64;
  /** Heap figures from rows of their own (v0), kept until the Enter or Exit of the same moment. */
  heldAt: i64;
  heldBytes: u64;
  heldCount: u64;
  heldFreed: u64;

  /** Not 0 if only the general path can read its rows: it holds heap figures, or has a long id. */
  get isUnusual(): u64 {
    return this.heldBytes | this.heldFreed | u64(!this.idMask);
  }

  /** The span that runs; 0 if none does. */
  get top(): u32 {
    return changetype<Frame>(this.topFrame).span;
  }
}

const threads = newIdMap();
let firstThread: usize = 0;
let heapLane: Lane = changetype<Lane>(0);

/** The lane for heap figures that belong to no interval. */
export function setHeapLane(lane: Lane): void {
  heapLane = lane;
}

export function threadOf(id: u64): Thread {
  const place = threads.place(id);
  if (!load<u32>(place)) {
    const lane = changetype<Lane>(laneForThread(<f64>id));
    const thread = changetype<Thread>(allocate(offsetof<Thread>()));
    thread.lane = lane;
    thread.countersShape = allocate(SHAPE_BYTES);
    if (id < 1 << 21) {
      const encoded = changetype<usize>(thread) + offsetof<Thread>('idBytes');
      thread.idLength = <u32>(writeVarint(encoded, id) - encoded);
      thread.idMask = (1 << (thread.idLength << 3)) - 1;
    }
    thread.stack = newGrowable();
    thread.topFrame = thread.stack.reserve(FRAME_BYTES, 0);
    thread.endOfStack = thread.topFrame + FRAME_BYTES;
    changetype<Frame>(thread.topFrame).id = u64.MAX_VALUE;
    thread.next = firstThread;
    firstThread = changetype<usize>(thread);
    store<u32>(place, firstThread);
  }
  return changetype<Thread>(load<u32>(place));
}

function releaseHeld(thread: Thread): void {
  if (thread.top && thread.heldBytes | thread.heldFreed) {
    const at = <f64>thread.heldAt;
    addInterval(heapLane, thread.top, at, at, <f64>thread.heldBytes, <f64>thread.heldCount, <f64>thread.heldFreed);
  }
  thread.heldBytes = 0;
  thread.heldCount = 0;
  thread.heldFreed = 0;
}

export function releaseAllHeld(): void {
  for (let at = firstThread; at; at = changetype<Thread>(at).next) releaseHeld(changetype<Thread>(at));
}

/** Writes out any heap figures that the thread still holds from an earlier time. */
export function holdAt(thread: Thread, time: i64): void {
  if (i32(thread.heldAt !== time) & i32((thread.heldBytes | thread.heldFreed) !== 0)) releaseHeld(thread);
  thread.heldAt = time;
}

export function holdHeap(thread: Thread, bytes: u64, count: u64, freed: u64): void {
  thread.heldBytes += bytes;
  thread.heldCount += count & -(<u64>(bytes !== 0));
  thread.heldFreed += freed;
}

/** Gives the span on top the time up to `time`, and the heap figures held. */
export function runUntil(thread: Thread, time: i64): void {
  const lane = thread.lane;
  // Only damage turns a thread's clock back; the interval in between is then unknown.
  if (time < lane.time) restartLane(lane, time);
  // Skips the same empty entries as the quick path for v0, so that blocks end in the same places on either path.
  const isEmpty = thread.hasCounters && time === lane.time && !(thread.heldBytes | thread.heldFreed);
  if (!isEmpty || movesEnd(lane, thread.top))
    appendEntry(lane, time, thread.top, thread.heldBytes, thread.heldCount, thread.heldFreed);
  thread.heldBytes = 0;
  thread.heldCount = 0;
  thread.heldFreed = 0;
}

export function push(thread: Thread, id: u64, span: u32): void {
  const used = thread.topFrame + FRAME_BYTES - thread.stack.at;
  thread.topFrame = thread.stack.reserve(<u64>used + FRAME_BYTES, used) + used;
  thread.endOfStack = thread.stack.at + (<usize>thread.stack.size & ~(FRAME_BYTES - 1));
  changetype<Frame>(thread.topFrame).id = id;
  changetype<Frame>(thread.topFrame).span = span;
}

export function pop(thread: Thread, id: u64): void {
  const top = thread.topFrame;
  const lowest = top - min<usize>(top - thread.stack.at, (DEEPEST_EXIT - 1) * FRAME_BYTES);
  let frame = top;
  while (frame > lowest && changetype<Frame>(frame).id !== id) frame -= FRAME_BYTES;
  if (changetype<Frame>(frame).id !== id || frame === thread.stack.at) return;
  if (frame < top) memory.copy(frame, frame + FRAME_BYTES, top - frame);
  thread.topFrame = top - FRAME_BYTES;
}

/** After lost rows nothing is known to be running, and counters need a new base. */
export function forget(thread: Thread): void {
  releaseHeld(thread);
  thread.topFrame = thread.stack.at;
  thread.hasCounters = false;
}

export function forgetAll(): void {
  for (let at = firstThread; at; at = changetype<Thread>(at).next) forget(changetype<Thread>(at));
}
