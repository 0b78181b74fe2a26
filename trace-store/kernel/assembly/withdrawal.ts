// Takes self time back. A block never changes, so it is written again, and JavaScript retires the old one.
import { appendEntry, BLOCK_INPUT, decodeBlock, ENTRIES, Entry, Lane, restartLane } from './blocks';

function losesTime(entry: Entry, start: i64, span: u32, from: i64, to: i64): bool {
  return <u32>entry.span === span && max(start, from) < min(entry.end, to);
}

/** Writes `BLOCK_INPUT` to its lane without the time that `span` has in [from, to). False if it has none there. */
export function rewriteBlock(lane: Lane, length: u32, blockStart: f64, span: u32, from: f64, to: f64): bool {
  const end = decodeBlock(BLOCK_INPUT, length, <i64>blockStart);
  let changes = false;
  for (let at = ENTRIES, start = <i64>blockStart; at < end; at += offsetof<Entry>()) {
    changes = changes || losesTime(changetype<Entry>(at), start, span, <i64>from, <i64>to);
    start = changetype<Entry>(at).end;
  }
  if (!changes) return false;

  const resumeAt = lane.time;
  restartLane(lane, <i64>blockStart);
  for (let at = ENTRIES; at < end; at += offsetof<Entry>()) {
    const entry = changetype<Entry>(at);
    if (losesTime(entry, lane.time, span, <i64>from, <i64>to)) {
      if (lane.time < <i64>from) appendEntry(lane, <i64>from, span, 0, 0, 0);
      appendEntry(lane, min(entry.end, <i64>to), 0, 0, 0, 0);
    }
    // The rest is written even if no time is left, to keep the span's end and its heap figures.
    appendEntry(lane, entry.end, <u32>entry.span, entry.bytes, entry.count, entry.freed);
  }
  restartLane(lane, resumeAt);
  return true;
}
