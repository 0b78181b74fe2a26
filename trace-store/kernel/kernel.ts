// One instance of the WebAssembly kernel (assembly/), with views of its memory that survive its growth.
import { OutOfMemory } from '../base/errors.ts';
import { KERNEL_BASE64 } from './binary.js';

/** An address in the kernel's memory. One above 2 GB arrives negative: use `>>> 0` before indexing with it. */
export type Address = number;

export interface KernelExports {
  seedHashes(seed: number): void;
  scratchAddress(bytes: number): Address;
  inputAddress(bytes: number, kept: number): Address;

  internString(bytes: Address, length: number): number;
  stringAddress(id: number): Address;
  stringCount(): number;
  searchStrings(term: Address, length: number, anyCase: boolean, out: Address, fromId: number, toId: number): void;

  extendLabel(previous: number, key: number, value: number): number;
  labelCount(): number;
  labelDirectory(): Address;

  reserveSpan(): number;
  startSpan(span: number, parent: number, start: number, label: number, waits: boolean): void;
  addArgument(span: number, key: number, value: number): void;
  endSpan(span: number): void;
  moveSpan(span: number, parent: number): void;
  watchSpans(): number;
  relabelledAddress(): Address;
  spanCount(): number;
  spanDirectory(): Address;
  activityAddress(span: number): Address;
  takeLowestChanged(spanCount: number): number;

  newLane(index: number): Address;
  addInterval(lane: Address, span: number, from: number, to: number, bytes: number, count: number, freed: number): void;
  sealLane(lane: Address): void;
  setLongestPause(ticks: number): void;
  setHeapLane(lane: Address): void;

  blockInputAddress(): Address;
  readIntervals(length: number, blockStart: number, until: number): number;
  intervalsAddress(): Address;
  rewriteBlock(lane: Address, length: number, blockStart: number, span: number, from: number, to: number): number;
  beginSweep(from: number, to: number, entries: number, spanCount: number): void;
  sweepBlock(length: number, blockStart: number, hasIntervals: boolean): void;
  blockSummaryAddress(): Address;
  finishSweep(): number;
  overlapsAddress(): Address;
  writeColumn(field: number, correctedScale: number): number;
  writeUnstarted(): number;
  writeSerialRuns(longestPause: number, isFirst: boolean, isLast: boolean): number;
  columnAddress(): Address;

  beginTurbopackRun(time: number): void;
  configureTurbopack(version: number, sampleLayout: number): void;
  decodeRows(from: Address, end: Address): number;
  stopAddress(): Address;
  turbopackClock(): number;
  releaseAllHeld(): void;
  forgetCurrentThread(): void;
}

/** What the kernel calls back; assembly/host.ts describes each. Whoever starts the work sets the hooks that it needs. */
export interface KernelHooks {
  takeBlock(lane: number, from: number, to: number, bytes: Address, length: number, entries: number): void;
  laneForThread(thread: number): Address;
  internFloat(value: number): number;
  takeEvent(parent: number, time: number, values: Address, count: number): void;
  takeSample(time: number, memory: number, pressure: number, footprint: number, workers: number): void;
}

/** Records in a page of the kernel's paged arrays. */
export const PAGE_BITS = 14;
export const PAGE_MASK = (1 << PAGE_BITS) - 1;

let compiled: WebAssembly.Module | undefined;

export class Kernel {
  readonly call: KernelExports;
  readonly hooks = {} as KernelHooks;
  private readonly memory: WebAssembly.Memory;
  private byteView = Buffer.alloc(0);
  private wordView = new Uint32Array(0);
  private doubleView = new Float64Array(0);

  constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNEL_BASE64, 'base64'));
    const { hooks } = this;
    const host: KernelHooks & { outOfMemory(): never } = {
      takeBlock: (lane, from, to, bytes, length, entries) => hooks.takeBlock(lane, from, to, bytes, length, entries),
      laneForThread: (thread) => hooks.laneForThread(thread),
      internFloat: (value) => hooks.internFloat(value),
      takeEvent: (parent, time, values, count) => hooks.takeEvent(parent, time, values, count),
      takeSample: (...sample) => hooks.takeSample(...sample),
      outOfMemory() {
        throw new OutOfMemory(
          'Out of memory: the names and spans of one trace can take at most 4 GB. Record a shorter run, or one with less detail.',
        );
      },
    };
    const { exports } = new WebAssembly.Instance(compiled, { host: { ...host } });
    this.call = exports as unknown as KernelExports;
    this.memory = exports.memory as WebAssembly.Memory;
    this.call.seedHashes(Math.random());
  }

  // A view is good until the next call that can allocate; growth leaves the old ones empty.
  get bytes(): Buffer {
    if (this.byteView.length === 0) this.byteView = Buffer.from(this.memory.buffer);
    return this.byteView;
  }

  get words(): Uint32Array {
    if (this.wordView.length === 0) this.wordView = new Uint32Array(this.memory.buffer);
    return this.wordView;
  }

  get doubles(): Float64Array {
    if (this.doubleView.length === 0) this.doubleView = new Float64Array(this.memory.buffer);
    return this.doubleView;
  }
}

/** The index in `words` of a record of a paged array. */
export const recordWord = (words: Uint32Array, directoryWord: number, index: number, recordWords: number): number =>
  (words[directoryWord + (index >>> PAGE_BITS)] >>> 2) + (index & PAGE_MASK) * recordWords;
