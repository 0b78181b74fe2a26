import { fstatSync, open, type Stats, statSync } from 'node:fs';
import { promisify } from 'node:util';
import { messageOf, TraceError } from '../base/errors.ts';
import { FileSource } from './file-source.ts';

/** The bytes of a file or a pipe, as they are stored. */
export interface Source {
  readonly bytesRead: number;
  /** Null for a pipe. */
  readonly bytesTotal: number | null;
  /** No more can ever come: a pipe was closed. A file can always grow. */
  readonly closed: boolean;
  /** The next bytes, lent until the next call, or null when there are none for now. */
  read(): Promise<Uint8Array | null>;
  close(): Promise<void>;
}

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

const isPipe = (stats: Stats) => stats.isFIFO() || stats.isSocket();

/** `-` is standard input. */
export async function openSource(path: string): Promise<Source> {
  try {
    const stats = path === '-' ? fstatSync(0) : statSync(path);
    if (stats.isCharacterDevice() && path === '-' && (await import('node:tty')).isatty(0)) {
      throw new TraceError('Nothing is piped to standard input. Pipe a trace in, or name a file in place of "-".');
    }
    const descriptor = path === '-' ? 0 : await promisify(open)(path, 'r');
    if (!isPipe(stats)) return new FileSource(path, descriptor);
    const { PipeSource } = await import('./pipe-source.ts');
    return new PipeSource(path, descriptor);
  } catch (error) {
    throw error instanceof TraceError ? error : unreadable(path, error);
  }
}
