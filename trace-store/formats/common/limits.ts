import { OutOfMemory } from '../../base/errors.ts';
import { memoryLimit } from '../../base/memory-limit.ts';
import { formatBytes } from '../../base/units.ts';

/** Bounds on the text formats, each far above real use. docs/formats.md lists them. */
export const LIMITS = {
  /** A longer name or argument is cut short. */
  textBytes: 1 << 16,
  argumentsPerSpan: 256,
  jsonDepth: 2048,
  /** One event or span in a JSON file. A longer one is skipped. */
  recordBytes: 1 << 26,
  /** Frames in a sampled stack. V8 itself records 255. */
  stackDepth: 1000,
  /** Threads with a lane of their own; the rest share the extra lanes. */
  threads: 4096,
  /** Series of counters. */
  counters: 1000,
};

const NOTABLE_BYTES = 4e6;
const MAX_HELD_BYTES = 2 ** 32;

/** Stops a reader at half the memory limit, since what it holds has yet to fit in the store. */
export class HeldBytesCheck {
  private checkedAt = 0;

  /** Asking the system is slow, so it is asked only after notable growth. */
  check(bytes: number): void {
    this.checkedAt = Math.min(this.checkedAt, bytes);
    if (bytes - this.checkedAt < NOTABLE_BYTES) return;
    this.checkedAt = bytes;
    if (bytes < MAX_HELD_BYTES && process.memoryUsage.rss() < memoryLimit() / 2) return;
    throw new OutOfMemory(
      bytes < MAX_HELD_BYTES
        ? `Out of memory: reading the rest would take more than ${formatBytes(memoryLimit())}. Close other traces, or raise the limit with SPANSCOPE_MEMORY_MB.`
        : `Out of memory: at most ${formatBytes(MAX_HELD_BYTES)} of events can wait to be sorted. Record a shorter run.`,
    );
  }
}
