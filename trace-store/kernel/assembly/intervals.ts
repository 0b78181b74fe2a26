// A block as plain intervals of self time, for the queries that draw it.

import { runMask } from './activity';
import { BLOCK_INPUT, decodeBlock, ENTRIES, Entry, MOST_ENTRIES } from './blocks';

/** Three doubles an interval: start, end and span. */
export const INTERVALS = memory.data((MOST_ENTRIES + 1) * 24, 16);

function writeInterval(out: usize, start: i64, end: i64, span: u32): void {
  store<f64>(out, <f64>start);
  store<f64>(out, <f64>end, 8);
  store<f64>(out, <f64>span, 16);
}

/**
 * Returns how many there are. Empty ones are left out, and those of one span that touch are joined. Reading stops
 * once `until` is reached, so the last interval may be cut short, but not before then.
 */
export function readIntervals(length: u32, blockStart: f64, until: f64): u32 {
  const entriesEnd = decodeBlock(BLOCK_INPUT, length, <i64>blockStart, <i64>until);
  let out = INTERVALS;
  let time = <i64>blockStart;
  let pieceStart = time;
  let pieceSpan: u32 = 0;
  for (let at = ENTRIES; at < entriesEnd; at += offsetof<Entry>()) {
    const entry = changetype<Entry>(at);
    const span = <u32>entry.span;
    const changes = i32(span !== pieceSpan) & i32(entry.end !== time);
    writeInterval(out, pieceStart, time, pieceSpan);
    out += 24 & -(changes & runMask(pieceSpan));
    pieceStart = select<i64>(time, pieceStart, changes);
    pieceSpan = select<u32>(span, pieceSpan, changes);
    time = entry.end;
  }
  writeInterval(out, pieceStart, time, pieceSpan);
  return <u32>(out - INTERVALS) / 24 - runMask(pieceSpan);
}
