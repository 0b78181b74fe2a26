import { messageOf, TraceError } from '../base/errors.ts';
import type { WarningSink } from './stage.ts';

/** The bytes of a file or a pipe, as they are stored. */
export interface Source {
  readonly bytesRead: number;
  /** Null for a pipe. */
  readonly bytesTotal: number | null;
  /** Whether an empty read means the end. False for a pipe that is still open, where more may come. */
  readonly endsWhenEmpty: boolean;
  /** The next bytes, valid until the next call. Null when there are none for now. */
  read(): Promise<Uint8Array | null>;
  /** At the end: warns of bytes that could not be reached. */
  warnOfLoss?(warnings: WarningSink): void;
  close(): Promise<void>;
}

/** `rewritten`: it has the same size and the same two ends, but what lies between them may differ. */
export type FileChange = 'none' | 'grown' | 'rewritten' | 'replaced' | 'deleted';

/** A source that can be read again, and watched. */
export interface StoredSource extends Source {
  readonly bytesTotal: number;
  /** Milliseconds since 1970, as of the last look. */
  readonly modified: number;
  /** What has become of it since it was last read or looked at. */
  look(): FileChange;
}

export const isStored = (source: Source): source is StoredSource => 'look' in source;

export function unreadable(path: string, error: unknown): TraceError {
  switch ((error as NodeJS.ErrnoException).code) {
    case 'ENOENT':
    case 'ENOTDIR':
      return new TraceError(`There is no such file or folder: ${path}. Check the path.`);
    case 'EACCES':
    case 'EPERM':
      return new TraceError(
        `You have no permission to read ${path}. Make it readable (chmod +r), or ask its owner for a copy.`,
      );
    default:
      return new TraceError(`Could not read ${path} (${messageOf(error)}). Copy it to a local disk and try again.`);
  }
}
