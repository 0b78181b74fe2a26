// On samples of the kernel's files, laid out as its documentation of cgroups describes them.
import { describe, expect, test, vi } from 'vitest';
import { Cgroup } from './cgroup.ts';
import { linuxPressure, Machine, macPressure, windowsPressure } from './machine.ts';

// As Node 22 answers on eight cores, in a container with a quota of one.
vi.mock('node:os', async (original) => ({
  ...(await original()),
  availableParallelism: () => 1,
  cpus: () => Array(8).fill({ times: { user: 0, nice: 0, sys: 0 } }),
}));

const GB = 2 ** 30;
const reader = (files) => (path) => files[path] ?? null;
const stalls = (avg10, total) =>
  `some avg10=${avg10} avg60=4.10 avg300=0.90 total=${total}\nfull avg10=9.00 avg60=2.00 avg300=0.40 total=1702\n`;
const pressureIn = (files) => linuxPressure(reader(files), new Cgroup(reader(files), 64 * GB));
const HOST = { '/proc/pressure/memory': stalls('17.62', 2914), '/proc/vmstat': 'pgfault 9\noom_kill 40\n' };

describe('pressure', () => {
  const MEMINFO = 'MemTotal:       16000000 kB\nMemFree:          500000 kB\nMemAvailable:    4000000 kB\n';

  test('on Linux is `some avg10`, else the share not available, else absent', () => {
    expect(pressureIn({ ...HOST, '/proc/meminfo': MEMINFO })).toBe(18);
    expect(pressureIn({ '/proc/meminfo': MEMINFO })).toBe(75);
    expect(pressureIn({ '/proc/meminfo': 'MemTotal: 16000000 kB\n' })).toBeNull();
    expect(pressureIn({})).toBeNull();
  });

  test('on macOS is 100 less the level', () => {
    expect(['63\n', '0\n', '', 'sysctl: unknown oid', null].map(macPressure)).toEqual([37, 100, null, null, null]);
  });

  test('on Windows is the memory load', () => {
    // The example run in Microsoft's page on GlobalMemoryStatusEx: 51 percent, with 987,388 of 2,029,968 KB free.
    expect(windowsPressure(987_388 * 1024, 2_029_968 * 1024)).toBe(51);
    expect(windowsPressure(0, 0)).toBeNull();
  });
});

describe('cgroups of version 2', () => {
  const MOUNT = '30 24 0:26 / /sys/fs/cgroup rw,nosuid,nodev shared:4 - cgroup2 cgroup2 rw,nsdelegate\n';
  const [pods, pod, job] = ['pods', 'pods/pod1', 'pods/pod1/job'].map((path) => `/sys/fs/cgroup/${path}`);
  const nested = () => ({
    ...HOST,
    '/proc/self/cgroup': '0::/pods/pod1/job\n',
    '/proc/self/mountinfo': `22 1 8:1 / / rw - ext4 /dev/sda1 rw\n${MOUNT}`,
    [`${job}/memory.max`]: 'max\n',
    [`${job}/memory.pressure`]: stalls('1.00', 10),
    [`${job}/memory.events`]: 'low 0\nhigh 0\nmax 7\noom 5\noom_kill 2\noom_group_kill 0\n',
    [`${job}/cpu.max`]: '150000 100000\n',
    [`${job}/cpu.stat`]: 'usage_usec 99\nnr_periods 100\nnr_throttled 10\nthrottled_usec 5000\n',
    [`${pod}/memory.max`]: `${4 * GB}\n`,
    [`${pod}/memory.pressure`]: stalls('61.40', 1000),
    [`${pod}/cpu.max`]: 'max 100000\n',
    [`${pods}/memory.max`]: `${8 * GB}\n`,
    [`${pods}/cpu.max`]: '400000 100000\n',
  });

  test('give the tightest limits on the way to the root, and that group’s pressure', () => {
    expect(new Cgroup(reader(nested()), 64 * GB)).toMatchObject({ memoryLimitBytes: 4 * GB, cpuQuota: 1.5 });
    expect(pressureIn(nested())).toBe(61);
  });

  test('count kills, stalls and throttling from the start, and not the host’s', () => {
    const files = nested();
    const machine = new Machine(reader(files), 64 * GB);
    Object.assign(files, {
      '/proc/vmstat': 'oom_kill 49\n',
      [`${job}/memory.events`]: 'oom 6\noom_kill 3\n',
      [`${pod}/memory.pressure`]: stalls('70.00', 251_000),
      [`${job}/cpu.stat`]: 'nr_periods 300\nnr_throttled 160\nthrottled_usec 905000\n',
    });
    expect(machine.sinceStart()).toMatchObject({
      memoryKills: 1,
      memoryStallUs: 250_000,
      throttledShare: 0.75,
      throttledUs: 900_000,
    });
  });

  test('in a container that sees its own group as the root, without a pressure file, give the share in use', () => {
    const files = {
      ...HOST,
      '/proc/self/cgroup': '0::/\n',
      '/proc/self/mountinfo': MOUNT,
      '/sys/fs/cgroup/memory.max': `${2 * GB}\n`,
      '/sys/fs/cgroup/memory.current': `${2 * GB}\n`,
      '/sys/fs/cgroup/memory.stat': `anon 5\nactive_file 7\ninactive_file ${GB / 2}\n`,
    };
    expect(pressureIn(files)).toBe(75);
  });

  test('have no limit where it is above the machine’s memory, and the pressure is the host’s', () => {
    expect(new Cgroup(reader(nested()), 3 * GB).memoryLimitBytes).toBeNull();
    expect(pressureIn({ ...nested(), [`${pod}/memory.max`]: 'max\n', [`${pods}/memory.max`]: 'max\n' })).toBe(18);
  });
});

