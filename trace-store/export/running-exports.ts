// A worker's exports. Its host asks for one chunk at a time, and other requests are answered in between.
import type { Snapshot } from '../store/snapshot/snapshot.ts';
import type { ExportChunk, ExportJob } from './export.ts';

/** Asks for the next chunk of an export, starting it if the key is new. A null `job` cancels the export. */
export interface ExportStep {
  key: number;
  job: ExportJob | null;
}

const running = new Map<number, AsyncGenerator<ExportChunk>>();

export async function stepExport({ key, job }: ExportStep, snapshot: () => Snapshot): Promise<ExportChunk | null> {
  if (!job) {
    running.delete(key);
    return null;
  }
  const chunks = running.get(key) ?? (await import('./export.ts')).exportChunks(snapshot(), job);
  running.set(key, chunks);
  return (await chunks.next()).value ?? null;
}
