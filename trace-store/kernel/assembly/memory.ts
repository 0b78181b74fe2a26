// The allocator: a bump pointer, and a short list of the regions that outgrown tables left behind.
import { outOfMemory } from './host';

const PAGE: u64 = 65536;
/**
 * The most to grow by at once. Each growth invalidates JavaScript's views, and a large one triggers a full collection.
 */
const GROWTH: u64 = 32 << 20;
const END_OF_MEMORY: u64 = ((<u64>4) << 30) - GROWTH * 2;

@unmanaged
class FreeRegion {
  next: usize;
  size: usize;
}

let top: u64 = (<u64>__heap_base + 63) & ~63;
let firstFree: usize = 0;

export function usedBytes(): f64 {
  return <f64>top;
}

function wholeLines(bytes: u64): u64 {
  return (bytes + 63) & ~63;
}

/** Zeroed, and aligned to a cache line. */
export function allocate(bytes: u64): usize {
  const size = wholeLines(bytes);
  for (let at = firstFree; at; at = changetype<FreeRegion>(at).next) {
    const region = changetype<FreeRegion>(at);
    if (<u64>region.size <= size) continue;
    region.size -= <usize>size;
    memory.fill(at + region.size, 0, <usize>size);
    return at + region.size;
  }
  // One extra cache line, because loops read a little past the end of their data.
  const needed = top + size + 64;
  const held = <u64>memory.size() * PAGE;
  const spare = min(GROWTH, held + PAGE);
  if (needed > END_OF_MEMORY || (needed > held && memory.grow(<i32>((needed - held + spare) / PAGE)) < 0)) {
    outOfMemory();
  }
  top += size;
  return <usize>(top - size);
}

export function release(at: usize, bytes: u64): void {
  if (bytes < PAGE) return;
  const region = changetype<FreeRegion>(at);
  region.next = firstFree;
  region.size = <usize>wholeLines(bytes);
  firstFree = at;
}

/** A region that is moved when it needs to be larger. */
@unmanaged
export class Growable {
  at: usize;
  size: u64;

  reserve(bytes: u64, kept: usize): usize {
    if (bytes > this.size) this.grow(bytes + (bytes >> 1), kept);
    return this.at;
  }

  grow(size: u64, kept: usize): void {
    const larger = allocate(size);
    memory.copy(larger, this.at, kept);
    release(this.at, this.size);
    this.at = larger;
    this.size = size;
  }
}

export function newGrowable(): Growable {
  return changetype<Growable>(allocate(offsetof<Growable>()));
}
