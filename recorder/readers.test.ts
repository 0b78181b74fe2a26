import { describe, expect, test } from 'vitest';
import { whyNoTrace } from './advice.ts';
import { tracingEnvironment } from './command.ts';
import { linuxPressure, macPressure, windowsPressure } from './pressure.ts';
import { ProcessTree, parentInStat, parseProcessTable, residentInStatus } from './process-tree.ts';

describe('pressure', () => {
  const MEMINFO = 'MemTotal:       16000000 kB\nMemFree:          500000 kB\nMemAvailable:    4000000 kB\n';
  const PSI = 'some avg10=17.62 avg60=4.10 avg300=0.90 total=2914\nfull avg10=9.00 avg60=2.00 avg300=0.40 total=1702\n';
  const linux = (files) => linuxPressure((path) => files[path] ?? null);

  test('on Linux is `some avg10`, else the share not available, else absent', () => {
    expect(linux({ '/proc/pressure/memory': PSI, '/proc/meminfo': MEMINFO })).toBe(18);
    expect(linux({ '/proc/meminfo': MEMINFO })).toBe(75);
    expect(linux({ '/proc/meminfo': 'MemTotal: 16000000 kB\n' })).toBeNull();
    expect(linux({})).toBeNull();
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

describe('the process tree', () => {
  const looks = async (root, unit, ...tables) => {
    const tree = new ProcessTree(root, async () => parseProcessTable(tables.shift(), unit));
    const found = [];
    while (tables.length > 0) found.push(await tree.residentBytes());
    return found;
  };

  test('is summed from the kilobytes of macOS’s ps, and keeps an orphan', async () => {
    const all = '    1     0  12000\n  300   501    400\n  500     1   1000\n  501   500     20\n  777     1  90000\n';
    const orphaned = '    1     0  12000\n  300     1    450\n  500     1   1000\n';
    expect(await looks(500, 1024, all, all, '', orphaned)).toEqual([1000 * 1024, 1420 * 1024, null, 1450 * 1024]);
  });

  test('is summed from the bytes of PowerShell’s CSV', async () => {
    const rows = [
      '"ProcessId","ParentProcessId","WorkingSetSize"',
      '"0","0","8192"',
      '"40","8","5000000000"',
      '"44","40","7"',
    ];
    const table = `${rows.join('\r\n')}\r\n`;
    expect(await looks(40, 1, table, table)).toEqual([5e9, 5e9 + 7]);
  });

  test('is read from /proc whatever a process is called', () => {
    expect(parentInStat('812 (next-server (v1) S 9) S 790 812 790 0 -1')).toBe(790);
    expect(residentInStatus('VmHWM:\t    9000 kB\nVmRSS:\t    2048 kB\n')).toBe(2 << 20);
    expect(residentInStatus('State:\tZ (zombie)\n')).toBe(0);
  });
});

test.each([
  [undefined, false, '1'],
  ['turbopack,gz', false, 'turbopack'],
  ['gz-best', false, '1'],
  ['next', true, 'turbo-tasks'],
])('NEXT_TURBOPACK_TRACING=%s with tasks %s becomes %s', (given, tasks, level) => {
  expect(tracingEnvironment({ NEXT_TURBOPACK_TRACING: given }, '/app', tasks).NEXT_TURBOPACK_TRACING).toBe(level);
});

test.each([
  ['next build --webpack', 0, '16.1.7', 'With --webpack'],
  ['next build', 1, '16.1.7', 'see its output'],
  ['next build', 0, '15.5.0', 'add --turbopack'],
  ['next dev', 0, '14.2.0', 'add --turbo to'],
  ['npm run build', 0, null, 'not installed in this folder'],
  ['turbo build', 0, '16.5.2', 'passes NEXT_TURBOPACK_TRACING on'],
])('no trace from %s (status %i, Next.js %s): %s', (command, status, version, advice) => {
  expect(whyNoTrace(command.split(' '), { status, signal: null }, '/app', version)).toContain(advice);
});
