// biome-ignore-all format: the build writes this file from assembly/, where each function is described.

/** An address in the kernel's memory. One above 2 GB arrives negative: use `>>> 0` before indexing with it. */
export type Address = number;

export interface KernelExports {
  scratchAddress(bytes: number): Address;
  inputAddress(bytes: number, kept: number): Address;
  blockInputAddress(): Address;
  blockSummaryAddress(): Address;
  intervalsAddress(): Address;
  activityAddress(span: number): Address;
  excludeFromCpu(span: number): void;
  takeLowestChanged(spanCount: number): number;
  setLongestPause(ticks: number): void;
  newLane(index: number): Address;
  addInterval(lane: Address, span: number, from: number, to: number, bytes: number, count: number, freed: number): void;
  sealLane(lane: Address): void;
  seedHashes(seed: number): void;
  readIntervals(length: number, blockStart: number, until: number): number;
  labelCount(): number;
  labelDirectory(): Address;
  extendLabel(previous: number, key: number, value: number): number;
  usedBytes(): number;
  spanCount(): number;
  spanDirectory(): Address;
  reserveSpan(): number;
  startSpan(index: number, parentIndex: number, start: number, label: number, waits: boolean): void;
  moveSpan(index: number, parentIndex: number): void;
  relabelledAddress(): Address;
  watchSpans(): number;
  addArgument(index: number, key: number, value: number): void;
  endSpan(index: number): void;
  searchStrings(term: Address, termLength: number, anyCase: boolean, out: Address, fromId: number, toId: number): void;
  stringCount(): number;
  stringAddress(id: number): Address;
  internString(bytes: Address, length: number): number;
  beginSweep(from: number, to: number, entries: number, spanCount: number): void;
  sweepBlock(length: number, blockStart: number, hasIntervals: boolean): void;
  overlapsAddress(): Address;
  finishSweep(): number;
  writeSerialPeriods(longestPause: number, isFirst: boolean, isLast: boolean): number;
  columnAddress(): Address;
  writeField(field: number, correctedScale: number, to: Address): number;
  writeUnstarted(): number;
  setHeapLane(lane: Address): void;
  releaseAllHeld(): void;
  readTraceEvents(input: Address, from: number, originUs: number): number;
  traceEventsStop(): number;
  traceEventRows(): Address;
  traceEventPairs(): Address;
  configureTurbopack(version: number, layout: number): void;
  stopAddress(): Address;
  forgetCurrentThread(): void;
  decodeTrimmedRow(from: Address, end: Address): number;
  decodeRows(from: Address, end: Address): number;
  turbopackClock(): number;
  beginTurbopackRun(time: number): void;
  rewriteBlock(lane: Address, length: number, blockStart: number, span: number, from: number, to: number): boolean;
}

export interface KernelImports {
  outOfMemory(): void;
  takeBlock(lane: number, from: number, to: number, bytes: Address, length: number, entries: number): void;
  laneForThread(thread: number): Address;
  internFloat(value: number): number;
  takeEvent(parent: number, time: number, values: Address, count: number): void;
  takeSample(time: number, memory: number, pressure: number, footprint: number, workers: number): void;
}
