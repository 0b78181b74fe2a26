// Follows a process and all that it starts, from one sample of the system's list to the next.
import type { BuildEvent } from '../trace-store/index.ts';
import { isKnownRole, UNKNOWN_ROLE } from './probe/words.ts';
import type { ListedProcess, ProcessList, ProcessUsage } from './process-lists.ts';
import { roleOf } from './roles.ts';

/** A new process may still start another program in its place, so its command line is read in this many samples. */
const SAMPLES_OF_COMMAND_LINE = 3;

interface Member extends Partial<ListedProcess> {
  samples: number;
  role?: string;
  from?: number;
}

export interface TreeSample {
  /** Null if no process could be measured. */
  residentBytes: number | null;
  swapBytes: number | null;
  events: BuildEvent<'process' | 'look' | 'exit'>[];
}

/** A fork shows its parent's command line until it starts a program of its own, so it must not pass for Next.js. */
function roleSeen(commandLine: string[], { isFork }: ProcessUsage, { samples }: Member): string {
  const role = roleOf(commandLine);
  return isFork && (samples === 0 || isKnownRole(role)) ? UNKNOWN_ROLE : role;
}

export class ProcessTree {
  /** Kept from sample to sample, so that a process still counts after its parent has gone. */
  private readonly members = new Map<number, Member>();

  get pids(): number[] {
    return [...this.members.keys()];
  }

  /** Adds a process that is known to belong to the command, and to run its own program already. */
  adopt(pid: number): void {
    if (!this.members.has(pid)) this.members.set(pid, { samples: 1 });
  }

  update(list: ProcessList, at: number): TreeSample {
    const found: TreeSample = { residentBytes: null, swapBytes: null, events: [] };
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
      if (member.samples <= SAMPLES_OF_COMMAND_LINE || member.role === UNKNOWN_ROLE)
        this.reportRole(pid, member, roleSeen(list.commandLine(pid), usage, member), list, at, found);
      // Just after a fork, a process shows all of its parent's memory as its own.
      if (member.samples++ === 0 || usage.residentBytes === 0) continue;
      processes.push([pid, usage.residentBytes, usage.cpuUs, usage.waitedForCoreUs ?? null]);
      found.residentBytes = (found.residentBytes ?? 0) + usage.residentBytes;
      if (usage.swapBytes !== undefined) found.swapBytes = (found.swapBytes ?? 0) + usage.swapBytes;
    }
    found.events.push({ type: 'look', at, processes });
    return found;
  }

  private remove(pid: number, at: number, { events }: TreeSample): void {
    // One that was never named is a child that has ended, and that its parent has not yet collected.
    if (this.members.get(pid)?.samples) events.push({ type: 'exit', at, pid });
    this.members.delete(pid);
  }

  private addChildren({ processes }: ProcessList): void {
    for (let before = 0; this.members.size > before; ) {
      before = this.members.size;
      for (const [pid, { parent, startedMs }] of processes) {
        const knownParent = this.members.get(parent);
        // Windows keeps the pid of a parent that has ended, and gives that pid to another process.
        const isOlder = (startedMs ?? 0) < (knownParent?.startedMs ?? 0);
        if (knownParent && !isOlder && !this.members.has(pid)) this.members.set(pid, { parent, startedMs, samples: 0 });
      }
    }
  }

  private reportRole(
    pid: number,
    member: Member,
    role: string,
    list: ProcessList,
    at: number,
    { events }: TreeSample,
  ): void {
    if (role === member.role) return;
    const ageMs = (list.nowMs ?? Number.NaN) - (member.startedMs ?? Number.NaN);
    member.role = role;
    member.from ??= Math.max(0, Math.round(at - (ageMs > 0 ? ageMs * 1000 : 0)));
    events.push({ type: 'process', at: member.from, pid, parent: member.parent, role });
  }
}