describe('cgroups of version 1', () => {
  const [memory, cpu] = ['/sys/fs/cgroup/memory', '/sys/fs/cgroup/cpu,cpuacct'];
  const NO_LIMIT = '9223372036854771712';
  // Docker mounts the container's group in place of the root. Version 2 is mounted beside it, without controllers.
  const docker = (limit, inherited) => ({
    ...HOST,
    '/proc/self/cgroup': '5:cpuset:/docker/ab\n4:memory:/docker/ab\n2:cpu,cpuacct:/docker/ab\n0::/\n',
    '/proc/self/mountinfo': [
      '41 32 0:35 /docker/ab /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset',
      `42 32 0:36 /docker/ab ${memory} ro master:9 - cgroup cgroup rw,memory`,
      `43 32 0:37 /docker/ab ${cpu} ro - cgroup cgroup rw,cpu,cpuacct`,
      '44 32 0:39 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw',
    ].join('\n'),
    [`${memory}/memory.limit_in_bytes`]: `${limit}\n`,
    [`${memory}/memory.usage_in_bytes`]: `${GB}\n`,
    [`${memory}/memory.stat`]: `inactive_file 1\nhierarchical_memory_limit ${inherited}\ntotal_inactive_file ${GB / 2}\n`,
    [`${memory}/memory.oom_control`]: 'oom_kill_disable 0\nunder_oom 0\noom_kill 6\n',
    [`${cpu}/cpu.cfs_quota_us`]: '50000\n',
    [`${cpu}/cpu.cfs_period_us`]: '100000\n',
    [`${cpu}/cpu.stat`]: 'nr_periods 8\nnr_throttled 2\nthrottled_time 7000000\n',
  });

  test('give the limits, the kills, the throttling, and the share in use for pressure', () => {
    const files = docker(2 * GB, 2 * GB);
    const cgroup = new Cgroup(reader(files), 64 * GB);
    expect(cgroup).toMatchObject({ memoryLimitBytes: 2 * GB, cpuQuota: 0.5 });
    expect([cgroup.memoryKills(), cgroup.throttling()]).toEqual([6, { periods: 8, throttled: 2, us: 7000 }]);
    expect(pressureIn(files)).toBe(25);
  });

  test('give the limit of a group above the container, and none where there is none', () => {
    expect(new Cgroup(reader(docker(NO_LIMIT, GB)), 64 * GB).memoryLimitBytes).toBe(GB);
    const free = { ...docker(NO_LIMIT, NO_LIMIT), [`${cpu}/cpu.cfs_quota_us`]: '-1\n' };
    expect(new Cgroup(reader(free), 64 * GB)).toMatchObject({ memoryLimitBytes: null, cpuQuota: null });
  });
});

test('without cgroups, the kills are the machine’s, and busy time leaves out idling and waiting for disks', () => {
  const files = { ...HOST, '/proc/stat': 'cpu  10 0 10 500 50 0 0 0 0 0\n' };
  const machine = new Machine(reader(files), GB);
  Object.assign(files, { '/proc/vmstat': 'oom_kill 41\n', '/proc/stat': 'cpu  110 0 30 900 90 0 0 5 70 0\n' });
  expect(machine.sinceStart()).toMatchObject({ memoryKills: 1, throttledUs: null, busyUs: 1_250_000 });
});

test('the cores are the machine’s, whatever the CPU quota', () => {
  expect(new Machine(reader({})).describe().cores).toBe(8);
});
