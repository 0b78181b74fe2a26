// All processes of a build. Several sources report each one by its pid, which the system may later reuse.
import type { BuildEvent } from './events.ts';
import { RecordedProcess } from './processes.ts';
import type { SpanWriting } from './threads.ts';

/** Each costs memory and a lane, and the summary lists them all. */
const MOST_PROCESSES = 10_000;
/** Different sources give the start of one process within this time of each other. */
const START_SLACK_US = 50_000;
/** A shell is seen to end within this time of its last command. */
const SHELL_SLACK_US = 3e6;
const SIGNAL_OF_SHELL_STATUS = new Map([
  [128 + 6, 'SIGABRT'],
  [128 + 9, 'SIGKILL'],
  [128 + 11, 'SIGSEGV'],
]);

export class ProcessTable {
  /** By id. */
  readonly all: RecordedProcess[] = [];
  private readonly byPid = new Map<number, RecordedProcess>();

  constructor(
    private readonly writing: SpanWriting,
    private readonly note: (text: string) => void,
  ) {}

  /** The most recent process with this pid. */
  withPid(pid: number): RecordedProcess | undefined {
    return this.byPid.get(pid);
  }

  /** Nearest first. */
  withAncestors(process: RecordedProcess): RecordedProcess[] {
    // A damaged file's parents can form a ring, which a set ends.
    const line = new Set([process]);
    for (const { facts } of line) if (facts.parent !== null) line.add(this.all[facts.parent]);
    return [...line];
  }

  add(event: BuildEvent<'process'>): void {
    let process = this.byPid.get(event.pid);
    if (!process || (!process.facts.running && event.at > process.facts.to + START_SLACK_US)) {
      if (this.all.length === MOST_PROCESSES) {
        this.byPid.delete(event.pid);
        this.note(`Only the first ${MOST_PROCESSES} processes are shown.`);
        return;
      }
      process = new RecordedProcess(this.writing, this.all.length, event);
      this.all.push(process);
      this.byPid.set(event.pid, process);
    }
    process.hearRole(event.role, false);
    const parent = this.byPid.get(event.parent ?? -1);
    process.facts.script = event.script ?? process.facts.script ?? parent?.facts.script ?? null;
    if (process.facts.parent !== null || !parent || parent === process) return;
    process.facts.parent = parent.facts.id;
    process.app ??= parent.app;
  }

  look({ at, processes }: BuildEvent<'look'>): void {
    for (const [pid, resident, cpuUs, waitedUs] of processes) this.byPid.get(pid)?.look(at, resident, cpuUs, waitedUs);
  }

  /**
   * A later report replaces an earlier one, because the parent sees a signal that came after the process's own report.
   */
  exit(process: RecordedProcess, event: BuildEvent<'exit'>): void {
    const { at, status = null, signal = null } = event;
    if (status !== null || signal !== null) process.facts.exit = { status, signal };
    this.takeSignalFromShell(process, at);
    process.heapFailed ||= Boolean(event.heapFailed);
    process.addUsage(at, event.resident, event.cpuUs);
    if (process.facts.running) process.end(at);
  }

  /** A shell has no probe, but its exit status gives the signal that ended its last command. */
  private takeSignalFromShell({ facts: shell }: RecordedProcess, at: number): void {
    const signal = SIGNAL_OF_SHELL_STATUS.get(shell.exit?.status ?? 0);
    const child = signal && this.all.findLast(({ facts }) => facts.parent === shell.id)?.facts;
    if (child && (child.running || at - child.to < SHELL_SLACK_US)) child.exit ??= { status: null, signal };
  }
}
