// One process of a build, from what the system, its parent and its own probe say of it.
import {
  BUILD_ARGUMENT,
  BUILD_CATEGORY,
  type BuildProcess,
  type BuildWork,
  isKnownRole,
  UNKNOWN_ROLE,
} from '../../protocol/whole-build.ts';
import { TOP_LEVEL } from '../../store/builder.ts';
import type { LaneIndex, SpanIndex } from '../../store/indexes.ts';
import type { BuildEvent } from './events.ts';
import { ProbedThread, type SpanWriting } from './threads.ts';

/** By this age a worker has shown what it is for, and a shell has become the program that it runs. */
const ROLE_SETTLES_US = 5e6;
/** For a live view. Each write renews the views, at a cost in proportion to the spans. */
const EXTENDED_EVERY_US = 1e6;

const higher = (known: number | null, value: number | null | undefined): number | null =>
  typeof value === 'number' ? Math.max(known ?? 0, value) : known;

export class RecordedProcess {
  readonly facts: BuildProcess;
  readonly span: SpanIndex;
  readonly threads = new Map<number, ProbedThread>();
  /** The folder of the app that it, or an ancestor, builds. */
  app: string | null = null;
  heapFailed = false;
  /** The last report of its heap, and its resident size at that time. */
  lastHeap: { bytes: number; resident: number } | null = null;
  resident = 0;
  private readonly lanes = new Map<LaneIndex, string>();
  private lastWork: BuildWork | null = null;
  private isStarted = false;
  private extendedTo = 0;
  private lastLook = { at: 0, cpuUs: 0 };

  constructor(
    private readonly writing: SpanWriting,
    id: number,
    { pid, role, at }: BuildEvent<'process'>,
  ) {
    this.span = writing.builder.reserveSpan();
    this.facts = {
      id,
      pid,
      parent: null,
      role,
      script: null,
      mainFile: null,
      from: at,
      to: at,
      running: true,
      exit: null,
      dismissed: false,
      cpuUs: null,
      waitedForCoreUs: null,
      peakResidentBytes: null,
      peakResidentAt: null,
      peakHeapBytes: null,
      heapLimitBytes: null,
      collectingUs: null,
    };
  }

  get isProbed(): boolean {
    return this.facts.heapLimitBytes !== null;
  }

  /**
   * The probe's role wins. Otherwise the latest report does, unless it would replace a known role or is itself unknown.
   */
  hearRole(role: string, isFromProbe: boolean): void {
    if (role === UNKNOWN_ROLE) return;
    if (isFromProbe || !(this.isProbed || isKnownRole(this.facts.role))) this.facts.role = role;
    for (const [lane, name] of this.lanes) this.addLane(lane, name);
  }

  addLane(lane: LaneIndex, name: string): void {
    this.lanes.set(lane, name);
    this.writing.builder.renameLane(lane, name, `${this.facts.role} ${this.facts.pid}`);
  }

  thread(id: number): ProbedThread {
    let thread = this.threads.get(id);
    if (!thread) {
      thread = new ProbedThread(
        this.writing,
        this.span,
        this.facts,
        id === 0 ? 'JavaScript' : `JavaScript worker thread ${id}`,
      );
      this.threads.set(id, thread);
      this.addLane(thread.lane, thread.name);
    }
    return thread;
  }

  look(at: number, resident?: number | null, cpuUs?: number | null, waitedUs?: number | null): void {
    const { facts, lastLook } = this;
    this.addUsage(at, resident, cpuUs);
    facts.waitedForCoreUs = higher(facts.waitedForCoreUs, waitedUs);
    if (typeof resident === 'number') this.writing.builder.build.addResident(facts.id, at, resident);
    if (!facts.running) return;
    facts.to = Math.max(facts.to, at);
    if (at - facts.from > ROLE_SETTLES_US) this.start();
    if (this.isStarted && at - this.extendedTo >= EXTENDED_EVERY_US) this.extendTo(at);
    const cpuShare = typeof cpuUs === 'number' ? (cpuUs - lastLook.cpuUs) / (at - lastLook.at) : 1;
    for (const thread of this.threads.values()) thread.goOnTo(at, cpuShare);
    this.lastLook = { at, cpuUs: cpuUs ?? 0 };
  }

  addUsage(at: number, resident?: number | null, cpuUs?: number | null): void {
    const { facts } = this;
    facts.cpuUs = higher(facts.cpuUs, cpuUs);
    this.resident = resident ?? this.resident;
    if (typeof resident !== 'number' || resident <= (facts.peakResidentBytes ?? 0)) return;
    facts.peakResidentBytes = resident;
    facts.peakResidentAt = at;
  }

  addHeap(at: number, bytes: number): void {
    this.facts.peakHeapBytes = higher(this.facts.peakHeapBytes, bytes);
    this.lastHeap = { bytes, resident: this.resident };
    this.writing.builder.build.addHeap(this.facts.id, at, bytes);
  }

  /** Its span is named by its role, so it starts only when that is known, or the span is needed. */
  start(): void {
    if (this.isStarted) return;
    this.isStarted = true;
    const { builder } = this.writing;
    const { id, pid, role, from } = this.facts;
    builder.startSpan(this.span, TOP_LEVEL, from, BUILD_CATEGORY.process, role);
    builder.addArgument(this.span, BUILD_ARGUMENT.pid, String(pid));
    builder.addArgument(this.span, BUILD_ARGUMENT.process, String(id));
  }

  /** Makes its spans last until `time`, as far as they are open. */
  extendTo(time: number): void {
    this.start();
    this.facts.to = Math.max(this.facts.to, time);
    this.extendedTo = this.facts.to;
    this.writing.ends.extend(this.span, this.facts.to);
    for (const thread of this.threads.values()) thread.extendTo(this.facts.to);
  }

  /** What it is working on, or was as it ended. */
  get work(): BuildWork | null {
    if (!this.facts.running) return this.lastWork;
    return (
      [...this.threads.values()].map((thread) => thread.work(this.facts.peakResidentBytes ?? 0)).find(Boolean) ?? null
    );
  }

  end(at: number): void {
    this.lastWork = this.work;
    this.extendTo(at);
    this.facts.running = false;
    for (const thread of this.threads.values()) thread.close(this.facts.to);
    this.writing.builder.endSpan(this.span);
  }
}
