// Stops reading before the system stops us, while there is still room to answer questions about what was read.
import { totalmem } from 'node:os';
import { OutOfMemory } from '../../base/errors.ts';
import { formatBytes } from '../../protocol/units.ts';

/** What the span tree and the measures take for each span once every view is open. */
const DERIVED_BYTES_PER_SPAN = 130;
/** Asking the system is slow, so with much room some checks are left out. Far less is written between two of them. */
const ROOM_PER_SKIP = 256e6;
const MOST_SKIPS = 7;
const SHARE_OF_MACHINE = 0.8;
/** Electron caps all of a process's buffers. */
const ELECTRON_CAP = (process.platform === 'win32' ? 7.5 : 15) * 2 ** 30;

export function memoryLimit(): number {
  const chosen = Number(process.env.SPANSCOPE_MEMORY_MB);
  if (chosen > 0) return chosen * 1e6;
  const machine = Math.min(totalmem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY) * SHARE_OF_MACHINE;
  return process.versions.electron ? Math.min(machine, ELECTRON_CAP) : machine;
}

export class MemoryBudget {
  private readonly limit = memoryLimit();
  private skips = 0;

  check(spans: number): void {
    if (this.skips-- > 0) return;
    const room = this.limit - process.memoryUsage.rss() - spans * DERIVED_BYTES_PER_SPAN;
    this.skips = Math.min(MOST_SKIPS, Math.floor(room / ROOM_PER_SKIP));
    if (room >= 0) return;
    throw new OutOfMemory(
      `Out of memory: reading on would take more than ${formatBytes(this.limit)}. Close other traces, ` +
        'raise the limit with SPANSCOPE_MEMORY_MB, or open the file on a machine with more memory.',
    );
  }
}
