// Hands the common events to the kernel, which reads them many times as fast. `chrome.ts` reads all others, and defines
// what is right: a test holds the two against each other.
import { INPUT_PADDING } from '../../kernel/assembly/layout.ts';
import {
  BATCH_ARGUMENTS,
  BATCH_EVENTS,
  BATCH_FIRST,
  BATCH_HAS_THREAD_TIME,
  BATCH_LAST,
  EVENT_WORDS,
  NEW_KEY,
  OWNER_DOUBLES,
  SAME_KEY,
  TRACK_WORD,
} from '../../kernel/assembly/trace-events-layout.ts';
import type { KernelAccess } from '../../store/builder.ts';
import type { BytePool } from '../common/byte-pool.ts';
import { JsonRecord } from '../json/record.ts';
import type { HeldBytes } from '../json/splitter.ts';
import { type Events, PHASES, trackOf } from './events.ts';
import type { Threads } from './threads.ts';

const CACHED_THREADS = 1024;

export class QuickEvents {
  /** Whether it has read an `X` or a `B` event. */
  sawThreadTime = false;
  /** The input that was last copied into the kernel, and its address there. */
  private held: HeldBytes | null = null;
  private input = 0;
  /** Three numbers a slot: a pid, a tid and their thread. */
  private readonly recentThreads = new Float64Array(3 * CACHED_THREADS).fill(Number.NaN);
  private readonly record = new JsonRecord();

  constructor(
    private readonly access: KernelAccess,
    private readonly threads: Threads,
    private readonly asyncIds: BytePool,
  ) {
    for (const [letter, { kind, isAsync }] of PHASES)
      access.kernel.call.defineTracePhase(letter.charCodeAt(0), kind, isAsync);
  }

  /** Adds the events from `from` on, up to one that it cannot read, and returns where that is. */
  read(held: HeldBytes, from: number, originUs: number, events: Events): number {
    const { kernel } = this.access;
    if (held !== this.held) {
      this.held = held;
      this.input = kernel.call.inputAddress(held.length + INPUT_PADDING, 0) >>> 0;
      held.bytes.copy(kernel.bytes, this.input, 0, held.length);
      kernel.bytes.fill(0, this.input + held.length, this.input + held.length + INPUT_PADDING);
    }
    const stop = kernel.call.readTraceEvents(this.input, from, held.offset, originUs, events.length);
    if (stop === from) return from;
    const { doubles, words } = kernel;
    const batch = kernel.call.traceEventBatch() >>> 3;
    const rowsAt = kernel.call.traceEventRows() >>> 2;
    const rows = words.subarray(rowsAt, rowsAt + EVENT_WORDS * doubles[batch + BATCH_EVENTS]);
    this.fillTracks(rows, held.bytes);
    events.addRows(rows, doubles[batch + BATCH_FIRST], doubles[batch + BATCH_LAST]);
    const argumentsAt = kernel.call.traceEventArguments() >>> 2;
    events.args.pushAll(words.subarray(argumentsAt, argumentsAt + 3 * doubles[batch + BATCH_ARGUMENTS]));
    this.sawThreadTime ||= doubles[batch + BATCH_HAS_THREAD_TIME] === 1;
    return stop;
  }

  private fillTracks(rows: Uint32Array, input: Buffer): void {
    const { bytes, doubles, call } = this.access.kernel;
    let owner = call.traceEventOwners() >>> 3;
    for (let at = TRACK_WORD; at < rows.length; at += EVENT_WORDS, owner += OWNER_DOUBLES) {
      const place = doubles[owner];
      const first = doubles[owner + 1];
      const second = doubles[owner + 2];
      if (place === SAME_KEY) rows[at] = rows[first * EVENT_WORDS + TRACK_WORD];
      else if (place === NEW_KEY) rows[at] = trackOf(this.asyncIds.intern(bytes, first >>> 0, second >>> 0), true);
      else rows[at] = trackOf(this.threadOf(first, second, input, place), false);
    }
  }

  private threadOf(pid: number, tid: number, bytes: Buffer, place: number): number {
    const { recentThreads, record } = this;
    const slot = 3 * ((Math.imul(pid, 67) + (tid | 0)) & (CACHED_THREADS - 1));
    if (recentThreads[slot] !== pid || recentThreads[slot + 1] !== tid) {
      record.scan(bytes, place | 0);
      recentThreads.set([pid, tid, this.threads.of(record)], slot);
    }
    return recentThreads[slot + 2];
  }
}
