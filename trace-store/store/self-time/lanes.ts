// The lanes on which self time is written: one a thread, and extra ones for intervals that have no thread.
import { TraceError } from '../../base/errors.ts';
import { compareText } from '../../base/sort.ts';
import type { Address, Kernel } from '../../kernel/kernel.ts';
import type { LaneIndex } from '../indexes.ts';

export const MAX_LANES = 65_536;
/** Past this many at once, intervals without a thread share lanes. Every sum stays right. */
const MAX_EXTRA_LANES = 256;

/** Carries heap figures that belong to no interval, and is never shown. */
export const HEAP_LANE: LaneIndex = 0;
/** Carries the ends of spans that only wait and have no thread, and is never shown. */
export const WAITING_LANE: LaneIndex = 1;

export class Lanes {
  readonly names: string[] = [];
  /** The name of each lane's process, where the trace says which that is. */
  readonly processes: (string | null)[] = [];
  private readonly addresses: Address[] = [];
  private readonly extra: { lane: LaneIndex; freeFrom: number }[] = [];

  constructor(private readonly kernel: Kernel) {
    kernel.call.setHeapLane(this.address(this.add('heap')));
    this.add('waiting');
  }

  add(name: string, process: string | null = null): LaneIndex {
    if (this.names.length > MAX_LANES) {
      throw new TraceError(
        'The trace has more than 65,535 threads, the most that Spanscope reads. It may be damaged; record it again.',
      );
    }
    this.addresses.push(this.kernel.call.newLane(this.names.length));
    this.processes.push(process);
    return this.names.push(name) - 1;
  }

  address(lane: LaneIndex): Address {
    return this.addresses[lane];
  }

  /** Whether it was made for intervals that have no thread. */
  isExtra(lane: LaneIndex): boolean {
    return this.extra.some((extra) => extra.lane === lane);
  }

  /** Threads before extra lanes, and then by name, with numbers in their own order. */
  inOrder(isWanted: (lane: LaneIndex) => boolean): LaneIndex[] {
    const keyOf = (lane: LaneIndex) =>
      Number(this.isExtra(lane)) + this.names[lane].replace(/\d+/g, (digits) => digits.padStart(20, '0'));
    const keyed = [...this.names.keys()].filter(isWanted).map((lane) => ({ lane, key: keyOf(lane) }));
    return keyed.sort((a, b) => compareText(a.key, b.key)).map(({ lane }) => lane);
  }

  extraLaneFor(from: number, to: number): LaneIndex {
    let extra = this.extra.find(({ freeFrom }) => freeFrom <= from);
    if (!extra && this.extra.length < MAX_EXTRA_LANES) {
      extra = { lane: this.add(`Lane ${this.extra.length + 1}`), freeFrom: 0 };
      this.extra.push(extra);
    }
    extra ??= this.extra[MAX_EXTRA_LANES - 1];
    extra.freeFrom = Math.max(extra.freeFrom, to);
    return extra.lane;
  }

  /** Turns all that has been written into blocks. */
  seal(): void {
    this.kernel.call.releaseAllHeld();
    for (const address of this.addresses) this.kernel.call.sealLane(address);
  }
}
