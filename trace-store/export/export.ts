import { TraceError } from '../base/errors.ts';
import { formatDuration } from '../base/units.ts';
import { EXPORT_FORMATS, type ExportFormat, type ExportRequest } from '../protocol/export.ts';
import type { Snapshot } from '../store/snapshot/snapshot.ts';
import { ROOT } from '../store/snapshot/span-tree.ts';
import type { Exporter, ExportSource } from './source.ts';

/** Small enough that a window's requests, which are answered between two chunks, do not wait. */
const CHUNK_CHARACTERS = 1 << 18;

const EXPORTERS: Record<ExportFormat, () => Promise<Exporter>> = {
  chrome: async () => (await import('./chrome.ts')).chrome,
  speedscope: async () => (await import('./speedscope.ts')).speedscope,
  folded: async () => (await import('./folded.ts')).folded,
  csv: async () => (await import('./csv.ts')).csv,
  parquet: async () => (await import('./parquet.ts')).parquet,
};

export interface ExportJob extends ExportRequest {
  name: string;
}

export interface ExportChunk {
  bytes: Uint8Array;
  /** From 0 to 1. */
  done: number;
}

function refuseEmpty(snapshot: Snapshot, { format, range }: ExportRequest): void {
  const { traits } = snapshot.store;
  if (EXPORT_FORMATS[format].needsTime && !traits.hasTime) {
    throw new TraceError(
      `A ${traits.format} trace has no times to write as ${EXPORT_FORMATS[format].name}. Choose another format.`,
    );
  }
  const end = Math.max(snapshot.end(ROOT), snapshot.store.samples.times().at(-1) ?? 0);
  if (range && range.from > end) {
    const length = formatDuration(end - snapshot.firstTick / snapshot.ticksPerUs);
    throw new TraceError(`The range begins after the trace has ended, at ${length}. Choose an earlier one.`);
  }
}

/** The trace as it was at the snapshot, however it grows meanwhile. */
export async function* exportChunks(snapshot: Snapshot, job: ExportJob): AsyncGenerator<ExportChunk> {
  refuseEmpty(snapshot, job);
  snapshot.kept = true;
  const { format, range, name } = job;
  const source: ExportSource = { snapshot, measures: snapshot.measures(range), range, name, done: 0 };
  let text = '';
  for (const piece of (await EXPORTERS[format]())(source)) {
    if (typeof piece === 'string') text += piece;
    else yield { bytes: piece, done: source.done };
    if (text.length < CHUNK_CHARACTERS) continue;
    yield { bytes: Buffer.from(text), done: source.done };
    text = '';
  }
  yield { bytes: Buffer.from(text), done: 1 };
}
