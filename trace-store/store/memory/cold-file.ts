// Opens the file that holds a store's cold bytes. In the cache folder it has a name, so that it can become the trace's
// index (session/index-cache/); anywhere else it has none, and is gone when it is closed.
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface ColdFile {
  descriptor: number;
  folder: string;
  /** Its temporary name, which is deleted when it is closed. Null if it has no name, or has become an index. */
  partPath: string | null;
}

/** This much of the disk is left free for the user's own work. */
const SPARED_BYTES = 1e9;

/** The cache folder may be one with a user's own files in it, so this is a name that nobody else would choose. */
const PART_NAME = /^(\d+)-\w+\.spanscope-cache-part$/;

/** Null if the cache is turned off. */
export function cacheFolder(): string | null {
  const { SPANSCOPE_NO_CACHE, SPANSCOPE_CACHE_DIR } = process.env;
  if (SPANSCOPE_NO_CACHE) return null;
  if (SPANSCOPE_CACHE_DIR) return SPANSCOPE_CACHE_DIR;
  // It is loaded only now, because loading it throws for a user who has no home folder.
  const { default: envPaths }: typeof import('env-paths') = require('env-paths');
  return envPaths('spanscope', { suffix: '' }).cache;
}

/** On Linux, /tmp is often held in memory, so writing there would save none. */
const temporaryFolder = (): string =>
  process.platform === 'linux' && !process.env.TMPDIR && existsSync('/var/tmp') ? '/var/tmp' : tmpdir();

export function hasRoom(folder: string): boolean {
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize > SPARED_BYTES;
}

const unfinished = new Set<ColdFile>();
process.on('exit', () => unfinished.forEach(closeColdFile));

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** A process that was killed leaves its file behind. */
function removeAbandoned(folder: string): void {
  for (const name of readdirSync(folder)) {
    const writer = PART_NAME.exec(name)?.[1];
    if (writer && !isRunning(Number(writer))) rmSync(join(folder, name), { force: true });
  }
}

function createIn(findFolder: () => string | null, keepsName: boolean): ColdFile | null {
  try {
    const folder = findFolder();
    if (!folder) return null;
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (keepsName) removeAbandoned(folder);
    if (!hasRoom(folder)) return null;
    const path = join(folder, `${process.pid}-${Math.random().toString(36).slice(2)}.spanscope-cache-part`);
    const file = { descriptor: openSync(path, 'wx+', 0o600), folder, partPath: keepsName ? path : null };
    if (keepsName) unfinished.add(file);
    else rmSync(path);
    return file;
  } catch {
    return null;
  }
}

/** Null if no disk will take it. */
export function createColdFile(): ColdFile | null {
  return createIn(cacheFolder, true) ?? createIn(temporaryFolder, false);
}

export function closeColdFile(file: ColdFile): void {
  unfinished.delete(file);
  try {
    closeSync(file.descriptor);
    if (file.partPath) rmSync(file.partPath, { force: true });
  } catch {
    // `removeAbandoned` deletes it in a later run.
  }
}
