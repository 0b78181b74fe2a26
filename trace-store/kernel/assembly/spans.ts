// Sixteen bytes a span, in the order of first mention. Span 0 is the root. layout.ts draws the record.

import { activityAddress, setActivity } from './activity';
import { extendLabel, joinLabels } from './labels';
import { ENDED, LABEL_MASK, PAGE_MASK, STARTED, WAITS } from './layout';
import { newGrowable } from './memory';
import { DIRECTORY_BYTES, newRecordAt, recordAt } from './paged';

@unmanaged
export class Span {
  start: f64;
  parent: u32;
  /** The label, and the flags above it. Before the start, the label holds only arguments that came early. */
  state: u32;
}

const SPANS = memory.data(DIRECTORY_BYTES, 16);
let count: u32 = 0;

/** Spans below this may be in a snapshot, so what changes in them is noted. */
let watched: u32 = 0;
let startsChanged = false;
const relabelled = newGrowable();
let relabelledCount: u32 = 0;

export function spanCount(): u32 {
  return count;
}

export function spanDirectory(): usize {
  return SPANS;
}

export function spanAt(index: u32): Span {
  return changetype<Span>(recordAt(SPANS, index, offsetof<Span>()));
}

function addPages(index: u32): void {
  newRecordAt(SPANS, index, offsetof<Span>());
  activityAddress(index);
}

function nextIndex(): u32 {
  if (!(count & PAGE_MASK)) addPages(count);
  return count++;
}

export function reserveSpan(): u32 {
  const index = nextIndex();
  spanAt(index).start = Infinity;
  return index;
}

export function startSpan(index: u32, parentIndex: u32, start: f64, label: u32, waits: bool): void {
  const span = spanAt(index);
  const early = span.state & LABEL_MASK;
  span.state = (span.state & ENDED) | STARTED | (waits ? WAITS : 0) | (early ? joinLabels(label, early) : label);
  span.parent = parentIndex;
  setActivity(index, waits);
  if (start < span.start) span.start = start;
  startNoLaterThan(parentIndex, start);
}

/** As `reserveSpan` and `startSpan` together. */
export function addSpan(parentIndex: u32, start: f64, label: u32, waits: bool): u32 {
  const index = nextIndex();
  const span = spanAt(index);
  span.start = start;
  span.parent = parentIndex;
  span.state = STARTED | (waits ? WAITS : 0) | label;
  setActivity(index, waits);
  startNoLaterThan(parentIndex, start);
  return index;
}

function startNoLaterThan(index: u32, start: f64): void {
  const span = spanAt(index);
  if (start >= span.start) return;
  span.start = start;
  if (index < watched && span.state & STARTED) startsChanged = true;
}

function noteRelabelled(index: u32): void {
  const used = relabelledCount++ << 2;
  store<u32>(relabelled.reserve(<u64>used + 4, used) + used, index);
}

export function setLabel(index: u32, label: u32): void {
  const span = spanAt(index);
  span.state = (span.state & ~LABEL_MASK) | label;
  if (index < watched) noteRelabelled(index);
}

export function relabelledAddress(): usize {
  return relabelled.at;
}

/** Returns how many spans were relabelled since the last call, or -1 if a start changed. */
export function watchSpans(): i32 {
  const result = startsChanged ? -1 : <i32>relabelledCount;
  watched = count;
  startsChanged = false;
  relabelledCount = 0;
  return result;
}

export function addArgument(index: u32, key: u32, value: u32): void {
  setLabel(index, extendLabel(spanAt(index).state & LABEL_MASK, key, value));
}

export function endSpan(index: u32): void {
  spanAt(index).state |= ENDED;
}
