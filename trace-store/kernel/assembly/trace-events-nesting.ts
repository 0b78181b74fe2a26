// Makes the spans and self time of a thread that has no stack samples, as ../../formats/chrome/nesting.ts does with a
// `Nester`. The rows come paired, in order and without the ends, and each has its event's number in place of its track.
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
let lane: usize = 0;
/** Self time has been written up to here. */
let now: f64 = 0;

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

function runTo(time: f64): void {
  if (time <= now) return;
  if (depth) addInterval(changetype<Lane>(lane), innermost().span, now, time, 0, 0, 0);
  now = time;
}

function closeInnermost(time: f64): void {
  runTo(time);
  endSpan(innermost().span);
  depth--;
}

export function beginNesting(itsLane: usize): void {
  lane = itsLane;
  now = 0;
  depth = 0;
  setInnermost(Infinity, 0, NO_EVENT);
}

/** Each row gets the next span. `firstNs` is the time of tick 0, and `unnamed` the name of an event that has none. */
export function nestEvents(rows: usize, count: u32, firstNs: f64, nsPerTick: f64, unnamed: u32): void {
  for (let row = rows, end = rows + count * EVENT_WORDS * 4; row < end; row += EVENT_WORDS * 4) {
    const kind = load<u32>(row, KIND_WORD * 4) & KIND_MASK;
    const known = kind === COMPLETE || kind === PAIRED_BEGIN;
    const from = Math.round((load<f64>(row) - firstNs) / nsPerTick);
    let to = known ? Math.round((load<f64>(row, 8) - firstNs) / nsPerTick) : Infinity;
    // An empty event may begin at the very end of the begin that it is inside.
    const outer = to === from ? (load<u32>(row, KIND_WORD * 4) >> KIND_BITS) - 1 : NO_EVENT;
    while (innermost().end < from || (innermost().end === from && innermost().event !== outer)) {
      closeInnermost(innermost().end);
    }
    // One that begins inside another and ends after it goes where most of it lies.
    if (known) while (innermost().end < to && innermost().end - from < to - innermost().end) closeInnermost(from);
    else to = innermost().end;
    runTo(from);
    now = from;
    const name = load<u32>(row, NAME_WORD * 4);
    const label = extendLabel(0, load<u32>(row, CATEGORY_WORD * 4), name === EMPTY_STRING ? unnamed : name);
    const span = reserveSpan();
    startSpan(span, innermost().span, from, label, false);
    depth++;
    setInnermost(to, span, load<u32>(row, TRACK_WORD * 4));
  }
}

export function finishNesting(traceEnd: f64): void {
  while (depth) closeInnermost(min(innermost().end, traceEnd));
}
