import { constants, fstatSync, open, type Stats, statSync } from 'node:fs';
import { promisify } from 'node:util';
import { TraceError } from '../base/errors.ts';
import { FileSource } from './file-source.ts';
import { isFirstPart, PartsSource } from './parts-source.ts';
import { type Source, unreadable } from './source.ts';

/** The bits of a pipe in a mode. On Windows they are set too, but `isFIFO()` is always false there. */
const FIFO_MODE = 0o010000;

export const isPipe = (stats: Pick<Stats, 'mode' | 'isSocket'>): boolean =>
  (stats.mode & constants.S_IFMT) === FIFO_MODE || stats.isSocket();

/** `-` is standard input. The first part of a split file stands for them all. */
export async function openSource(path: string): Promise<Source> {
  try {
    const stats = path === '-' ? fstatSync(0) : statSync(path);
    if (stats.isCharacterDevice() && path === '-' && (await import('node:tty')).isatty(0)) {
      throw new TraceError('Nothing is piped to standard input. Pipe a trace in, or name a file in place of "-".');
    }
    const descriptor = path === '-' ? 0 : await promisify(open)(path, 'r');
    if (isPipe(stats)) return new (await import('./pipe-source.ts')).PipeSource(path, descriptor);
    const file = new FileSource(path, descriptor);
    return isFirstPart(path) ? new PartsSource(path, file) : file;
  } catch (error) {
    throw error instanceof TraceError ? error : unreadable(path, error);
  }
}
