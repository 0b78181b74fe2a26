// Hands the common events to the kernel, which reads them three times as fast. `chrome.ts` reads all others, and defines
// what is right: a test holds the two against each other.
import { INPUT_PADDING } from '../../kernel/assembly/layout.ts';
import {
  EVENT_ARGUMENTS,
  EVENT_CATEGORY,
  EVENT_DOUBLES,
  EVENT_DURATION,
  EVENT_NAME,
  EVENT_PHASE,
  EVENT_PID,
  EVENT_PLACE,
  EVENT_START,
  EVENT_TID,
} from '../../kernel/assembly/trace-events-layout.ts';
import type { KernelDoor } from '../../store/builder.ts';
import { JsonRecord } from '../json/record.ts';
import type { HeldBytes } from '../json/splitter.ts';
import { type Events, KIND, trackOf } from './events.ts';
import type { Threads } from './threads.ts';

const [X, B, E] = Buffer.from('XBE');
const CACHED_THREADS = 1024;

export class QuickEvents {
  /** It has read an `X` or a `B`. */
  sawThreadTime = false;
  /** It has read more than ends. */
  sawSpan = false;
  /** What the kernel has a copy of, and where. */
  private held: HeldBytes | null = null;
  private input = 0;
  /** Three numbers a slot: a pid, a tid and their thread. */
  private readonly recentThreads = new Float64Array(3 * CACHED_THREADS).fill(Number.NaN);
  private readonly record = new JsonRecord();

  constructor(
    private readonly door: KernelDoor,
    private readonly threads: Threads,
  ) {}

  /** Adds the events from `from` on, up to one that it cannot read, and returns where that is. */
  read(held: HeldBytes, from: number, originUs: number, events: Events): number {
    const { kernel } = this.door;
    if (held !== this.held) {
      this.held = held;
      this.input = kernel.call.inputAddress(held.length + INPUT_PADDING, 0) >>> 0;
      held.bytes.copy(kernel.bytes, this.input, 0, held.length);
      kernel.bytes.fill(0, this.input + held.length, this.input + held.length + INPUT_PADDING);
    }
    const count = kernel.call.readTraceEvents(this.input, from, originUs);
    if (count === 0) return from;
    const { doubles, words } = kernel;
    let pair = kernel.call.traceEventPairs() >>> 2;
    for (let row = kernel.call.traceEventRows() >>> 3, left = count; left > 0; left--, row += EVENT_DOUBLES) {
      const phase = doubles[row + EVENT_PHASE];
      const kind = phase === B ? KIND.begin : phase === E ? KIND.end : KIND.complete;
      const place = doubles[row + EVENT_PLACE];
      const start = doubles[row + EVENT_START];
      const end = kind === KIND.complete ? start + doubles[row + EVENT_DURATION] : held.offset + place;
      const thread = this.threadOf(doubles[row + EVENT_PID], doubles[row + EVENT_TID], held.bytes, place);
      events.add(kind, trackOf(thread, false), doubles[row + EVENT_NAME], doubles[row + EVENT_CATEGORY], start, end);
      for (const last = pair + 2 * doubles[row + EVENT_ARGUMENTS]; pair < last; pair += 2) {
        events.addArgument(words[pair], words[pair + 1]);
      }
      if (phase !== E) this.sawSpan = true;
      if (phase === X || phase === B) this.sawThreadTime = true;
    }
    return kernel.call.traceEventsStop();
  }

  private threadOf(pid: number, tid: number, bytes: Buffer, place: number): number {
    const { recentThreads, record } = this;
    const slot = 3 * ((Math.imul(pid, 67) + tid) & (CACHED_THREADS - 1));
    if (recentThreads[slot] !== pid || recentThreads[slot + 1] !== tid) {
      record.scan(bytes, place | 0);
      recentThreads.set([pid, tid, this.threads.of(record)], slot);
    }
    return recentThreads[slot + 2];
  }
}
