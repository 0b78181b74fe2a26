// Writes a file that appears whole or not at all, and never in place of the trace that it was made from. An export can
// be gigabytes long and is streamed, which write-file-atomic cannot do.
import { type BigIntStats, existsSync, fstatSync, realpathSync, rmSync, statSync } from 'node:fs';
import { type FileHandle, open, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf, TraceError } from '../base/errors.ts';

const NO_RIGHT = 'you may not write there. Choose another folder.';
const NO_FOLDER = 'its folder does not exist. Make the folder, or choose another.';
const NO_ROOM = 'the disk is full. Free some space, or choose another disk.';
const CAUSES: Record<string, string> = {
  ENOENT: NO_FOLDER,
  ENOTDIR: NO_FOLDER,
  EACCES: NO_RIGHT,
  EPERM: NO_RIGHT,
  EROFS: NO_RIGHT,
  EISDIR: 'it is a folder. Name a file.',
  ENOSPC: NO_ROOM,
  EDQUOT: NO_ROOM,
  EFBIG: 'it is larger than a file may be there. Choose another disk.',
};

export const unwritable = (path: string, error: unknown): TraceError =>
  new TraceError(`Cannot write ${path}: ${CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`);

function identityOf(path: string): BigIntStats | null {
  try {
    return path === '-' ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
  } catch {
    return null;
  }
}

/** Follows symbolic and hard links. `-` is standard input. */
export function isSameFile(one: string, other: string): boolean {
  const [a, b] = [identityOf(one), identityOf(other)];
  return a !== null && b !== null && a.isFile() && a.dev === b.dev && a.ino === b.ino;
}

/**
 * Returns the bytes written. `chunks` is first asked once the output is known to be writable.
 * Nothing is on the disk until the first chunk comes. If the process exits after that, the unfinished file goes with it.
 */
export async function writeWhole(output: string, input: string, chunks: AsyncIterable<Uint8Array>): Promise<number> {
  if (isSameFile(input, output)) {
    throw new TraceError(`${output} is the trace being exported, and would be lost. Choose another name.`);
  }
  const refuse = (error: unknown): never => {
    throw unwritable(output, error);
  };
  const before = existsSync(output) ? statSync(output) : null;
  // A pipe or a device is written to, not replaced.
  const direct = before !== null && !before.isFile();
  const target = before?.isFile() ? realpathSync(output) : output;
  const partial = direct ? output : join(dirname(target), `.spanscope-${Math.random().toString(36).slice(2)}.partial`);
  const discard = () => direct || rmSync(partial, { force: true });
  const create = () => open(partial, direct ? 'w' : 'wx', before?.mode).catch(refuse);

  let file: FileHandle | undefined;
  process.on('exit', discard);
  try {
    if (direct) file = await create();
    else {
      await (await create()).close();
      discard();
    }
    let bytes = 0;
    for await (const chunk of chunks) {
      file ??= await create();
      await file.writeFile(chunk).catch(refuse);
      bytes += chunk.length;
    }
    file ??= await create();
    await file.close().catch(refuse);
    if (!direct) await rename(partial, target).catch(refuse);
    return bytes;
  } catch (error) {
    await file?.close().catch(() => {});
    discard();
    throw error;
  } finally {
    process.off('exit', discard);
  }
}
