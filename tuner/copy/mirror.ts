// Copies folders to the same paths below another root. Nothing in the copy leads back: it has no hard links, and each
// symbolic link points into the copy. Where the file system can share the blocks of two files, a copy takes no space.
import {
  constants,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  type Stats,
  statfsSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { setImmediate as letSignalsIn } from 'node:timers/promises';
import { formatBytes, TraceError } from '../../trace-store/index.ts';
import { isInside } from '../edits/patch.ts';

/** What earlier builds left. Every trial begins without it. */
const LEFT_BY_BUILDS = new Set(['.next', '.next-profiles', '.turbo']);
/** For the build's output, its cache and two recordings. */
const ROOM_FOR_BUILDS_BYTES = 2e9;
const ENTRIES_AT_A_TIME = 500;

interface Entry {
  path: string;
  stats: Stats;
  /** Where a link finally leads. Null if nowhere. */
  target?: string | null;
}

export const mirrored = (root: string, path: string): string => join(root, path.replace(/^(\w):/, '$1'));

const isGitObjects = (path: string): boolean => basename(path) === 'objects' && basename(dirname(path)) === '.git';

function targetOf(link: string): string | null {
  try {
    return realpathSync(link);
  } catch {
    return null;
  }
}

function* entriesOf(tops: string[], root: string): Generator<Entry> {
  const seen = new Set<string>();
  const pending = [...tops].reverse();
  for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    // A file called .git leads to the repository of a worktree, which Git would write to.
    const isLeftOut = LEFT_BY_BUILDS.has(basename(path)) || (basename(path) === '.git' && !stats?.isDirectory());
    if (!stats || isLeftOut || seen.has(path) || isInside(path, dirname(root))) continue;
    seen.add(path);
    if (stats.isSymbolicLink()) {
      const target = targetOf(path);
      // A link to a folder around the project would bring in the whole disk.
      if (target && !tops.some((top) => isInside(top, target))) pending.push(target);
      yield { path, stats, target };
    } else if (stats.isFile()) yield { path, stats };
    else if (stats.isDirectory()) {
      yield { path, stats };
      if (!isGitObjects(path)) for (const name of readdirSync(path)) pending.push(join(path, name));
    }
  }
}

function copyEntry(root: string, { path, stats, target }: Entry): void {
  const copy = mirrored(root, path);
  mkdirSync(stats.isDirectory() ? copy : dirname(copy), { recursive: true });
  if (stats.isFile()) {
    copyFileSync(path, copy, constants.COPYFILE_FICLONE);
    utimesSync(copy, stats.atime, stats.mtime);
  } else if (target) {
    const kind = statSync(target).isDirectory() ? 'junction' : 'file';
    symlinkSync(relative(dirname(copy), mirrored(root, target)) || '.', copy, kind);
  } else if (isGitObjects(path)) {
    // Git reads the history from the original, and writes only here.
    mkdirSync(join(copy, 'info'));
    writeFileSync(join(copy, 'info', 'alternates'), `${path}\n`);
  }
}

export async function mirror(tops: string[], root: string, signal: AbortSignal): Promise<void> {
  const entries = [...entriesOf(tops, root)];
  const neededBytes = entries.reduce((sum, { stats }) => sum + stats.size, ROOM_FOR_BUILDS_BYTES);
  const { bavail, bsize } = statfsSync(dirname(root));
  if (bavail * bsize < neededBytes) {
    throw new TraceError(
      `A copy of the project and its builds need about ${formatBytes(neededBytes)}, and the temporary folder has ${formatBytes(bavail * bsize)} free. Set TMPDIR to a folder on a larger disk.`,
    );
  }
  for (const [index, entry] of entries.entries()) {
    copyEntry(root, entry);
    if (index % ENTRIES_AT_A_TIME > 0) continue;
    await letSignalsIn();
    signal.throwIfAborted();
  }
}
