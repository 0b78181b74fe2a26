// Whether a process died, and of what.
import type { BuildDeath, DeathCause } from '../../protocol/whole-build.ts';
import type { RecordedProcess } from './processes.ts';

/** V8 aborts with the heap about this full; the last report of it comes a little earlier. */
const FULL_HEAP = 0.7;
/** Other programs, and the page cache, take some of what a build may have. */
const NEAR_LIMIT = 0.8;
/** The system's count of out-of-memory kills is sampled, so it rises within this time of the kill. */
const SAME_KILL_US = 2e6;
/** How Node ends after an abort on Windows. */
const ABORT_STATUS = 134;
const CRASH_SIGNALS = ['SIGABRT', 'SIGSEGV', 'SIGBUS', 'SIGILL', 'SIGTRAP', 'SIGFPE'];

export interface Circumstances {
  /** Of all processes together. */
  limit: NonNullable<BuildDeath['limit']>;
  /** When the kernel's count of its kills for memory rose. */
  memoryKillTimes: number[];
  /** Whether the process's parent kept building after the process had ended. */
  wentOnWithout(child: RecordedProcess): boolean;
  /** The most that all processes held in the moments up to a time. */
  residentNear(time: number): number;
}

/** Its last reported heap, and what it has gained in resident size since, against the heap's limit. */
function isHeapFull({ facts, lastHeap, resident }: RecordedProcess): boolean {
  if (!lastHeap || !facts.heapLimitBytes) return false;
  const unreported = Math.max(0, Math.max(resident, facts.peakResidentBytes ?? 0) - lastHeap.resident);
  return lastHeap.bytes + Math.min(unreported, resident) >= FULL_HEAP * facts.heapLimitBytes;
}

function causeOf(process: RecordedProcess, { memoryKillTimes, wentOnWithout }: Circumstances): DeathCause | null {
  const { exit, dismissed, to, running } = process.facts;
  if (running) return 'cut off';
  const aborted = exit?.signal === 'SIGABRT' || exit?.status === ABORT_STATUS;
  if (aborted && (process.heapFailed || isHeapFull(process))) return 'heap limit';
  if (dismissed) return null;
  const wasKilledForMemory = memoryKillTimes.some((at) => Math.abs(at - to) <= SAME_KILL_US);
  if (exit?.signal === 'SIGKILL') return wasKilledForMemory ? 'out of memory' : 'killed';
  if (exit) return CRASH_SIGNALS.includes(exit.signal ?? '') ? 'crashed' : null;
  // We cannot see a loader process's exit status. Turbopack kills idle ones itself, so only a busy one has died.
  if (!process.work) return null;
  if (wasKilledForMemory) return 'out of memory';
  return isHeapFull(process) ? 'heap limit' : wentOnWithout(process) ? 'killed' : null;
}

export function deathOf(process: RecordedProcess, around: Circumstances): Omit<BuildDeath, 'phase'> | null {
  const cause = causeOf(process, around);
  if (!cause) return null;
  const { id, to, peakResidentBytes, peakHeapBytes, heapLimitBytes } = process.facts;
  const heapLimit = heapLimitBytes === null ? null : { kind: 'heap' as const, bytes: heapLimitBytes };
  const isNearLimit = around.residentNear(to) >= NEAR_LIMIT * around.limit.bytes;
  // A supervisor, such as a CI runner's, may kill for memory before the kernel does.
  const isLikely = isNearLimit && (cause === 'killed' || cause === 'cut off');
  return {
    process: id,
    at: to,
    cause,
    residentBytes: peakResidentBytes,
    heapBytes: peakHeapBytes,
    limit: cause === 'heap limit' ? heapLimit : around.limit,
    forMemory: cause === 'heap limit' || cause === 'out of memory' || isLikely,
    work: process.work,
  };
}
