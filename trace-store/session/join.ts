import type { Format, FormatReader } from '../formats/format.ts';
import type { FileChange } from '../input/source.ts';
import type { Store } from '../store/store.ts';
import type { Pace } from './pipeline.ts';
import type { LocatedTrace } from './places.ts';

/** The other files of a run, which are read into the same store as its main file, on one clock. */
export interface Join {
  readonly files: string[];
  /** How much later than in the main file its times are in the store. */
  readonly leadUs: number;
  /** The reader for the main file. */
  open(format: Pick<Format, 'open'>): FormatReader;
  /** Reads what the other files have gained. Call it when the main file, last written at `modifiedMs`, has been read. */
  catchUp(modifiedMs: number): Promise<void>;
  /** `rewritten` if the files have to be joined anew. */
  look(): Extract<FileChange, 'none' | 'grown' | 'rewritten'>;
  close(): Promise<void>;
}

/** Null for a file that stands alone. */
export async function joinFor({ file, project, profiles }: LocatedTrace, store: Store, pace?: Pace) {
  if (profiles) return new (await import('./profile-join.ts')).ProfileJoin(profiles, store, pace);
  return project === null ? null : new (await import('./next-join.ts')).NextJoin(project, file, store);
}
