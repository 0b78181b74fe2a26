// One trace in memory. Formats write to it as a `TraceBuilder`; queries read a `Snapshot` of it.

import { safeBundlerText, safeScriptText } from '../base/safe-text.ts';
import { Kernel } from '../kernel/kernel.ts';
import type { TraceWarning } from '../protocol/index.ts';
import { type KernelAccess, type Sample, TOP_LEVEL, type TraceBuilder, type TraceTraits } from './builder.ts';
import type { LaneIndex, SpanIndex, StringId } from './indexes.ts';
import { ColdStorage } from './memory/cold-storage.ts';
import { ColumnMemory } from './memory/column-memory.ts';
import { MemoryBudget } from './memory/memory-budget.ts';
import { Labels } from './records/labels.ts';
import { SpanRecords, WAITS } from './records/spans.ts';
import { StringPool } from './records/strings.ts';
import { RecordedSamples } from './samples/recorded-samples.ts';
import { SAMPLE_SERIES, SampleTable, type TraceSamples } from './samples/samples.ts';
import { BlockBytes } from './self-time/block-bytes.ts';
import { Blocks } from './self-time/blocks.ts';
import { HEAP_LANE, Lanes, WAITING_LANE } from './self-time/lanes.ts';
import { SelfTimeTree, type Stretch } from './self-time/self-time-tree.ts';
import { Snapshot } from './snapshot/snapshot.ts';
import type { SpanTree } from './snapshot/span-tree.ts';
import { buildSpanTree } from './snapshot/tree-building.ts';
import { WORKSPACE_BYTES_PER_SPAN } from './snapshot/workspace.ts';

const WRITES_BETWEEN_CHECKS = 1 << 15;
const LONGEST_PAUSE_IN_BLOCK_US = 65_536;
/** With fewer chunks of blocks, sweeping is too quick to be worth the 10 MB of a second thread. */
const CHUNKS_WORTH_A_THREAD = 6;
const LAST_TICK = Number.MAX_SAFE_INTEGER;

/** A file can hold any number at all; NaN becomes 0. */
const inRange = (value: StringId): number => (value > 0 ? Math.min(Math.round(value), LAST_TICK) : 0);

export class Store implements TraceBuilder {
  traits: TraceTraits = { format: 'unknown', ticksPerUs: 1, hasTime: true, hasHeap: false };
  readonly kernel = new Kernel();
  readonly strings = new StringPool(this.kernel);
  readonly labels = new Labels(this.kernel, this.strings);
  readonly spans = new SpanRecords(this.kernel);
  readonly lanes = new Lanes(this.kernel);
  readonly cold = new ColdStorage();
  readonly blocks = new Blocks(this.kernel, new BlockBytes(this.cold));
  readonly selfTime = new SelfTimeTree(this.kernel, this.blocks, this.spans);
  readonly columnMemory = new ColumnMemory(this.cold);
  readonly ownSamples = new SampleTable(SAMPLE_SERIES);
  readonly recordedSamples = new RecordedSamples(this.ownSamples);
  readonly build = this.recordedSamples.build;
  readonly counters = new Map<string, SampleTable<'value'>>();
  readonly warnings = new Map<string, TraceWarning>();
  /** How far reading had come, if it was cancelled or ran out of memory before the end of the input. */
  stoppedAt: { bytesRead: number; bytesTotal: number | null } | null = null;
  /** Like `Snapshot.forIndex`, for results that stay valid while the trace grows. */
  readonly forIndex = new Map<string, object>();
  /** Rises with every write that a snapshot would show. */
  writes = 0;
  readonly budget = new MemoryBudget();

  private checkedAt = 0;
  private sweepsAhead = true;
  private latest: Snapshot | null = null;

  constructor() {
    this.kernel.hooks.takeBlock = (lane, from, to, bytes, length, entries) =>
      this.blocks.add(lane, from, to, bytes, length, entries);
    const { call } = this.kernel;
    for (const name of ['Whole trace', '(spans whose parent is missing)']) {
      const span = call.reserveSpan();
      call.startSpan(span, TOP_LEVEL, 0, call.extendLabel(0, this.strings.intern(''), this.strings.intern(name)), true);
      call.endSpan(span);
    }
  }

  /** The trace's own samples, filled out with those that `spanscope record` took. */
  get samples(): TraceSamples {
    return this.recordedSamples.merged();
  }

  /** Brings the self-time tree and the labels up to date, at a cost that follows what was added. */
  sweep(): readonly Stretch[] {
    this.beginSweep();
    this.strings.hideSecrets(this.traits.namesScriptsByUrl ? safeScriptText : safeBundlerText);
    this.labels.update();
    return this.selfTime.update();
  }

  /** A second thread sweeps from here on, if there is one. */
  private beginSweep(): void {
    this.lanes.seal();
    if (this.selfTime.hasHelper) this.selfTime.sweepRest();
  }

  /** The trace as it is now. The same object is returned until something is written. */
  snapshot(): Snapshot {
    if (this.latest?.writes === this.writes) return this.latest;
    const edits = this.spans.takeEdits();
    const previous = this.latest;
    this.latest = null;
    this.latest = previous?.grow(this.sweep(), edits) ?? null;
    if (this.latest) return this.latest;
    this.beginSweep();
    return this.snapshotWith(buildSpanTree(this.spans, previous?.release()));
  }

