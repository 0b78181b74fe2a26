// Stops reading before the system stops us, while there is still room to answer questions about what was read.
import { OutOfMemory } from '../../base/errors.ts';
import { memoryLimit } from '../../base/memory-limit.ts';
import { release } from '../../base/release.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import { formatBytes, formatCount } from '../../protocol/units.ts';
import { MOST_SPANS } from '../snapshot/workspace.ts';

/**
 * What every view adds to a trace at the least: the workspace, three columns, and the arrays that queries keep. Those by
 * string are mostly by module. Measured on traces with many spans and on traces with much text.
 */
export const roomForAnswers = ({ call }: Kernel): number =>
  15e6 + 84 * call.spanCount() + 12 * call.labelCount() + 60 * call.stringCount();

/** Asking the system is slow, so with much room some checks are left out. Far less is written between two of them. */
const ROOM_PER_SKIP = 256e6;
const MOST_SKIPS = 7;
/** More than any reader adds, with what it still holds when it is stopped. */
const SPANS_BETWEEN_CHECKS = 1e6;
/** Each time that this much more is needed, it is tried whether it can be had. */
const TRIAL_STEP_BYTES = 512e6;

export class MemoryBudget {
  private readonly limit = memoryLimit();
  private skips = 0;
  private nextTrial = 2 * TRIAL_STEP_BYTES;

  /** `heldBytes` of what is derived are in memory already, for the pictures on the way. */
  check(kernel: Kernel, heldBytes: number): void {
    if (kernel.call.spanCount() > MOST_SPANS - SPANS_BETWEEN_CHECKS) {
      throw new OutOfMemory(
        `Out of memory: one trace can have about ${formatCount(MOST_SPANS)} spans. Record a shorter run, or one with less detail.`,
      );
    }
    if (this.skips-- > 0) return;
    const derived = Math.max(0, roomForAnswers(kernel) - heldBytes);
    const needed = process.memoryUsage.rss() + derived;
    this.skips = Math.min(MOST_SKIPS, Math.floor((this.limit - needed) / ROOM_PER_SKIP));
    if (needed > this.limit) {
      throw new OutOfMemory(
        `Out of memory: reading on would take more than ${formatBytes(this.limit)}. Close other traces, ` +
          'raise the limit with SPANSCOPE_MEMORY_MB, or open the file on a machine with more memory.',
      );
    }
    if (needed < this.nextTrial) return;
    this.nextTrial = needed + TRIAL_STEP_BYTES;
    tryToAllocate(derived + 2 * TRIAL_STEP_BYTES);
  }
}

/**
 * Buffers can run out before memory does. This finds that out while there are still enough to show what was read.
 * The pages are never touched, so it takes no memory.
 */
function tryToAllocate(bytes: number): void {
  const pieces: Uint8Array[] = [];
  try {
    while (pieces.length * TRIAL_STEP_BYTES < bytes) pieces.push(new Uint8Array(TRIAL_STEP_BYTES));
  } finally {
    pieces.forEach(release);
  }
}
