// The resident memory of a process and all that it started.
import { namesIn, outputOf, textOf } from './system.ts';

export interface ProcessList {
  /** Every process of the system, and its parent. */
  parents: Map<number, number>;
  residentBytes(pid: number): number;
}

/** Lines of a pid, its parent's, and its resident memory in units of `unitBytes`. Other lines are passed over. */
export function parseProcessTable(text: string, unitBytes: number): ProcessList {
  const parents = new Map<number, number>();
  const resident = new Map<number, number>();
  for (const [, pid, parent, size] of text.matchAll(/^[ \t"]*(\d+)[ \t",]+(\d+)[ \t",]+(\d+)[ \t"]*$/gm)) {
    parents.set(Number(pid), Number(parent));
    resident.set(Number(pid), Number(size) * unitBytes);
  }
  return { parents, residentBytes: (pid) => resident.get(pid) ?? 0 };
}

/** A process's name is in brackets, and may itself hold brackets and spaces. */
export const parentInStat = (stat: string): number => Number(stat.slice(stat.lastIndexOf(')')).split(' ')[2]);

export const residentInStatus = (status: string): number => Number(/^VmRSS:\s*(\d+) kB/m.exec(status)?.[1] ?? 0) * 1024;

/** Reads the parent only of processes that are new, so a look costs little on a machine that runs thousands. */
function listLinux(known: Map<number, number> | undefined): ProcessList {
  const parents = new Map<number, number>();
  for (const pid of (namesIn('/proc') ?? []).map(Number).filter(Number.isInteger)) {
    parents.set(pid, known?.get(pid) ?? parentInStat(textOf(`/proc/${pid}/stat`) ?? ''));
  }
  return { parents, residentBytes: (pid) => residentInStatus(textOf(`/proc/${pid}/status`) ?? '') };
}

const WINDOWS_QUERY =
  'Get-CimInstance Win32_Process -Property ProcessId,ParentProcessId,WorkingSetSize | ' +
  'Select-Object ProcessId,ParentProcessId,WorkingSetSize | ConvertTo-Csv -NoTypeInformation';

async function listProcesses(last: ProcessList | null): Promise<ProcessList> {
  if (process.platform === 'linux') return listLinux(last?.parents);
  if (process.platform === 'win32') {
    const table = await outputOf('powershell.exe', ['-NoProfile', '-NonInteractive', '-Command', WINDOWS_QUERY]);
    return parseProcessTable(table ?? '', 1);
  }
  return parseProcessTable((await outputOf('/bin/ps', ['-A', '-o', 'pid=', '-o', 'ppid=', '-o', 'rss='])) ?? '', 1024);
}

export class ProcessTree {
  /** Kept from look to look, so that a process still counts after its parent has gone. */
  private members: Set<number>;
  private last: ProcessList | null = null;

  constructor(
    root: number,
    private readonly list = listProcesses,
  ) {
    this.members = new Set([root]);
  }

  /** Null if it cannot be read, or no process is left. */
  async residentBytes(): Promise<number | null> {
    const list = await this.list(this.last);
    if (list.parents.size === 0) return null;
    this.last = list;
    this.members = new Set([...this.members].filter((pid) => list.parents.has(pid)));
    // A new process counts from the next look: just after a fork it shows all of its parent's memory as its own.
    let bytes = 0;
    for (const pid of this.members) bytes += list.residentBytes(pid);
    for (let before = 0; this.members.size > before; ) {
      before = this.members.size;
      for (const [pid, parent] of list.parents) if (this.members.has(parent)) this.members.add(pid);
    }
    return bytes > 0 ? bytes : null;
  }
}
