// The recorder's end of the probe: the folder that holds it, and what it reports there.
import { createHash, randomUUID } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statfsSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { type BuildEvent, parsedOrNull } from '../trace-store/index.ts';
import { readLines } from './lines.ts';
import { launcherScript } from './node-launcher.ts';
import {
  DOING_FILE,
  FOLDER_PREFIX,
  LAUNCHER_FOLDER,
  LOG_FILE,
  NOTHING_LOST_FILE,
  OWNER_FILE,
  PROBE_FILE,
  REPORTS_FOLDER,
} from './probe/files.ts';
import { recordingsFolder } from './recording-file.ts';
import { namesIn, statsOf, textOf } from './system.ts';

/** So many recordings of one project can run at once in folders whose names stay the same. */
const STABLE_NAMES = 8;
/** A process reports about 120 kB a minute, so this is enough for ten of them for an hour. */
const ROOM_FOR_REPORTS_BYTES = 72e6;

// Whatever the umask, a command that changes its user can read the probe, and only this user can change it.
const EVERYONE_RUNS = 0o755;
const EVERYONE_READS = 0o644;
const OWNER_ONLY = 0o700;
const OTHERS_WRITE = 0o022;

function isAlive(pid: unknown): boolean {
  try {
    return typeof pid === 'number' && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Every process of the build will run what is in the folder, so it is taken only if nobody else can write there. */
function takeFolder(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true, mode: EVERYONE_RUNS });
    const stats = lstatSync(folder);
    const isOurs = !process.getuid || (stats.uid === process.getuid() && (stats.mode & OTHERS_WRITE) === 0);
    if (!stats.isDirectory() || !isOurs) return false;
    const reports = join(folder, REPORTS_FOLDER);
    const owner = textOf(join(reports, OWNER_FILE));
    if (owner !== null && !isAlive(Object(parsedOrNull(owner)).pid)) rmSync(reports, { recursive: true });
    mkdirSync(reports, { mode: OWNER_ONLY });
    return true;
  } catch {
    return false;
  }
}

/** The name is the same for each recording of a project, because Turbopack's cache depends on the environment. */
function takeFolderIn(parent: string, project: string): string {
  const hash = createHash('sha256').update(`${process.getuid?.()} ${project}`).digest('hex').slice(0, 12);
  const endings = [...Array(STABLE_NAMES).keys(), randomUUID()];
  const folder = endings.map((ending) => join(parent, `${FOLDER_PREFIX}${hash}-${ending}`)).find(takeFolder);
  if (!folder) throw new Error(`${parent} cannot be written`);
  return folder;
}

export interface ProbeSetup {
  /** The built probe. */
  bundle: string;
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** The monotonic clock at the command's start. */
  originUs: number;
}

function fillFolder(folder: string, { bundle, env, originUs }: ProbeSetup): void {
  const reports = join(folder, REPORTS_FOLDER);
  writeFileSync(join(reports, OWNER_FILE), JSON.stringify({ pid: process.pid, originUs }));
  writeFileSync(join(reports, NOTHING_LOST_FILE), '');
  // A process that an earlier recording left may be reading the file, so it is replaced in one step.
  const put = (path: string, content: string | Buffer, mode: number) => {
    const draft = join(reports, 'draft');
    writeFileSync(draft, content);
    chmodSync(draft, mode);
    renameSync(draft, path);
  };
  chmodSync(folder, EVERYONE_RUNS);
  put(join(folder, PROBE_FILE), readFileSync(bundle), EVERYONE_READS);

  const launcher = join(folder, LAUNCHER_FOLDER, 'node');
  const usualNode = (env.PATH ?? '')
    .split(delimiter)
    .map((onPath) => join(onPath, 'node'))
    .find((path) => !path.includes(FOLDER_PREFIX) && statsOf(path)?.isFile());
  // Where there is no Node, Bun stands in for it, and must not be led to think that there is one.
  if (process.platform === 'win32' || !usualNode) {
    rmSync(launcher, { force: true });
    return;
  }
  mkdirSync(join(folder, LAUNCHER_FOLDER), { recursive: true, mode: EVERYONE_RUNS });
  chmodSync(join(folder, LAUNCHER_FOLDER), EVERYONE_RUNS);
  put(launcher, launcherScript(folder, usualNode), EVERYONE_RUNS);
  // This throws on a disk that is mounted with `noexec`.
  accessSync(launcher, constants.X_OK);
}

function setUpIn(parent: string, setup: ProbeSetup): string {
  const { bavail, bsize } = statfsSync(parent);
  if (bavail * bsize < ROOM_FOR_REPORTS_BYTES) throw new Error(`the disk of ${parent} is full`);
  const folder = takeFolderIn(realpathSync(parent), setup.cwd);
  try {
    fillFolder(folder, setup);
    return folder;
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
}

/** The probe and its launcher outlast the recording, since a daemon that the build started may still need them. */
export class ProbeFolder {
  readonly path: string;
  private readonly reports: string;
  private readonly log: number;
  private copied = 0;
  /** The last line read from each thread's file. */
  private readonly doing = new Map<string, string>();

  /** Uses the temporary folder, or the project's folder of recordings if that will not do. Throws if neither does. */
  constructor(setup: ProbeSetup) {
    try {
      this.path = setUpIn(setup.env.TMPDIR || tmpdir(), setup);
    } catch {
      this.path = setUpIn(recordingsFolder(setup.cwd), setup);
    }
    this.reports = join(this.path, REPORTS_FOLDER);
    this.log = openSync(join(this.reports, LOG_FILE), 'a+');
  }

  /** Whether a probe could not write a report, or something has deleted the reports. */
  get hasLostReports(): boolean {
    return !existsSync(join(this.reports, NOTHING_LOST_FILE));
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
