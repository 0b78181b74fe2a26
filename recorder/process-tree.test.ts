import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { listLinux, listProcesses, parsePs, parseWindowsList } from './process-lists.ts';
import { ProcessTree } from './process-tree.ts';
import { roleOf } from './roles.ts';

function looks(root, ...lists) {
  const tree = new ProcessTree();
  tree.adopt(root);
  const found = lists.map((list, at) => tree.update(list, (at + 1) * 1e6));
  const ofType = (type) => found.flatMap(({ events }) => events.filter((event) => event.type === type));
  return {
    sums: found.map(({ residentBytes }) => residentBytes),
    started: ofType('process'),
    ended: ofType('exit'),
    looked: ofType('look'),
  };
}

test('macOS’s ps gives kilobytes and minutes, and an orphan still counts', () => {
  const [launchd, root] = [
    '    1     0  12000  10:00.00 /sbin/launchd',
    '  500     1   1000   1:02.50 node /app/node_modules/.bin/next build',
  ];
  const all = [
    launchd,
    '  300   501    400   0:00.10 git status',
    root,
    '  501   500     20   0:00.00 /bin/sh -c x',
    '  777     1  90000   0:01.00 Safari',
  ];
  const orphaned = [launchd, '  300     1    450   0:00.20 git status', root];
  const { sums, started, ended, looked } = looks(
    500,
    ...[all, all, [], orphaned].map((lines) => parsePs(lines.join('\n'))),
  );
  expect(sums).toEqual([1000 * 1024, 1420 * 1024, null, 1450 * 1024]);
  expect(started.map(({ pid, parent, role }) => [pid, parent, role])).toEqual([
    [500, 1, 'Next.js'],
    [501, 500, 'sh'],
    [300, 501, 'git'],
  ]);
  expect(ended).toEqual([{ type: 'exit', at: 4e6, pid: 501 }]);
  expect(looked[0].processes).toEqual([[500, 1000 * 1024, 62.5e6, null]]);
});

test('on Windows, a process is left out if it is older than its parent, or only has a member’s old pid', () => {
  const row = (pid, parent, size, startedMs, line = 'x') =>
    `${pid}|${parent}|${size}|20000000|${(BigInt(startedMs) + 11_644_473_600_000n) * 10_000n}|node.exe|${line}\r\n`;
  const tsc = '"C:\\Program Files\\nodejs\\node.exe" "C:\\my app\\node_modules\\typescript\\bin\\tsc" --noEmit';
  const others = `0|0|8192|0|0|System Idle Process|\r\n${row(40, 8, 5e9, 5000)}${row(12, 40, 900, 1000)}`;
  const lists = [row(44, 40, 7, 5500, tsc), row(44, 40, 7, 5500, tsc), row(44, 8, 333, 7000)];
  const { sums, started, ended, looked } = looks(40, ...lists.map((last) => parseWindowsList(others + last, 5750)));
  expect(sums).toEqual([5e9, 5e9 + 7, 5e9]);
  expect(started[1]).toMatchObject({ pid: 44, role: 'type checker', at: 750_000 });
  expect(ended.map(({ pid }) => pid)).toEqual([44]);
  expect(looked[0].processes[0][2]).toBe(2e6);
});

test('/proc is read whatever a process is called, and a zombie has ended', () => {
  const stat = (state) =>
    `812 (next-server (v1) S 9) ${state} 790 812 790 0 -1 0 0 0 0 0 150 50 9 9 20 0 11 0 4000 0 0`;
  const files = {
    '/proc/uptime': '40.25 70.00\n',
    '/proc/812/status': 'VmHWM:\t    9000 kB\nVmRSS:\t    2048 kB\nVmSwap:\t       4 kB\n',
    '/proc/812/schedstat': '1900000000 35000000 77\n',
    '/proc/812/cmdline': 'next-server (v16.5.3)\0\0',
  };
  const list = (state) => listLinux([812], (path) => ({ ...files, '/proc/812/stat': stat(state) })[path] ?? null);
  expect(list('S').usage(812)).toEqual({
    residentBytes: 2 << 20,
    swapBytes: 4096,
    cpuUs: 2e6,
    waitedForCoreUs: 35_000,
    isFork: false,
  });
  const { started, ended } = looks(812, list('S'), list('Z'));
  expect(started).toEqual([{ type: 'process', at: 750_000, pid: 812, parent: 790, role: 'dev server' }]);
  expect(ended).toHaveLength(1);
});