  /** `tree` is that of all its spans: built just now, or read from an index. */
  snapshotWith(tree: SpanTree): Snapshot {
    this.latest = new Snapshot(this, this.sweep(), tree);
    return this.latest;
  }

  /** Comes before a write, of about the size of `count` spans. */
  beginWrite(count = 1): void {
    this.writes += count;
    if (this.writes - this.checkedAt < WRITES_BETWEEN_CHECKS) return;
    this.checkedAt = this.writes;
    if (this.sweepsAhead) this.selfTime.sweepAhead();
    this.budget.check(this.kernel, (this.latest?.tree.size ?? 0) * WORKSPACE_BYTES_PER_SPAN + this.columnMemory.bytes);
  }

  describe(traits: TraceTraits): void {
    this.beginWrite();
    this.traits = traits;
    this.selfTime.ticksPerUs = traits.ticksPerUs;
    this.kernel.call.setLongestPause(LONGEST_PAUSE_IN_BLOCK_US * traits.ticksPerUs);
  }

  reserveSpan(): SpanIndex {
    this.beginWrite();
    return this.kernel.call.reserveSpan();
  }

  startSpan(
    span: SpanIndex,
    parent: SpanIndex,
    start: number,
    category: string | StringId,
    name: string | StringId,
    waits = false,
  ): void {
    this.beginWrite();
    const label = this.kernel.call.extendLabel(0, this.idOf(category), this.idOf(name));
    this.kernel.call.startSpan(span, parent, inRange(start), label, waits);
  }

  private idOf(text: string | StringId): StringId {
    return typeof text === 'string' ? this.strings.intern(text) : text;
  }

  excludeFromCpu(span: SpanIndex): void {
    this.kernel.call.excludeFromCpu(span);
  }

  addArgument(span: SpanIndex, key: string, value: string): void {
    this.beginWrite(1 + (value.length >>> 7));
    this.kernel.call.addArgument(span, this.strings.intern(key), this.strings.intern(value));
  }

  textId(text: string): StringId {
    return this.strings.intern(text);
  }

  textIdOfBytes(bytes: Uint8Array, start: number, end: number): StringId {
    return this.strings.internBytes(bytes, start, end);
  }

  addArgumentByIds(span: SpanIndex, key: StringId, value: StringId): void {
    this.beginWrite();
    this.kernel.call.addArgument(span, key, value);
  }

  endSpan(span: SpanIndex): void {
    this.kernel.call.endSpan(span);
  }

  addLane(name: string, process?: string): LaneIndex {
    return this.lanes.add(name, process);
  }

  renameLane(lane: LaneIndex, name: string, process?: string): void {
    this.lanes.names[lane] = name;
    if (process !== undefined) this.lanes.processes[lane] = process;
  }

  addInterval(lane: LaneIndex, span: SpanIndex, from: number, to: number): void {
    this.beginWrite();
    this.kernel.call.addInterval(this.lanes.address(lane), span, inRange(from), inRange(Math.max(from, to)), 0, 0, 0);
  }

  addLooseInterval(span: SpanIndex, from: number, to: number): void {
    // Of a span that only waits, just the end counts, so any number of them fit on one lane.
    if (this.spans.has(span, WAITS)) this.addInterval(WAITING_LANE, span, to, to);
    else this.addInterval(this.lanes.extraLaneFor(from, to), span, from, to);
  }

  withdrawInterval(span: SpanIndex, from: number, to: number): void {
    this.beginWrite();
    this.lanes.seal();
    this.blocks.withdraw(span, inRange(from), inRange(to), this.lanes);
  }

  addHeap(span: SpanIndex, at: number, bytes: number, count: number, freedBytes: number): void {
    this.beginWrite();
    const lane = this.lanes.address(HEAP_LANE);
    const tick = inRange(at);
    this.kernel.call.addInterval(lane, span, tick, tick, inRange(bytes), inRange(count), inRange(freedBytes));
  }

  addSample(sample: Sample): void {
    this.beginWrite();
    this.ownSamples.add(inRange(sample.time) / this.traits.ticksPerUs, sample);
  }

  addCounter(name: string, time: number, value: number): void {
    this.beginWrite();
    const counter = this.counters.get(name) ?? new SampleTable(['value'] as const);
    this.counters.set(name, counter);
    counter.add(inRange(time) / this.traits.ticksPerUs, { value });
  }

  kernelAccess(): KernelAccess {
    return {
      kernel: this.kernel,
      laneAddress: (lane) => this.lanes.address(lane),
      textOf: (id) => this.strings.text(id),
      beginWrite: (count) => this.beginWrite(count),
      postponeSweeps: () => this.postponeSweeps(),
    };
  }

  private postponeSweeps(): () => void {
    const { bytes } = this.blocks;
    const chunksBefore = bytes.chunks.length;
    this.sweepsAhead = false;
    return () => {
      this.sweepsAhead = true;
      if (bytes.chunks.length - chunksBefore < CHUNKS_WORTH_A_THREAD) return;
      this.lanes.seal();
      this.selfTime.sweepRest();
    };
  }

  warn(warning: TraceWarning): void {
    this.warnings.set(warning.kind, warning);
  }

  withdrawWarning(kind: string): void {
    this.warnings.delete(kind);
  }
}
