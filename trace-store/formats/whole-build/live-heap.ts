// Turns the readings of one thread's heap into a tree of spans, one for each call that allocated something still alive.
// The spans last from one reading to the next, and the measure `liveHeap` takes their bytes from the readings.
import { BUILD_CATEGORY } from '../../protocol/whole-build.ts';
import type { HeapBySpan } from '../../store/builder.ts';
import type { SpanIndex } from '../../store/indexes.ts';
import { addSpan, labelOfCall, type SpanLabel } from './call-spans.ts';
import type { BuildEvent } from './events.ts';
import type { CallStack } from './stacks.ts';
import type { SpanWriting } from './threads.ts';

const WHOLE_HEAP: SpanLabel = { category: BUILD_CATEGORY.liveHeap, name: 'JavaScript heap' };

export class LiveHeap {
  /** By their parent and name. */
  private readonly spans = new Map<string, SpanIndex>();
  private readonly readings: HeapBySpan[] = [];

  constructor(
    private readonly writing: SpanWriting,
    private readonly processSpan: SpanIndex,
  ) {}

  addReading({ at, live, liveBytes }: BuildEvent<'heap'>, stackAt: (index: number) => CallStack): void {
    this.endReading(at);
    const heap = this.childOf(this.processSpan, WHOLE_HEAP, at);
    const bytes = live.map(([stack, size]): [SpanIndex, number] => {
      const labels = stackAt(stack).map((frame) => ({ ...labelOfCall(frame), category: BUILD_CATEGORY.liveHeap }));
      return [labels.reduce((parent, label) => this.childOf(parent, label, at), heap), Math.round(size)];
    });
    // A reading lists only the largest stacks.
    const listedBytes = bytes.reduce((sum, [, size]) => sum + size, 0);
    bytes.push([heap, Math.max(0, Math.round(liveBytes) - listedBytes)]);
    if (this.readings.length === 0) this.writing.builder.build.heaps.push(this.readings);
    this.readings.push({ from: at, to: Number.POSITIVE_INFINITY, liveBytes, bytes });
  }

  /** The last reading no longer holds. */
  endReading(at: number): void {
    const last = this.readings.at(-1);
    if (!last) return;
    last.to = at;
    for (const [span] of last.bytes) this.writing.ends.extend(span, at);
  }

  private childOf(parent: SpanIndex, label: SpanLabel, at: number): SpanIndex {
    const key = `${parent} ${label.name}`;
    const span = this.spans.get(key) ?? addSpan(this.writing.builder, parent, at, label);
    this.spans.set(key, span);
    return span;
  }
}
