// The recorder's end of the probe: the folder that holds it, and what it reports there.
import { createHash } from 'node:crypto';
import {
  closeSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type BuildEvent, parsedOrNull } from '../trace-store/index.ts';
import { readLines } from './lines.ts';
import { DOING_FILE, LOG_FILE, OWNER_FILE, PROBE_FILE, preloadOption, REPORTS_FOLDER } from './probe/files.ts';
import { namesIn, textOf } from './system.ts';

const MOST_AT_ONCE = 8;

function isAlive(pid: unknown): boolean {
  try {
    return typeof pid === 'number' && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Every process of the build will run what is in the folder, so nobody else may be able to write there. */
function takeFolder(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o755 });
    const stats = lstatSync(folder);
    const isOurs = !process.getuid || (stats.uid === process.getuid() && (stats.mode & 0o022) === 0);
    if (!stats.isDirectory() || !isOurs) return false;
    const reports = join(folder, REPORTS_FOLDER);
    const owner = textOf(join(reports, OWNER_FILE));
    if (owner !== null && !isAlive(Object(parsedOrNull(owner)).pid)) rmSync(reports, { recursive: true });
    mkdirSync(reports, { mode: 0o700 });
    return true;
  } catch {
    return false;
  }
}

/**
 * The same for each recording of a project, because Turbopack's cache and Turborepo's depend on the environment. It
 * outlasts the recording, because Node refuses to start without the probe, and a daemon keeps its NODE_OPTIONS.
 */
function folderFor(project: string): string {
  const hash = createHash('sha256').update(`${process.getuid?.()} ${project}`).digest('hex').slice(0, 12);
  const stem = join(realpathSync(tmpdir()), `spanscope-probe-${hash}-`);
  for (let attempt = 0; attempt < MOST_AT_ONCE; attempt++) if (takeFolder(stem + attempt)) return stem + attempt;
  const folder = mkdtempSync(stem);
  mkdirSync(join(folder, REPORTS_FOLDER));
  return folder;
}

export class ProbeFolder {
  /** For NODE_OPTIONS. */
  readonly preload: string;
  private readonly reports: string;
  private readonly log: number;
  private copied = 0;
  /** The last line read from each thread's file. */
  private readonly doing = new Map<string, string>();

  /** Throws if the folder cannot be written. `originUs` is the monotonic clock at the command's start. */
  constructor(bundle: string, project: string, originUs: number) {
    const folder = folderFor(project);
    this.reports = join(folder, REPORTS_FOLDER);
    writeFileSync(join(this.reports, OWNER_FILE), JSON.stringify({ pid: process.pid, originUs }));
    this.log = openSync(join(this.reports, LOG_FILE), 'a+');
    const copy = join(this.reports, PROBE_FILE);
    writeFileSync(copy, readFileSync(bundle));
    renameSync(copy, join(folder, PROBE_FILE));
    this.preload = preloadOption(join(folder, PROBE_FILE));
  }

  /** Passes on the lines that are new. */
  copyLog(take: (lines: Buffer) => void): void {
    this.copied = readLines(this.log, this.copied, take);
  }

  /** For each thread that has entered other work since the last call. */
  changesOfWork(at: number): BuildEvent<'doing'>[] {
    return (namesIn(this.reports) ?? []).flatMap((name) => {
      const [, pid, thread] = DOING_FILE.exec(name) ?? [];
      const line = pid && textOf(join(this.reports, name))?.split('\n', 1)[0];
      if (typeof line !== 'string' || line === (this.doing.get(name) ?? '')) return [];
      this.doing.set(name, line);
      const work = parsedOrNull(line) as BuildEvent<'doing'>['work'];
      return [{ type: 'doing', at, pid: Number(pid), thread: Number(thread), work }];
    });
  }

  /** A process has ended. */
  forget(pid: number): void {
    for (const name of namesIn(this.reports) ?? []) {
      if (DOING_FILE.exec(name)?.[1] !== String(pid)) continue;
      this.doing.delete(name);
      this.remove(join(this.reports, name));
    }
  }

  close(): void {
    closeSync(this.log);
    this.remove(this.reports);
  }

  private remove(path: string): void {
    try {
      rmSync(path, { recursive: true, force: true });
    } catch {
      // Windows keeps a file that is open. The next recording clears the folder.
    }
  }
}
