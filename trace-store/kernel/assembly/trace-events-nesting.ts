// Makes the spans and self time of tracks that have no stack samples, as ../../formats/chrome/nesting.ts does with a
// `Nester`. The rows come a track at a time: paired, in order and without the ends.
import { excludeFromCpu } from './activity';
import { addInterval, Lane } from './blocks';
import { extendLabel } from './labels';
import { EMPTY_STRING } from './layout';
import { newGrowable } from './memory';
import { endSpan, reserveSpan, startSpan } from './spans';
import {
  CATEGORY_WORD,
  COMPLETE,
  EVENT_WORDS,
  KIND_BITS,
  KIND_MASK,
  KIND_WORD,
  LOOSE_DOUBLES,
  NAME_WORD,
  PAIRED_BEGIN,
  TRACK_WORD,
} from './trace-events-layout';

const NO_EVENT: u32 = u32.MAX_VALUE;

@unmanaged
class OpenEvent {
  end: f64;
  span: u32;
  event: u32;
}

/** The open events, above one that stands for the top level and never ends. */
const stack = newGrowable();
let depth: u32 = 0;
let track: u32 = 0;
/** Self time has been written up to here. */
let now: f64 = 0;
const loose = newGrowable();
let looseCount: u32 = 0;

let lane: usize = 0;
let isAsync = false;
let isCpu = false;
let unnamed: u32 = 0;
let firstNs: f64 = 0;
let nsPerTick: f64 = 1;
let traceEnd: f64 = 0;

function innermost(): OpenEvent {
  return changetype<OpenEvent>(stack.at + depth * offsetof<OpenEvent>());
}

function setInnermost(end: f64, span: u32, event: u32): void {
  stack.reserve(<u64>(depth + 1) * offsetof<OpenEvent>(), depth * offsetof<OpenEvent>());
  const open = innermost();
  open.end = end;
  open.span = span;
  open.event = event;
}

function addLoose(span: u32, from: f64, to: f64): void {
  const used = looseCount++ * LOOSE_DOUBLES * 8;
  const interval = loose.reserve(<u64>used + LOOSE_DOUBLES * 8, used) + used;
  store<f64>(interval, span);
  store<f64>(interval, from, 8);
  store<f64>(interval, to, 16);
}

function runTo(time: f64): void {
  if (time <= now) return;
  if (depth && lane) addInterval(changetype<Lane>(lane), innermost().span, now, time, 0, 0, 0);
  else if (depth) addLoose(innermost().span, now, time);
  now = time;
}

function closeInnermost(time: f64): void {
  runTo(time);
  endSpan(innermost().span);
  depth--;
}

function closeTrack(): void {
  while (depth) closeInnermost(min(innermost().end, traceEnd));
  now = 0;
}

function ticks(nanoseconds: f64): f64 {
  return Math.round((nanoseconds - firstNs) / nsPerTick);
}

function nestEvent(row: usize, event: u32): void {
  const kind = load<u32>(row, KIND_WORD * 4) & KIND_MASK;
  const known = kind === COMPLETE || kind === PAIRED_BEGIN;
  const from = ticks(load<f64>(row));
  const to = known ? ticks(load<f64>(row, 8)) : Infinity;
  // An event without duration that lies exactly at the end of its enclosing begin is still that begin's child.
  const outer = to === from ? (load<u32>(row, KIND_WORD * 4) >> KIND_BITS) - 1 : NO_EVENT;
  while (innermost().end < from || (innermost().end === from && innermost().event !== outer)) {
    closeInnermost(innermost().end);
  }
  // An event that overlaps the end of another is its child if most of it lies inside, and its sibling otherwise.
  while (known && innermost().end < to && (isAsync || innermost().end - from < to - innermost().end)) {
    closeInnermost(isAsync ? innermost().end : from);
  }
  runTo(from);
  now = from;
  const name = load<u32>(row, NAME_WORD * 4);
  const label = extendLabel(0, load<u32>(row, CATEGORY_WORD * 4), name === EMPTY_STRING ? unnamed : name);
  const span = reserveSpan();
  startSpan(span, innermost().span, from, label, false);
  if (!isCpu) excludeFromCpu(span);
  const end = known ? to : innermost().end;
  depth++;
  setInnermost(end, span, event);
}

/** Without a lane, self time is left among the `looseIntervals`. `nameForNone` is for events that have no name. */
export function beginNesting(itsLane: usize, areAsync: bool, areCpu: bool, nameForNone: u32): void {
  lane = itsLane;
  isAsync = areAsync;
  isCpu = areCpu;
  unnamed = nameForNone;
  now = 0;
  depth = 0;
  setInnermost(Infinity, 0, NO_EVENT);
}

export function setNestingClock(nsAtZero: f64, tickNs: f64, lastTick: f64): void {
  firstNs = nsAtZero;
  nsPerTick = tickNs;
  traceEnd = lastTick;
}

/** Each row gets the next span, and has its event's number in `events`. Returns how many intervals are loose. */
export function nestEvents(rows: usize, events: usize, count: u32): u32 {
  looseCount = 0;
  for (let index: u32 = 0; index < count; index++) {
    const row = rows + index * EVENT_WORDS * 4;
    if (load<u32>(row, TRACK_WORD * 4) !== track) closeTrack();
    track = load<u32>(row, TRACK_WORD * 4);
    nestEvent(row, load<u32>(events + index * 4));
  }
  return looseCount;
}

/** Returns how many intervals are loose. */
export function finishNesting(): u32 {
  looseCount = 0;
  closeTrack();
  return looseCount;
}

export function looseIntervals(): usize {
  return loose.at;
}
