import { TOP_LEVEL, type TraceBuilder } from '../../store/builder.ts';
import type { SpanIndex } from '../../store/indexes.ts';
import { warnOfNoSpans } from '../common/fault-count.ts';
import { type Steps, stepIsDue } from '../common/steps.ts';
import { frameOf } from '../cpuprofile/call-tree.ts';
import type { JsonDialect, JsonFormat } from '../json/dialect.ts';
import type { JsonRecord } from '../json/record.ts';
import { asArray, asNumber, asObject } from '../json/values.ts';

/**
 * A V8 `.heapprofile`: a call tree in which each function has the bytes that it allocated and that were still live when
 * the profile was taken. Each node becomes a span without time.
 */
class HeapProfileDialect implements JsonDialect {
  recognised = false;
  /** The nodes that are yet to become spans, each with its caller's span. */
  private readonly waiting: { node: Record<string, unknown>; parent: SpanIndex }[] = [];
  private hasSpans = false;

  constructor(private readonly builder: TraceBuilder) {}

  /** The tree already has the sum of the samples, scaled up to all allocations, so they are passed over. */
  add(record: JsonRecord): boolean {
    return 'nodeId' in asObject(record.parse());
  }

  addValue(_key: string, head: unknown): void {
    if (!('selfSize' in asObject(head))) return;
    this.recognised = true;
    this.waiting.push({ node: asObject(head), parent: TOP_LEVEL });
    this.builder.describe({
      format: 'heapprofile',
      ticksPerUs: 1,
      hasTime: false,
      hasHeap: true,
      hasOnlyLiveBytes: true,
      namesScriptsByUrl: true,
    });
  }

  *settle(): Steps {
    for (let next = this.waiting.pop(); next; next = this.waiting.pop()) {
      const parent = this.addSpan(next.node, next.parent);
      for (const child of asArray(next.node.children).reverse()) this.waiting.push({ node: asObject(child), parent });
      if (stepIsDue()) yield;
    }
  }

  finish(): void {
    if (!this.hasSpans) warnOfNoSpans(this.builder, 'nothing that the profile sampled was still in memory at its end.');
  }

  /** Returns the span under which the node's children go. */
  private addSpan(node: Record<string, unknown>, parent: SpanIndex): SpanIndex {
    const { builder } = this;
    const { category, name, location } = frameOf(asObject(node.callFrame), 0);
    const bytes = asNumber(node.selfSize);
    // The root stands for no function, and is shown only if bytes were allocated outside any.
    const isRoot = parent === TOP_LEVEL && name === '(root)';
    if (isRoot && !(bytes > 0)) return TOP_LEVEL;
    const span = builder.reserveSpan();
    builder.startSpan(span, parent, 0, category, isRoot ? '(no stack)' : name);
    if (location) builder.addArgument(span, 'location', location);
    builder.endSpan(span);
    if (bytes > 0) builder.addHeap(span, 0, bytes, 0, 0);
    this.hasSpans = true;
    return isRoot ? TOP_LEVEL : span;
  }
}

export const heapProfileFormat: JsonFormat = {
  members: new Map([
    ['head', 'value'],
    ['samples', 'records'],
    // The inspector's answer to `HeapProfiler.stopSampling`, saved whole.
    ['profile', 'members'],
  ]),
  openDialect: (builder) => new HeapProfileDialect(builder),
};
