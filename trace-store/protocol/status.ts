import type { Measure } from './measures.ts';
import type { ExitStatus, RecordedBuild } from './whole-build.ts';

export interface TraceWarning {
  /** One warning is kept for each kind. */
  kind: string;
  /** A whole sentence or two for the user, with the offset and the amount affected in it. */
  message: string;
  /** Where it first happened, in the decompressed bytes. */
  offset: number | null;
  count: number;
}

export interface TraceSummary {
  /** `turbopack`, `nextjs`, `heaptrack`, `chrome`, `cpuprofile` or `heapprofile`. */
  format: string;
  spans: number;
  /** The first span's start and the last one's end. Show times counted from `start`. */
  start: number;
  end: number;
  durationUs: number;
  cpuUs: number | null;
  samples: number;
  /** The highest of the `memory` series; see `memoryKind`. */
  peakMemory: number | null;
  peakMemoryAt: number | null;
  /** The figure to lead with: resident bytes of all processes in a recording, else of the one that the trace sampled. */
  peakResident: number | null;
  peakResidentAt: number | null;
  maxPressure: number | null;
  maxPressureAt: number | null;
  /** A recording's samples go on after its last span. */
  lastSampleAt: number | null;
  /** What the `memory` series holds: live heap bytes, or resident bytes taken by `spanscope record`. */
  memoryKind: 'heap' | 'resident';
  /** The measures that this trace has; the first is its default. */
  measures: Measure[];
  threads: number;
  warnings: TraceWarning[];
  /** The input was not read whole: it is cut or damaged, lost data while it was recorded, or is still arriving. */
  partial: boolean;
  /** If `partial`, whole sentences that say why, and how much was read. */
  partialReason: string | null;
  /** How a recording's command ended. Recordings that have no `build` have this too. */
  exit: ExitStatus | null;
  build: RecordedBuild | null;
}

export interface TraceStatus {
  /**
   * `loading`: the first pass over the file. `ready`: all that is there has been read.
   * `stopped`: reading was cancelled or ran out of memory; what was read can be used. `failed`: nothing can be asked.
   */
  phase: 'loading' | 'ready' | 'stopped' | 'failed';
  /** The file being read; for a project folder, the trace found in it. */
  file: string;
  bytesRead: number;
  /** Null for standard input. */
  bytesTotal: number | null;
  /** Rises whenever answers may have changed: ask again. */
  revision: number;
  /** Rises when the file was replaced and is read anew: node ids from before mean nothing. */
  epoch: number;
  /** How much later every time has become, in all, because a growing file turned out to begin earlier. */
  clockShiftUs: number;
  /** The file has grown in the last few seconds. */
  live: boolean;
  /** The file was written moments ago, so it is too early to say whether it is cut off. */
  awaitsMore: boolean;
  paused: boolean;
  /** Something that happened to the file (replaced, deleted), or why reading stopped. */
  notice: string | null;
  /** Why it failed, in the words that the command line prints. */
  error: string | null;
  /** Null until there is something to show. */
  summary: TraceSummary | null;
}

export interface SummaryRequests {
  summary(params: Record<string, never>): TraceSummary;
}
