// The rows of the stretch that is being swept (sweep.ts): one for each span, found by that span, and then written out.
import { cpuMask, hasStarted, runMask } from './activity';
import { newGrowable } from './memory';

/** Its first seven 64-bit fields are those of `ROW_LAYOUT` (../../store/self-time/stretch.ts). */
@unmanaged
export class Row {
  span: u32;
  /** All ones if the span's intervals are self time, else 0. */
  runMask: i32;
  ticks: i64;
  bytes: u64;
  count: u64;
  freed: u64;
  /** One more than the end of its last interval, from the stretch's start; 0 without one. */
  endPlusOne: i64;
  corrected: f64;
  /** The address of its slot in the hash table. */
  place: usize;
  /** All ones if its self time is CPU time, else 0. */
  cpuMask: i32;
}

/**
 * A hash table from a span to its row's offset. A slot is in use only if its row points back to it, so the table never
 * needs clearing. The hash is the span's own number, because the spans of a stretch are mostly consecutive.
 */
const places = newGrowable();
const FEWEST_PLACES: u32 = 1 << 17;
/** The step after a collision. It is odd, so it reaches every slot, and large, so it leaves the crowded ones. */
const NEXT_PLACE: u32 = 0x9e3779b1;
let placeMask: u32 = 0;
const rows = newGrowable();
let rowBytes: u32 = 0;
const column = newGrowable();

/** Starts a new set of rows, for at most `most` spans. */
export function beginRows(most: u32): void {
  placeMask = u32.MAX_VALUE >> clz(max(FEWEST_PLACES - 1, most * 2));
  places.reserve((<u64>placeMask + 1) << 2, 0);
  rowBytes = 0;
  // Row 0 is that of span 0: time in which nothing ran.
  reserveRows(1);
  findOrAddRow(0);
}

/** Makes room for `more` rows. Returns the address of row 0, from which offsets count. */
export function reserveRows(more: u32): usize {
  return rows.reserve(rowBytes + <u64>more * offsetof<Row>(), rowBytes);
}

function placeOf(probe: u32): usize {
  return places.at + ((probe & placeMask) << 2);
}

/** Returns its offset. There must be room for another row. */
export function findOrAddRow(span: u32): u32 {
  let place = placeOf(span);
  for (let probe = span; load<u32>(place) < rowBytes; place = placeOf(probe)) {
    const row = changetype<Row>(rows.at + load<u32>(place));
    if (row.place !== place) break;
    if (row.span === span) return load<u32>(place);
    probe += NEXT_PLACE;
  }
  const at = rows.at + rowBytes;
  for (let part: usize = 0; part < offsetof<Row>(); part += 16) v128.store(at + part, i64x2.splat(0));
  changetype<Row>(at).span = span;
  changetype<Row>(at).place = place;
  changetype<Row>(at).runMask = runMask(span);
  changetype<Row>(at).cpuMask = cpuMask(span);
  store<u32>(place, rowBytes);
  rowBytes += offsetof<Row>();
  return load<u32>(place);
}

/** Without row 0. */
export function rowCount(): u32 {
  return rowBytes / offsetof<Row>() - 1;
}

/** Room for all the fields of the rows. */
export function columnAddress(): usize {
  return column.reserve(rowBytes, 0);
}

/**
 * Makes each field of a row a whole number, for `writeField`. It writes the spans that have not started, from
 * `columnAddress` on, and returns how many they are.
 */
export function finishRows(correctedScale: f64): u32 {
  const out = columnAddress();
  let unstarted: u32 = 0;
  for (let at = rows.at + offsetof<Row>(), end = rows.at + rowBytes; at < end; at += offsetof<Row>()) {
    const row = changetype<Row>(at);
    if (!row.runMask) if (!hasStarted(row.span)) store<u32>(out + (unstarted++ << 2), row.span);
    row.runMask = 0;
    row.ticks &= <i64>row.cpuMask;
    const corrected = <i64>(row.corrected * correctedScale + 0.5);
    store<i64>(at, corrected & ~(corrected >> 63), offsetof<Row>('corrected'));
  }
  return unstarted;
}

/** Writes one field of every row, at a place from `columnAddress` on. Returns the bytes a value takes: 4, 8 (doubles), or 0 if all are 0. */
export function writeField(field: u32, to: usize): u32 {
  const first = rows.at + offsetof<Row>() + (field << 3);
  const end = rows.at + rowBytes;
  let all: u64 = 0;
  for (let at = first, out = to; at < end; at += offsetof<Row>(), out += 4) {
    store<u32>(out, load<u32>(at));
    all |= load<u64>(at);
  }
  if (all >> 32 === 0) return all ? 4 : 0;
  for (let at = first, out = to; at < end; at += offsetof<Row>(), out += 8) store<f64>(out, <f64>load<u64>(at));
  return 8;
}
