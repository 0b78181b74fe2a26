// Opens the file that holds a store's cold bytes. In the cache folder it has a name, so that it can become the trace's
// index (session/index-cache/); anywhere else it has none, and is gone when it is closed.
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, rmSync, statfsSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';

export interface ColdFile {
  descriptor: number;
  folder: string;
  /** Null once it is no longer to be deleted. */
  partPath: string | null;
}

/** Left free for the user's own work. */
const SPARED_BYTES = 1e9;

const PART_NAME = /^(\d+)-\w+\.part$/;

/** Null if the cache is turned off. */
export function cacheFolder(): string | null {
  const { SPANSCOPE_NO_CACHE, SPANSCOPE_CACHE_DIR, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (SPANSCOPE_NO_CACHE) return null;
  if (SPANSCOPE_CACHE_DIR) return SPANSCOPE_CACHE_DIR;
  if (process.platform === 'win32')
    return join(LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'spanscope', 'Cache');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'spanscope');
  return join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'spanscope');
}

/** On Linux, /tmp is often memory. */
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

function createIn(folder: string, keepsName: boolean): ColdFile | null {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (keepsName) removeAbandoned(folder);
    if (!hasRoom(folder)) return null;
    const path = join(folder, `${process.pid}-${Math.random().toString(36).slice(2)}.part`);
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
  const cache = cacheFolder();
  return (cache ? createIn(cache, true) : null) ?? createIn(temporaryFolder(), false);
}

export function closeColdFile(file: ColdFile): void {
  unfinished.delete(file);
  try {
    closeSync(file.descriptor);
    if (file.partPath) rmSync(file.partPath, { force: true });
  } catch {
    // The next file that is made clears away what is left.
  }
}