// 0x40 among the flags in /proc/PID/stat is the kernel's PF_FORKNOEXEC.
const [OWN_PROGRAM, FORK] = [0x400000, 0x400040];
const NEXT_BUILD = 'node /app/node_modules/.bin/next build';
const times = (count, value) => Array(count).fill(value);

test.each([
  ['between its fork and its program', [[FORK, NEXT_BUILD]], ['unknown']],
  ['slow to start its program', [...times(6, [FORK, NEXT_BUILD]), [OWN_PROGRAM, 'git log']], ['unknown', 'git']],
  ['that stays a subshell', times(2, [FORK, 'sh -c x']), ['unknown', 'sh']],
  ['that runs its parent’s program anew', [[OWN_PROGRAM, NEXT_BUILD]], ['Next.js']],
])('the roles of a child %s', (_name, states, roles) => {
  const lists = states.map(([flags, line]) => {
    const stat = (parent, flags) => `0 (node) R ${parent} 0 0 0 -1 ${flags} 0 0 0 0 1 1 0 0 20 0 1 0 4000 0 0`;
    const files = {
      '/proc/10/stat': stat(1, OWN_PROGRAM),
      '/proc/11/stat': stat(10, flags),
      '/proc/11/cmdline': line.replaceAll(' ', '\0'),
    };
    return listLinux([10, 11], (path) => files[path] ?? null);
  });
  const { started } = looks(10, ...lists);
  expect(started.filter(({ pid }) => pid === 11).map(({ role }) => role)).toEqual(roles);
});

test.runIf(process.platform === 'linux')(
  'this system tells a subshell from the shell that it is a fork of',
  async () => {
    const shell = spawn('sh', ['-c', '(read -r pid rest </proc/self/stat; echo $pid; read -r line); true']);
    const subshell = Number(await once(shell.stdout, 'data'));
    const list = await listProcesses();
    const areForks = [shell.pid, subshell].map((pid) => list.usage(pid).isFork);
    shell.stdin.end();
    expect(areForks).toEqual([false, true]);
  },
);

test.each(['(git)', '<defunct>', '<exiting>'])('%s from ps is no command line', (shown) => {
  expect(parsePs(`  501   500     0   0:00.00 ${shown}`).commandLine(501)).toEqual([]);
});

test.each([
  ['node --require ./otel.js /app/node_modules/next/dist/bin/next build', 'Next.js'],
  ['node /app/.next/build/postcss.js 41234', 'loader'],
  ['node /app/.next/build/425d580d18f26225.js 41234', 'loader'],
  ['node /app/.next/build/chunks/pool_entry-[turbopack-node]_transforms_postcss_ts_0b._.js 41234', 'loader'],
  ['node /app/node_modules/next/dist/compiled/jest-worker/processChild.js', 'worker'],
  ['node /usr/lib/node_modules/npm/bin/npm-cli.js run build', 'npm'],
  ['node scripts/sitemap.mjs --token abc', 'sitemap.mjs'],
  ['node -e console.log(1)', 'node'],
])('%s is %s', (line, role) => {
  expect(roleOf(line.split(' '))).toBe(role);
});

test.each([
  [['node', '--title', 'SECRET', 'tool.js'], 'tool.js'],
  [['node', '-', 'SECRET'], 'node'],
  [['node', '/app/node_modules/.bin/next', 'dev', '-p', '4000'], 'Next.js'],
  [['/usr/bin/deploy -t team/SECRET'], 'deploy'],
  [['node', '--no-warnings', '/app/node_modules/.bin/next', 'build'], 'Next.js'],
])('no argument of %j becomes its name', (commandLine, role) => {
  expect(roleOf(commandLine)).toBe(role);
});
