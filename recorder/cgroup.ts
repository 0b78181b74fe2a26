// The limits of the cgroup that a build runs in, and how close it comes to them. It reads cgroup v1, v2 and a mix.
import { posix } from 'node:path';

export type ReadFile = (path: string) => string | null;

/** The number after `key` on a line of `key value` pairs. */
export function figureAfter(text: string | null, key: string): number | null {
  const found = new RegExp(`^${key}:?\\s+(\\d+)`, 'm').exec(text ?? '');
  return found ? Number(found[1]) : null;
}

/** A figure of the `some` line in a pressure file. */
export function stallFigure(text: string | null, key: 'avg10' | 'total'): number | null {
  const found = new RegExp(`^some .*\\b${key}=([\\d.]+)`, 'm').exec(text ?? '');
  return found ? Number(found[1]) : null;
}

const positiveNumber = (text: string | null | undefined): number | null => (Number(text) > 0 ? Number(text) : null);

/** The folders of this process's group for a controller, from its own up to the highest that can be seen. */
function groupFolders(read: ReadFile, controller: string): { folders: string[]; version: 1 | 2 } {
  const groups = [...(read('/proc/self/cgroup') ?? '').matchAll(/^\d+:([^:]*):(.*)$/gm)];
  const ownV1 = groups.find(([, controllers]) => controllers.split(',').includes(controller));
  const version = ownV1 ? 1 : 2;
  const path = (ownV1 ?? groups.find(([, controllers]) => controllers === ''))?.[2];
  const mounts = (read('/proc/self/mountinfo') ?? '').matchAll(/^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$/gm);
  const mount = [...mounts].find(([, , , type, options]) =>
    ownV1 ? type === 'cgroup' && options.split(',').includes(controller) : type === 'cgroup2',
  );
  if (path === undefined || !mount) return { folders: [], version };
  // A container's own group is often mounted as if it were the root.
  const [, root, mountPoint] = mount;
  const below = posix.relative(root, path);
  const names = below === '' || below.startsWith('..') ? [] : below.split('/');
  return {
    folders: [...names.map((_, up) => posix.join(mountPoint, ...names.slice(0, names.length - up))), mountPoint],
    version,
  };
}

/** The lowest limit on the way to the root. Among equal limits the outermost group wins, since it counts the most. */
function tightest(
  folders: string[],
  limitIn: (folder: string) => number | null,
): { folder: string; limit: number } | null {
  let best = null;
  for (const folder of folders) {
    const limit = limitIn(folder);
    if (limit !== null && (!best || limit <= best.limit)) best = { folder, limit };
  }
  return best;
}

const MEMORY_FILES = {
  1: {
    limit: 'memory.limit_in_bytes',
    usage: 'memory.usage_in_bytes',
    cache: 'total_inactive_file',
    events: 'memory.oom_control',
  },
  2: { limit: 'memory.max', usage: 'memory.current', cache: 'inactive_file', events: 'memory.events' },
};

export class Cgroup {
  /** Null unless it is below the machine's memory. */
  readonly memoryLimitBytes: number | null;
  /** In cores. */
  readonly cpuQuota: number | null;
  private readonly files: (typeof MEMORY_FILES)[1];
  private readonly own: string | undefined;
  private readonly limited: string | undefined;
  private readonly rationed: string | undefined;

  constructor(
    private readonly read: ReadFile,
    machineBytes: number,
  ) {
    const memory = groupFolders(read, 'memory');
    this.files = MEMORY_FILES[memory.version];
    this.own = memory.folders[0];
    const memoryLimit = tightest(memory.folders, (folder) => {
      // In version 1, a container can see the limit of the groups above it only here.
      const inherited =
        figureAfter(read(`${folder}/memory.stat`), 'hierarchical_memory_limit') ?? Number.POSITIVE_INFINITY;
      const own = positiveNumber(read(`${folder}/${this.files.limit}`)) ?? Number.POSITIVE_INFINITY;
      const limit = Math.min(own, inherited);
      return limit < machineBytes ? limit : null;
    });
    this.memoryLimitBytes = memoryLimit?.limit ?? null;
    this.limited = memoryLimit?.folder;

    const cpu = groupFolders(read, 'cpu');
    const quota = tightest(cpu.folders, (folder) => {
      const v1 = () => [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)];
      const [time, period] = (cpu.version === 1 ? v1() : (read(`${folder}/cpu.max`)?.split(' ') ?? [])).map(
        positiveNumber,
      );
      return time && period ? time / period : null;
    });
    this.cpuQuota = quota?.limit ?? null;
    this.rationed = quota?.folder;
  }

  /** The pressure file of the group that has the limit. Version 1 has none. */
  stalls(): string | null {
    return this.fileIn(this.limited, 'memory.pressure');
  }

  /** The share of the limit in use, 0 to 100, without the file cache that the kernel would drop first. */
  percentUsed(): number | null {
    const used = positiveNumber(this.fileIn(this.limited, this.files.usage));
    if (used === null || this.memoryLimitBytes === null) return null;
    const cache = figureAfter(this.fileIn(this.limited, 'memory.stat'), this.files.cache) ?? 0;
    return (100 * (used - cache)) / this.memoryLimitBytes;
  }

  /** How many processes of this group the kernel has killed for memory, whichever limit was met. */
  memoryKills(): number | null {
    return figureAfter(this.fileIn(this.own, this.files.events), 'oom_kill');
  }

  throttling(): { periods: number; throttled: number; us: number } | null {
    const stat = this.fileIn(this.rationed, 'cpu.stat');
    const [periods, throttled] = [figureAfter(stat, 'nr_periods'), figureAfter(stat, 'nr_throttled')];
    const us = figureAfter(stat, 'throttled_usec') ?? (figureAfter(stat, 'throttled_time') ?? 0) / 1000;
    return periods === null || throttled === null ? null : { periods, throttled, us };
  }

  private fileIn(folder: string | undefined, name: string): string | null {
    return folder === undefined ? null : this.read(`${folder}/${name}`);
  }
}
