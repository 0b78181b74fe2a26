// A block as plain intervals of self time, for the queries that draw it.

import { runMask } from './activity';
import { BLOCK_INPUT, elapsedOf, isWide, lengthOf, spanFieldIn, wideField } from './blocks';
import { unzigzag, varintValue } from './varint';

/** Three doubles an interval: start, end and span. */
export const INTERVALS = memory.data(1100 * 24, 16);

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
  const stop = <i64>until;
  let out = INTERVALS;
  let time = <i64>blockStart;
  let lastSpan: u32 = 0;
  let pieceStart = time;
  let pieceSpan: u32 = 0;
  for (let at = BLOCK_INPUT; i32(at < BLOCK_INPUT + length) & i32(time <= stop); ) {
    const word = load<u64>(at);
    let elapsed = elapsedOf(word);
    let spanField = spanFieldIn(word);
    if (isWide(word)) {
      elapsed = <i64>varintValue(load<u64>(wideField(at, 0)));
      spanField = varintValue(load<u64>(wideField(at, 1)));
      at = wideField(at, 5);
    } else {
      at += lengthOf(word);
    }
    const hasSpan = -u32(spanField !== 0);
    lastSpan += <u32>unzigzag(spanField - 1) & hasSpan;
    const span = lastSpan & hasSpan;
    const changes = i32(span !== pieceSpan) & i32(elapsed !== 0);
    writeInterval(out, pieceStart, time, pieceSpan);
    out += 24 & -(changes & runMask(pieceSpan));
    pieceStart = select<i64>(time, pieceStart, changes);
    pieceSpan = select<u32>(span, pieceSpan, changes);
    time += elapsed;
  }
  writeInterval(out, pieceStart, time, pieceSpan);
  return <u32>(out - INTERVALS) / 24 - runMask(pieceSpan);
}
