// Adds up the samples, waits and heap readings of a build by the code that they came from.
import { firstAbove } from '../../base/arrays.ts';
import type { TimeRange } from '../../protocol/measures.ts';
import type {
  CodeTime,
  CodeTotal,
  CodeWait,
  HeapReading,
  LiveBytes,
  RecordedCode,
} from '../../protocol/recorded-code.ts';
import type { BuildPhase, BuildWork } from '../../protocol/whole-build.ts';
import type { BuildEvent, SliceRow, WaitRow } from './events.ts';
import { type CallStack, originOf } from './stacks.ts';

const MOST_TIMES = 500;
const MOST_WAITS = 200;
const MOST_ORIGINS_IN_HEAP = 10;
const MOST_HEAP_READINGS = 1000;

export interface Source {
  process: number;
  work: BuildWork | null;
  stack: CallStack;
}

/** Totals that differ in `identity` stay apart, and their `amounts` add up. */
class Totals<Total extends CodeTotal> {
  /** Phases are settled only at the end, so totals are first kept apart by the times at which one could have changed. */
  private readonly parts = new Map<string, { identity: string; total: Total }>();

  constructor(private readonly amounts: (keyof Total)[]) {}

  /** The total to add to. `more` holds the fields of a new one. */
  at(period: number, { process, work, stack }: Source, from: number, more: Omit<Total, keyof CodeTotal>): Total {
    const fields = { ...originOf(stack), process, work, ...more };
    const identity = JSON.stringify(fields);
    const key = period + identity;
    const part = this.parts.get(key) ?? { identity, total: { ...fields, phase: null, from, to: from } as Total };
    this.parts.set(key, part);
    return part.total;
  }

  largest(count: number, sizeOf: (total: Total) => number, phases: BuildPhase[]): Total[] {
    const totals = new Map<string, Total>();
    for (const { identity, total } of this.parts.values()) {
      const phase = phaseAt(phases, (total.from + total.to) / 2);
      const known = totals.get(phase + identity);
      if (!known) {
        totals.set(phase + identity, { ...total, phase });
        continue;
      }
      for (const key of this.amounts) Object.assign(known, { [key]: Number(known[key]) + Number(total[key]) });
      widen(known, total);
    }
    return [...totals.values()].sort((a, b) => sizeOf(b) - sizeOf(a)).slice(0, count);
  }
}

const phaseAt = (phases: BuildPhase[], at: number) => phases.findLast(({ from }) => from <= at)?.name ?? null;

function widen(range: TimeRange, { from, to }: TimeRange): void {
  range.from = Math.min(range.from, from);
  range.to = Math.max(range.to, to);
}

export class CodeTotals {
  private readonly times = new Totals<CodeTime>(['runningUs', 'collectingUs', 'blockedUs']);
  private readonly waits = new Totals<CodeWait>(['count', 'waitingUs']);
  private readonly heaps: HeapReading[] = [];
  /** In order. */
  private readonly phaseChanges: number[] = [];

  mayChangePhase(at: number): void {
    this.phaseChanges.splice(firstAbove(this.phaseChanges, at), 0, at);
  }

  addSlice(source: Source, [, from, busyUs, , , blockedUs = 0, isCollecting]: SliceRow): void {
    const total = this.times.at(this.periodAt(from), source, from, { runningUs: 0, collectingUs: 0, blockedUs: 0 });
    total[isCollecting ? 'collectingUs' : 'runningUs'] += busyUs;
    total.blockedUs += blockedUs;
    widen(total, { from, to: from + busyUs + blockedUs });
  }

  /** In order of time. Several pages of one route may wait at once, and that counts once. */
  addWait(source: Source, [, from, waitingUs, , kind, target, begun]: WaitRow): void {
    const total = this.waits.at(this.periodAt(from), source, from, { kind, target, count: 0, waitingUs: 0 });
    total.count += begun;
    if (waitingUs === 0) return;
    const countedTo = total.waitingUs > 0 ? total.to : from;
    total.waitingUs += Math.max(0, from + waitingUs - Math.max(from, countedTo));
    widen(total, { from, to: from + waitingUs });
  }

  addHeap(process: number, { at, live, liveBytes }: BuildEvent<'heap'>, stackAt: (index: number) => CallStack): void {
    const byOrigin = new Map<string, LiveBytes>();
    for (const [stack, bytes] of live) {
      const origin = originOf(stackAt(stack));
      // One helper that many pages call is one culprit. The stacks come largest first, so the largest's caller is kept.
      const key = JSON.stringify([origin.own, origin.library]);
      const total = byOrigin.get(key) ?? { ...origin, bytes: 0 };
      total.bytes += bytes;
      byOrigin.set(key, total);
    }
    const origins = [...byOrigin.values()].sort((a, b) => b.bytes - a.bytes).slice(0, MOST_ORIGINS_IN_HEAP);
    if (this.heaps.push({ process, at, phase: null, liveBytes, origins }) > MOST_HEAP_READINGS) this.heaps.shift();
  }

  describe(phases: BuildPhase[]): Omit<RecordedCode, 'finalStall'> {
    return {
      times: this.times.largest(MOST_TIMES, (time) => time.runningUs + time.collectingUs + time.blockedUs, phases),
      waits: this.waits.largest(MOST_WAITS, ({ waitingUs }) => waitingUs, phases),
      heaps: this.heaps.map((heap) => ({ ...heap, phase: phaseAt(phases, heap.at) })).sort((a, b) => a.at - b.at),
    };
  }

  private periodAt(at: number): number {
    return firstAbove(this.phaseChanges, at);
  }
}
