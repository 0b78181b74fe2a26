// Stops reading before the system stops us, while there is still room to answer questions about what was read.
import { OutOfMemory } from '../../base/errors.ts';
import { memoryLimit } from '../../base/memory-limit.ts';
import { release } from '../../base/release.ts';
import { formatBytes, formatCount } from '../../base/units.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import { MOST_SPANS } from '../snapshot/workspace.ts';

/** What queries need on top of the store. The figures were measured on traces with many spans and with much text. */
const BYTES_EACH = {
  /** The workspace, three columns and the queries' own arrays. */
  'any view': { trace: 15e6, span: 84, label: 12, string: 60 },
  /** A summary or a page of spans needs one column at a time, and decodes few strings. */
  'one list': { trace: 15e6, span: 38, label: 8, string: 8 },
  /** A table needs all six measures at once, and making so much text grows the JavaScript heap. */
  'an export': { trace: 65e6, span: 108, label: 12, string: 60 },
};

/** What will be asked of a store once it is read. */
export type Purpose = keyof typeof BYTES_EACH;

export function roomForAnswers({ call }: Kernel, purpose: Purpose = 'any view'): number {
  const { trace, span, label, string } = BYTES_EACH[purpose];
  return trace + span * call.spanCount() + label * call.labelCount() + string * call.stringCount();
}

/** Reading the memory use is slow, so a check is skipped for every 256 MB that are free. One step adds far less. */
const ROOM_PER_SKIP = 256e6;
const MOST_SKIPS = 7;
/** More spans than any reader adds between two checks, including those that it writes out when stopped. */
const SPANS_BETWEEN_CHECKS = 1e6;
/** A trial allocation is made each time that the need has grown by this much. */
const TRIAL_STEP_BYTES = 512e6;

export class MemoryBudget {
  purpose: Purpose = 'any view';
  private readonly limit = memoryLimit();
  private skips = 0;
  private nextTrial = 2 * TRIAL_STEP_BYTES;

  /** `heldBytes` is what queries have already allocated, to show the trace while it loads. */
  check(kernel: Kernel, heldBytes: number): void {
    if (kernel.call.spanCount() > MOST_SPANS - SPANS_BETWEEN_CHECKS) {
      throw new OutOfMemory(
        `Out of memory: one trace can have about ${formatCount(MOST_SPANS)} spans. Record a shorter run, or one with less detail.`,
      );
    }
    if (this.skips-- > 0) return;
    const derived = Math.max(0, roomForAnswers(kernel, this.purpose) - heldBytes);
    const needed = process.memoryUsage.rss() + derived;
    this.skips = Math.min(MOST_SKIPS, Math.floor((this.limit - needed) / ROOM_PER_SKIP));
    if (needed > this.limit) {
      throw new OutOfMemory(
        `Out of memory: reading the rest would take more than ${formatBytes(this.limit)}. Close other traces, ` +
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
