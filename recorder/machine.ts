// The machine, or the container, that a build runs on: what it has, and how short of it the build is.
import { cpus, freemem, totalmem } from 'node:os';
import type { BuildEventFields, PressureMeasure } from '../trace-store/index.ts';
import { Cgroup, figureAfter, type ReadFile, stallFigure } from './cgroup.ts';
import { outputOf, textOf } from './system.ts';

const HOST_PRESSURE = '/proc/pressure/memory';

const percent = (value: number | null): number | null =>
  value !== null && Number.isFinite(value) ? Math.min(100, Math.max(0, Math.round(value))) : null;

/** The share of time stalled for memory, else the share of memory in use: a container's if there is a limit. */
export function linuxPressure(read: ReadFile, cgroup: Cgroup): number | null {
  if (cgroup.memoryLimitBytes !== null) return percent(stallFigure(cgroup.stalls(), 'avg10') ?? cgroup.percentUsed());
  const stalled = stallFigure(read(HOST_PRESSURE), 'avg10');
  if (stalled !== null) return percent(stalled);
  const memory = read('/proc/meminfo');
  const [available, total] = [figureAfter(memory, 'MemAvailable'), figureAfter(memory, 'MemTotal')];
  return available === null || total === null ? null : percent(100 - (100 * available) / total);
}

/** From what `sysctl -n kern.memorystatus_level` prints: the percentage of memory that is free. */
export const macPressure = (level: string | null): number | null =>
  percent(100 - Number(/^\s*(\d+)\s*$/.exec(level ?? '')?.[1]));

/** `dwMemoryLoad`, from the two other fields of `GlobalMemoryStatusEx` that Node passes on. Windows rounds it down. */
export const windowsPressure = (availableBytes: number, totalBytes: number): number | null =>
  percent(Math.floor((100 * (totalBytes - availableBytes)) / totalBytes));

/** Linux counts CPU time in hundredths of a second, whatever the kernel's own tick. */
export const LINUX_TICK_US = 10_000;

/** The busy time of all cores together. Time that a virtual machine's host took counts, and waiting for a disk does not. */
function machineBusyUs(read: ReadFile): number {
  const ticks = /^cpu +(.*)/
    .exec(read('/proc/stat') ?? '')?.[1]
    .split(' ', 8)
    .map(Number);
  if (ticks) return ticks.reduce((sum, value, at) => (at === 3 || at === 4 ? sum : sum + value), 0) * LINUX_TICK_US;
  return cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0) * 1000;
}

const difference = (now: number | null | undefined, then: number | null | undefined): number | null =>
  typeof now === 'number' && typeof then === 'number' ? Math.max(0, Math.round(now - then)) : null;

export class Machine {
  private readonly cgroup: Cgroup;
  private readonly atStart;

  constructor(
    private readonly read: ReadFile = process.platform === 'linux' ? textOf : () => null,
    private readonly memoryBytes = totalmem(),
  ) {
    this.cgroup = new Cgroup(read, memoryBytes);
    this.atStart = this.counters();
  }

  describe() {
    const { memoryLimitBytes, cpuQuota } = this.cgroup;
    const used: PressureMeasure = process.platform === 'darwin' ? 'macos' : 'used';
    const pressureMeasure = this.atStart.stallUs === null ? used : 'stalled';
    return {
      // From Node 22, `availableParallelism` follows the CPU quota, which would hide that the quota is a limit.
      cores: cpus().length,
      memoryBytes: this.memoryBytes,
      memoryLimitBytes,
      cpuQuota,
      pressureMeasure,
    };
  }

  /** From 0 to 100. */
  async pressure(): Promise<number | null> {
    if (process.platform === 'win32') return windowsPressure(freemem(), totalmem());
    if (process.platform !== 'darwin') return linuxPressure(this.read, this.cgroup);
    return macPressure(await outputOf('/usr/sbin/sysctl', ['-n', 'kern.memorystatus_level']));
  }

  sinceStart(): BuildEventFields<'machine'> {
    const [now, then] = [this.counters(), this.atStart];
    const periods = difference(now.throttling?.periods, then.throttling?.periods);
    return {
      memoryKills: difference(now.memoryKills, then.memoryKills),
      throttledShare: periods
        ? (difference(now.throttling?.throttled, then.throttling?.throttled) ?? 0) / periods
        : null,
      throttledUs: difference(now.throttling?.us, then.throttling?.us),
      memoryStallUs: difference(now.stallUs, then.stallUs),
      busyUs: difference(now.busyUs, then.busyUs),
    };
  }

  private counters() {
    const { cgroup, read } = this;
    return {
      memoryKills: cgroup.memoryKills() ?? figureAfter(read('/proc/vmstat'), 'oom_kill'),
      throttling: cgroup.throttling(),
      stallUs: stallFigure(cgroup.memoryLimitBytes === null ? read(HOST_PRESSURE) : cgroup.stalls(), 'total'),
      busyUs: machineBusyUs(read),
    };
  }
}
