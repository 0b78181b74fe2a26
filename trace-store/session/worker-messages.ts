// What passes between a `TraceSession` and its worker thread.
import type { ExportStep } from '../export/running-exports.ts';
import type { Reply, TraceMethod, TraceStatus } from '../protocol/index.ts';

export interface WorkerOptions {
  path: string;
  follow: boolean;
  /** By a channel's slot, the id of its newest request. Shared, so that a busy worker sees it change. */
  newest: Int32Array;
}

export type ToWorker =
  | { id: number; method: TraceMethod; params: unknown; slot: number | null }
  | { id: number; exportStep: ExportStep }
  | { control: 'cancel' }
  | { control: 'end' }
  | { control: 'pause'; paused: boolean };

export type FromWorker = Reply | { status: TraceStatus };
