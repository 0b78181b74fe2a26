// Sums the blocks that overlap a stretch of time into one row a span: the inner level of the self-time tree.

import { runMask } from './activity';
import { BLOCK_INPUT, decodeBlock, ENTRIES, Entry } from './blocks';
import { outOfMemory } from './host';
import { beginEdges, edgeCount, edges, keys, setEdgeCount, stretchEnd, stretchStart, writeEdge } from './sweep-edges';
import { beginRows, findOrAddRow, Row, reserveRows } from './sweep-rows';

/** Three doubles about the whole of the last block swept: its running ticks, its longest interval, and that span. */
export const BLOCK_SUMMARY = memory.data(24, 8);

export function beginSweep(from: f64, to: f64, entries: f64): void {
  if (entries >= <f64>(1 << 25)) outOfMemory();
  // Each block adds an edge at its end, and has at least one entry.
  beginEdges(<i64>from, <i64>to, <u32>entries * 2 + 1);
  beginRows(<u32>entries);
}

function summariseBlock(entriesEnd: usize, blockStart: i64): void {
  let busy: i64 = 0;
  let longest: i64 = 0;
  let longestSpan: u32 = 0;
  for (let at = ENTRIES, start = blockStart; at < entriesEnd; at += offsetof<Entry>()) {
    const entry = changetype<Entry>(at);
    const ranFor = (entry.end - start) & <i64>runMask(<u32>entry.span);
    busy += ranFor;
    if (ranFor > longest) {
      longest = ranFor;
      longestSpan = <u32>entry.span;
    }
    start = entry.end;
  }
  store<f64>(BLOCK_SUMMARY, <f64>busy);
  store<f64>(BLOCK_SUMMARY, <f64>longest, 8);
  store<f64>(BLOCK_SUMMARY, <f64>longestSpan, 16);
}

/** Cuts the entry in which the stretch ends, whose heap figures come later. Returns where those that are left end. */
function cutEntries(first: usize, entriesEnd: usize): usize {
  let at = entriesEnd;
  while (at > first && changetype<Entry>(at - offsetof<Entry>()).end >= stretchEnd) at -= offsetof<Entry>();
  if (at === entriesEnd) return at;
  const entry = changetype<Entry>(at);
  entry.end = stretchEnd;
  entry.bytes = 0;
  entry.count = 0;
  entry.freed = 0;
  return at + offsetof<Entry>();
}

/** The block is at `inputOffset` in `BLOCK_INPUT`. */
export function sweepBlock(inputOffset: u32, length: u32, blockStart: f64, hasIntervals: bool): void {
  const entriesEnd = decodeBlock(BLOCK_INPUT + inputOffset, length, <i64>blockStart);
  summariseBlock(entriesEnd, <i64>blockStart);
  if (<i64>blockStart >= stretchEnd) return;
  let first = ENTRIES;
  while (first < entriesEnd && changetype<Entry>(first).end < stretchStart) first += offsetof<Entry>();
  addEntries(first, cutEntries(first, entriesEnd), max(<i64>blockStart - stretchStart, 0), -(<i64>hasIntervals));
}

/** Adds entries to their spans' rows. The first begins `firstStart` ticks into the stretch, and all lie inside it. */
function addEntries(first: usize, entriesEnd: usize, firstStart: i64, endMask: i64): void {
  const firstRow = reserveRows(<u32>(entriesEnd - first) / offsetof<Entry>());
  const firstKey = keys.at;
  const firstEdge = edges.at;
  let edge = edgeCount;
  let running: u32 = 0;
  let start = firstStart;
  for (let at = first; at < entriesEnd; at += offsetof<Entry>()) {
    const entry = changetype<Entry>(at);
    const offset = findOrAddRow(<u32>entry.span);
    const row = changetype<Row>(firstRow + offset);
    const end = entry.end - stretchStart;
    row.bytes += entry.bytes;
    row.count += select<u64>(entry.count, 0, entry.bytes !== 0);
    row.freed += entry.freed;
    row.ticks += end - start;
    row.endPlusOne = max(row.endPlusOne, (end + 1) & endMask);

    const next = offset & row.runMask;
    const changes = i32(next !== running) & i32(end > start);
    writeEdge(firstKey, firstEdge, edge, start, running, next);
    edge += changes;
    running = select<u32>(next, running, changes);
    start = end;
  }
  if (running) writeEdge(firstKey, firstEdge, edge++, start, running, 0);
  setEdgeCount(edge);
}
