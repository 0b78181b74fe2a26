// The loops that build a span tree in a workspace. ../../store/snapshot/tree-building.ts drives them, a piece at a time.
import { double, int, setDouble, setInt } from './arrays';
import { LABEL_MASK, NOT_STARTED, ORPHANAGE_SPAN, STARTED } from './layout';
import { Span } from './spans';

/** How far a child is walked along its siblings to its place before the whole list is left for sorting. */
const INSERTION_STEPS = 8;

/** `records` is a copy of those of the spans from `from` on. */
function recordOf(records: usize, from: u32, span: u32): Span {
  return changetype<Span>(records + (span - from) * offsetof<Span>());
}

/** Writes each span's start and parent. */
export function splitRecords(from: u32, to: u32, records: usize, starts: usize, parents: usize): void {
  for (let span = from; span < to; span++) {
    const record = recordOf(records, from, span);
    setDouble(starts, span, record.start);
    setInt(parents, span, record.state & STARTED ? record.parent : NOT_STARTED);
  }
}

/**
 * Puts each span into its parent's list of children, by start, or marks that list as unsorted. 0 ends a list.
 * It goes backwards, so that the front is nearly always the place. Returns the earliest start.
 */
export function linkChildren(
  from: u32,
  to: u32,
  starts: usize,
  parents: usize,
  first: usize,
  next: usize,
  unsorted: usize,
): f64 {
  let earliest = Infinity;
  for (let span = to - 1; span >= from; span--) {
    let parent = int(parents, span);
    if (parent === NOT_STARTED) continue;
    if (int(parents, parent) === NOT_STARTED) parent = ORPHANAGE_SPAN;
    const start = double(starts, span);
    if (start < earliest) earliest = start;
    const head = first + (parent << 2);
    let link = head;
    for (let steps = 0; load<u32>(link) && double(starts, load<u32>(link)) < start; ) {
      link = next + (load<u32>(link) << 2);
      if (++steps < INSERTION_STEPS && !load<u8>(unsorted + parent)) continue;
      store<u8>(unsorted + parent, 1);
      link = head;
      break;
    }
    setInt(next, span, load<u32>(link));
    store<u32>(link, span);
  }
  return earliest;
}

/** Where the spans from `from` on stop rising by start. */
function runEnd(spans: usize, from: u32, count: u32, starts: usize): u32 {
  let end = min(from + 1, count);
  while (end < count && double(starts, int(spans, end)) >= double(starts, int(spans, end - 1))) end++;
  return end;
}

/**
 * Sorts a list of children by start, keeping equals as they stand. It merges the runs that are in order already, as the
 * children from one thread are. `room` and `moreRoom` each have a place for every child.
 */
export function sortChildren(
  parent: u32,
  starts: usize,
  first: usize,
  next: usize,
  room: usize,
  moreRoom: usize,
): void {
  let spans = room;
  let count: u32 = 0;
  for (let child = int(first, parent); child; child = int(next, child)) setInt(spans, count++, child);
  for (let runs = 2; runs > 1; ) {
    const merged = spans === room ? moreRoom : room;
    runs = 0;
    for (let out: u32 = 0; out < count; runs++) {
      const middle = runEnd(spans, out, count, starts);
      const end = runEnd(spans, middle, count, starts);
      for (let left = out, right = middle; out < end; out++) {
        const takesLeft =
          right === end || (left < middle && double(starts, int(spans, left)) <= double(starts, int(spans, right)));
        setInt(merged, out, int(spans, takesLeft ? left++ : right++));
      }
    }
    spans = merged;
  }
  setInt(first, parent, int(spans, 0));
  for (let at: u32 = 0; at < count; at++) setInt(next, int(spans, at), at + 1 < count ? int(spans, at + 1) : 0);
}

/** Fills these positions depth first, going on from the one before. Returns the tree's size once it ends, else 0. */
export function layOut(from: u32, to: u32, first: usize, next: usize, spans: usize, parents: usize, after: usize): u32 {
  for (let at = from; at < to; at++) {
    let parent = at - 1;
    let span = int(first, int(spans, parent));
    for (; !span; parent = int(parents, parent)) {
      setInt(after, parent, at);
      if (!parent) return at;
      span = int(next, int(spans, parent));
    }
    setInt(spans, at, span);
    setInt(parents, at, parent);
  }
  return 0;
}

export function writePositions(from: u32, to: u32, spans: usize, positions: usize): void {
  for (let at = from; at < to; at++) setInt(positions, int(spans, at), at);
}

export function writeLabels(from: u32, to: u32, records: usize, positions: usize, labels: usize): void {
  for (let span = from; span < to; span++) {
    setInt(labels, int(positions, span), recordOf(records, from, span).state & LABEL_MASK);
  }
}

export function writeStarts(from: u32, to: u32, records: usize, positions: usize, starts: usize): void {
  for (let span = from; span < to; span++) setDouble(starts, int(positions, span), recordOf(records, from, span).start);
}
