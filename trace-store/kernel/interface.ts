// biome-ignore-all format: the build writes this file from assembly/, where each function is described.

/** An address in the kernel's memory. One above 2 GB arrives negative: use `>>> 0` before indexing with it. */
export type Address = number;

export interface KernelExports {
  scratchAddress(bytes: number): Address;
  inputAddress(bytes: number, kept: number): Address;
  reserveBytes(bytes: number): Address;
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
  checksum(bytes: Address, length: number, before: number): number;
  useRows(count: number, spans: Address, field: Address, isOfDoubles: boolean, positionsOfSpans: Address): void;
  addRows(values: Address): void;
  takeRows(values: Address): void;
  addRowsUpTo(marks: Address, most: number): void;
  raiseEnds(values: Address, origin: number): void;
  raiseParents(from: number, to: number, values: Address, parents: Address): void;
  takeOff(from: number, to: number, values: Address, marks: Address, overhead: number): void;
  raiseLeaves(from: number, to: number, values: Address, marks: Address, after: Address, least: number): void;
  markOverlapping(from: number, to: number, values: Address, starts: Address, ends: Address, fromTick: number, toTick: number): void;
  raiseLeavesIn(from: number, to: number, values: Address, marks: Address, after: Address, least: number, wholeSums: Address, starts: Address, fromTick: number, toTick: number): void;
  writeSurplus(from: number, to: number, values: Address, gained: Address, lost: Address): void;
  addByKey(count: number, keys: Address, sums: Address, byKey: Address, firstKey: number, keyCount: number): void;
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
  splitRecords(from: number, to: number, records: Address, starts: Address, parents: Address): void;
  linkChildren(from: number, to: number, starts: Address, parents: Address, first: Address, next: Address, unsorted: Address): number;
  sortChildren(parent: number, starts: Address, first: Address, next: Address, room: Address, moreRoom: Address): void;
  layOut(from: number, to: number, first: Address, next: Address, spans: Address, parents: Address, after: Address): number;
  writePositions(from: number, to: number, spans: Address, positions: Address): void;
  writeLabels(from: number, to: number, records: Address, positions: Address, labels: Address): void;
  writeStarts(from: number, to: number, records: Address, positions: Address, starts: Address): void;
  readTraceEvents(input: Address, from: number, offset: number, originUs: number, first: number): number;
  defineTracePhase(phase: number, kind: number, isAsync: boolean): void;
  traceEventBatch(): Address;
  traceEventRows(): Address;
  traceEventOwners(): Address;
  traceEventArguments(): Address;
  beginNesting(itsLane: Address): void;
  nestEvents(rows: Address, count: number, firstNs: number, nsPerTick: number, unnamed: number): void;
  finishNesting(traceEnd: number): void;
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
