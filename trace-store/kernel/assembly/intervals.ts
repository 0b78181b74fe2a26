// A block as plain intervals of self time, for the queries that draw it.

import { runMask } from './activity';
import { decodeBlock, ENTRIES, Entry } from './blocks';

/** Three doubles an interval: start, end and span. */
export const INTERVALS = memory.data(1100 * 24, 16);

/** Returns how many there are. Empty ones are left out, and those of one span that touch are joined. */
export function readIntervals(length: u32, blockStart: f64): u32 {
  const end = decodeBlock(length, <i64>blockStart);
  let out = INTERVALS;
  let start = <i64>blockStart;
  let pieceStart = start;
  let pieceSpan: u32 = 0;
  for (let at = ENTRIES; at <= end; at += offsetof<Entry>()) {
    const entry = changetype<Entry>(at);
    const span = at < end ? <u32>entry.span : 0;
    const changes = i32(span !== pieceSpan) & (i32(entry.end > start) | i32(at === end));
    store<f64>(out, <f64>pieceStart);
    store<f64>(out, <f64>start, 8);
    store<f64>(out, <f64>pieceSpan, 16);
    out += 24 & -(changes & runMask(pieceSpan));
    pieceStart = select<i64>(start, pieceStart, changes);
    pieceSpan = select<u32>(span, pieceSpan, changes);
    start = entry.end;
  }
  return <u32>(out - INTERVALS) / 24;
}
