// The system's list of processes, on Linux, macOS and Windows.
//
// No library gives all that is needed. ps-list has no CPU time, and pidusage no command lines. systeminformation drops
// the arguments of many commands on macOS, and rounds start times to seconds, too coarse to notice a reused pid.
import { figureAfter, type ReadFile } from './cgroup.ts';
import { LINUX_TICK_US } from './machine.ts';
import { namesIn, outputOf, textOf } from './system.ts';

export interface ListedProcess {
  parent: number;
  /** On a clock of the system's own, if it says. It tells a process from a later one with the same pid. */
  startedMs?: number;
}

export interface ProcessUsage {
  residentBytes: number;
  cpuUs: number;
  swapBytes?: number;
  waitedForCoreUs?: number;
  /** It has started no program of its own, and so shows its parent's command line. */
  isFork?: boolean;
}

/** The processes of the previous sample. Passing its whole list instead would keep every earlier list in memory. */
export type KnownProcesses = ReadonlyMap<number, ListedProcess>;

export interface ProcessList {
  /** Every process of the system, by pid. */
  processes: Map<number, ListedProcess>;
  /** The clock of `startedMs`. */
  nowMs?: number;
  /** Null for one that has ended. */
  usage(pid: number): ProcessUsage | null;
  commandLine(pid: number): string[];
}

/** From the state on. A process's name is in brackets before it, and may itself hold brackets and spaces. */
const statFields = (stat: string): string[] => stat.slice(stat.lastIndexOf(')') + 2).split(' ');
const STAT = { state: 0, parent: 1, flags: 6, userTicks: 11, systemTicks: 12, startTicks: 19 };
const PF_FORKNOEXEC = 0x40;

/** Reads only the processes that are not `known`, so a look costs little on a machine that runs thousands. */
export function listLinux(pids: number[], read: ReadFile, known?: KnownProcesses): ProcessList {
  const fieldsOf = (pid: number) => statFields(read(`/proc/${pid}/stat`) ?? '');
  const listed = (fields: string[]) => ({
    parent: Number(fields[STAT.parent]),
    startedMs: (Number(fields[STAT.startTicks]) * LINUX_TICK_US) / 1000,
  });
  return {
    processes: new Map(pids.map((pid) => [pid, known?.get(pid) ?? listed(fieldsOf(pid))])),
    nowMs: Number.parseFloat(read('/proc/uptime') ?? '') * 1000,
    usage(pid) {
      const fields = fieldsOf(pid);
      if (fields.length <= STAT.startTicks || fields[STAT.state] === 'Z') return null;
      const status = read(`/proc/${pid}/status`);
      const waitedNs = Number(read(`/proc/${pid}/schedstat`)?.split(' ')[1]);
      return {
        residentBytes: (figureAfter(status, 'VmRSS') ?? 0) * 1024,
        swapBytes: (figureAfter(status, 'VmSwap') ?? 0) * 1024,
        cpuUs: (Number(fields[STAT.userTicks]) + Number(fields[STAT.systemTicks])) * LINUX_TICK_US,
        waitedForCoreUs: waitedNs >= 0 ? Math.round(waitedNs / 1000) : undefined,
        isFork: (Number(fields[STAT.flags]) & PF_FORKNOEXEC) !== 0,
      };
    },
    commandLine: (pid) => (read(`/proc/${pid}/cmdline`) ?? '').split('\0'),
  };
}

function listOf(
  rows: (ListedProcess & ProcessUsage & { pid: number; command: string[] })[],
  nowMs?: number,
): ProcessList {
  const processes = new Map(rows.map((row) => [row.pid, row]));
  return {
    processes,
    nowMs,
    usage: (pid) => processes.get(pid) ?? null,
    commandLine: (pid) => processes.get(pid)?.command ?? [],
  };
}

const PS_ARGUMENTS = [
  '-A',
  '-ww',
  ...['pid', 'ppid', 'rss', 'time', 'command'].flatMap((column) => ['-o', `${column}=`]),
];

/** What `ps` prints in place of the command line of a process that is starting or ending. */
const NO_COMMAND_LINE = /^(\(.*\)|<defunct>|<exiting>)$/;

/** Resident size is in kilobytes, and CPU time is minutes and seconds. */
export const parsePs = (text: string): ProcessList =>
  listOf(
    [...text.matchAll(/^ *(\d+) +(\d+) +(\d+) +([\d:.]+) +(.*)$/gm)].map(([, pid, parent, size, time, command]) => ({
      pid: Number(pid),
      parent: Number(parent),
      residentBytes: Number(size) * 1024,
      cpuUs: Math.round(time.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0) * 1e6),
      command: NO_COMMAND_LINE.test(command) ? [] : command.split(' '),
    })),
  );

/** It has no double quotes, which would not survive the way to PowerShell. */
const WINDOWS_QUERY =
  'Get-CimInstance Win32_Process | ForEach-Object { ($_.ProcessId, $_.ParentProcessId, $_.WorkingSetSize, ' +
  '($_.KernelModeTime + $_.UserModeTime), $(if ($_.CreationDate) { $_.CreationDate.ToFileTimeUtc() } else { 0 }), ' +
  "$_.Name, $_.CommandLine) -join '|' }";
const FILE_TIME_OF_1970_MS = 11_644_473_600_000;

/** Both times are in units of 100 ns, the second from the year 1601. */
export const parseWindowsList = (text: string, nowMs = Date.now()): ProcessList =>
  listOf(
    [...text.matchAll(/^(\d+)\|(\d+)\|(\d+)\|(\d+)\|(\d+)\|([^|]*)\|(.*)$/gm)].map(
      ([, pid, parent, size, cpu, created, name, line]) => ({
        pid: Number(pid),
        parent: Number(parent),
        residentBytes: Number(size),
        cpuUs: Math.round(Number(cpu) / 10),
        startedMs: Number(created) / 10_000 - FILE_TIME_OF_1970_MS,
        command: [name, ...Array.from(line.matchAll(/"([^"]*)"|\S+/g), ([word, quoted]) => quoted ?? word).slice(1)],
      }),
    ),
    nowMs,
  );

export async function listProcesses(known?: KnownProcesses): Promise<ProcessList> {
  if (process.platform === 'linux')
    return listLinux((namesIn('/proc') ?? []).map(Number).filter(Number.isInteger), textOf, known);
  if (process.platform !== 'win32') return parsePs((await outputOf('/bin/ps', PS_ARGUMENTS)) ?? '');
  return parseWindowsList(
    (await outputOf('powershell.exe', ['-NoProfile', '-NonInteractive', '-Command', WINDOWS_QUERY])) ?? '',
  );
}
