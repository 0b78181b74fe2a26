// Follows a process and all that it starts, from one look at the system's list to the next.
import type { BuildEvent } from '../trace-store/index.ts';
import { isKnownRole, UNKNOWN_ROLE } from './probe/words.ts';
import type { ListedProcess, ProcessList, ProcessUsage } from './process-lists.ts';
import { roleOf } from './roles.ts';

/** For so many looks, a process may still turn into another program. */
const LOOKS_AT_COMMAND = 3;

interface Member extends Partial<ListedProcess> {
  looks: number;
  role?: string;
  from?: number;
}

export interface TreeLook {
  /** Null if no process could be measured. */
  residentBytes: number | null;
  swapBytes: number | null;
  events: BuildEvent<'process' | 'look' | 'exit'>[];
}

/** A fork is as a rule about to become another program. One that lasts, as a subshell does, is never part of Next.js. */
function roleSeen(commandLine: string[], { isFork }: ProcessUsage, { looks }: Member): string {
  const role = roleOf(commandLine);
  return isFork && (looks === 0 || isKnownRole(role)) ? UNKNOWN_ROLE : role;
}

export class ProcessTree {
  /** Kept from look to look, so that a process still counts after its parent has gone. */
  private readonly members = new Map<number, Member>();

  get pids(): number[] {
    return [...this.members.keys()];
  }

  /** A process that is known to be the command's, and to be past its fork. */
  adopt(pid: number): void {
    if (!this.members.has(pid)) this.members.set(pid, { looks: 1 });
  }

  look(list: ProcessList, at: number): TreeLook {
    const found: TreeLook = { residentBytes: null, swapBytes: null, events: [] };
    if (list.processes.size === 0) return found;
    for (const [pid, { startedMs }] of this.members) {
      const listed = list.processes.get(pid);
      if (!listed || (startedMs !== undefined && listed.startedMs !== startedMs)) this.remove(pid, at, found);
      else Object.assign(this.members.get(pid) as Member, { parent: listed.parent, startedMs: listed.startedMs });
    }
    this.addChildren(list);

    const processes: BuildEvent<'look'>['processes'] = [];
    for (const [pid, member] of this.members) {
      const usage = list.usage(pid);
      if (!usage) {
        this.remove(pid, at, found);
        continue;
      }
      if (member.looks <= LOOKS_AT_COMMAND || member.role === UNKNOWN_ROLE)
        this.name(pid, member, roleSeen(list.commandLine(pid), usage, member), list, at, found);
      // Just after a fork, a process shows all of its parent's memory as its own.
      if (member.looks++ === 0 || usage.residentBytes === 0) continue;
      processes.push([pid, usage.residentBytes, usage.cpuUs, usage.waitedForCoreUs ?? null]);
      found.residentBytes = (found.residentBytes ?? 0) + usage.residentBytes;
      if (usage.swapBytes !== undefined) found.swapBytes = (found.swapBytes ?? 0) + usage.swapBytes;
    }
    found.events.push({ type: 'look', at, processes });
    return found;
  }

  private remove(pid: number, at: number, { events }: TreeLook): void {
    // One that was never named is a child that has ended, and that its parent has not yet collected.
    if (this.members.get(pid)?.looks) events.push({ type: 'exit', at, pid });
    this.members.delete(pid);
  }

  private addChildren({ processes }: ProcessList): void {
    for (let before = 0; this.members.size > before; ) {
      before = this.members.size;
      for (const [pid, { parent, startedMs }] of processes) {
        const elder = this.members.get(parent);
        // Windows keeps the pid of a parent that has ended, and gives that pid to another process.
        const isOlder = (startedMs ?? 0) < (elder?.startedMs ?? 0);
        if (elder && !isOlder && !this.members.has(pid)) this.members.set(pid, { parent, startedMs, looks: 0 });
      }
    }
  }

  private name(pid: number, member: Member, role: string, list: ProcessList, at: number, { events }: TreeLook): void {
    if (role === member.role) return;
    const ageMs = (list.nowMs ?? Number.NaN) - (member.startedMs ?? Number.NaN);
    member.role = role;
    member.from ??= Math.max(0, Math.round(at - (ageMs > 0 ? ageMs * 1000 : 0)));
    events.push({ type: 'process', at: member.from, pid, parent: member.parent, role });
  }
}
