import type { TraceBuilder } from '../../store/builder.ts';
import { BytePool } from '../common/byte-pool.ts';
import { LIMITS } from '../common/limits.ts';
import { FIELD, type JsonRecord } from '../json/record.ts';
import { asObject, asString } from '../json/values.ts';

interface Thread {
  pid: string;
  tid: string;
  name: string;
  lane: number | null;
  withProcess?: number;
}

const THREAD_KEY = [FIELD.pid, FIELD.tid];

/** Numbers a trace's threads, and gives those that have spans a lane with their name. */
export class Threads {
  readonly keys = new BytePool();
  private readonly threads: Thread[] = [];
  private readonly processNames = new Map<string, string>();

  constructor(private readonly builder: TraceBuilder) {}

  of(record: JsonRecord): number {
    const thread = record.internKey(THREAD_KEY, this.keys);
    if (thread === this.threads.length && thread < LIMITS.threads) {
      this.threads.push({ pid: record.text(FIELD.pid), tid: record.text(FIELD.tid), name: '', lane: null });
    }
    return thread;
  }

  /**
   * A stack sample may give a `tid` and no `pid`. This finds the thread that has the same `tid` and does have a `pid`.
   */
  withProcess(index: number): number {
    const thread = this.threads[index];
    if (thread?.pid !== '') return index;
    if (thread.withProcess === undefined) {
      const found = this.threads.findIndex(({ pid, tid }) => pid !== '' && tid === thread.tid);
      thread.withProcess = found < 0 ? index : found;
    }
    return thread.withProcess;
  }

  addMetadata(record: JsonRecord): void {
    const what = record.text(FIELD.name);
    if (what !== 'thread_name' && what !== 'process_name') return;
    const thread = this.threads[this.of(record)];
    const name = asString(asObject(record.parse(FIELD.args)).name);
    if (thread && what === 'thread_name') thread.name = name;
    else if (thread) this.processNames.set(thread.pid, name);
  }

  /** Null past the limit of threads. */
  lane(index: number): number | null {
    const thread = this.threads[index];
    if (!thread) return null;
    thread.lane ??= this.builder.addLane(thread.name || `Thread ${thread.tid}`);
    return thread.lane;
  }

  /** Names may come at any place in the file, so lanes get theirs last. */
  nameLanes(): void {
    const shown = this.threads.filter(({ lane }) => lane !== null);
    const severalProcesses = shown.some(({ pid }) => pid !== shown[0].pid);
    for (const { pid, tid, name, lane } of shown) {
      const process = severalProcesses ? `${this.processNames.get(pid) || 'Process'} ${pid}` : undefined;
      this.builder.renameLane(lane as number, name || `Thread ${tid}`.trim(), process);
    }
  }
}
