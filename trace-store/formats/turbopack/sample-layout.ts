// Tries bytes as Turbopack rows without applying them. It settles the two things that the file does not say: which
// fields a memory sample has, and where rows resume after damage. It is stricter than the decoder, and much slower.

import {
  HAS_FOOTPRINT,
  HAS_PRESSURE,
  HAS_WORKERS,
  MAX_STRING_BYTES,
  MAX_VALUES,
} from '../../kernel/assembly/layout.ts';

const KNOWN_LAYOUTS = [0, HAS_PRESSURE, HAS_PRESSURE | HAS_WORKERS, HAS_PRESSURE | HAS_FOOTPRINT | HAS_WORKERS];
/** By the format's version, the likeliest first. */
const SAMPLE_LAYOUTS = [KNOWN_LAYOUTS, [...KNOWN_LAYOUTS].reverse()];

/** No real row is this long, so waiting for the rest of one would only fill memory. */
export const MAX_ROW_BYTES = 64 << 20;

export interface RowLayout {
  version: number;
  /** Null until the first sample. */
  sampleLayout: number | null;
}

export interface Trial {
  /** `enough`: all the rows asked for were good. `whole`: the bytes ended between rows. `cut`: inside one. */
  outcome: 'enough' | 'whole' | 'cut' | 'bad';
  rows: number;
  /** Where the last good row ended. */
  reached: number;
}

const MAX_NAME_BYTES = 4096;
const MAX_THREAD = 2 ** 24;
/** Twelve days in microseconds. A larger jump between two rows means damage. */
const MAX_TIME_STEP = 2 ** 40;

class RowTrial {
  fault: 'cut' | 'bad' | null = null;
  /** Lets texts and lists of values be of any size that a row can hold. */
  anySize = false;
  private readonly threadTimes = new Map<number, number>();

  constructor(
    private readonly bytes: Uint8Array,
    public at: number,
    private readonly rowLayout: RowLayout,
    private clock: number,
  ) {}

  private expect(plausible: boolean): void {
    if (!plausible) this.fault ??= 'bad';
  }

  private expectAtMost(size: number, most: number): void {
    this.expect(size <= (this.anySize ? MAX_ROW_BYTES : most));
  }

  private byte(): number {
    if (this.at >= this.bytes.length) this.fault ??= 'cut';
    return this.fault ? 0 : this.bytes[this.at++];
  }

  private number(): number {
    let value = 0;
    for (let group = 0; group < 10; group++) {
      const byte = this.byte();
      value += (byte & 127) * 128 ** group;
      if (byte > 127) continue;
      // A writer never pads a number with a zero group.
      this.expect((byte > 0 || group === 0) && (byte < 2 || group < 9));
      return value;
    }
    this.expect(false);
    return 0;
  }

  private flag(): boolean {
    const byte = this.byte();
    this.expect(byte < 2);
    return byte === 1;
  }

  private id(): void {
    this.expect(this.number() > 0);
  }

  private setClock(time: number): void {
    this.expect(time >= 0 && Math.abs(time - this.clock) < MAX_TIME_STEP);
    this.clock = time;
  }

  private time(): void {
    const field = this.number();
    this.setClock(this.rowLayout.version === 0 ? field : this.clock + (field % 2 ? -(field + 1) / 2 : field / 2));
  }

  private thread(): void {
    const thread = this.number();
    this.expect(thread < MAX_THREAD && this.clock >= (this.threadTimes.get(thread) ?? 0));
    this.threadTimes.set(thread, this.clock);
  }

  private skip(length: number): void {
    if (this.at + length > this.bytes.length) this.fault ??= 'cut';
    if (!this.fault) this.at += length;
  }

  private name(): void {
    const length = this.number();
    this.expectAtMost(length, MAX_NAME_BYTES);
    for (let index = 0; index < length && !this.fault; index++) this.expect(this.byte() >= 9);
  }

  private values(): void {
    const count = this.number();
    this.expectAtMost(count, MAX_VALUES);
    for (let index = 0; index < count && !this.fault; index++) {
      this.name();
      const type = this.byte();
      this.expect(type < 5);
      if (type === 1) this.flag();
      else if (type === 4) this.skip(8);
      else {
        const number = this.number();
        if (type === 0) this.expectAtMost(number, MAX_STRING_BYTES);
        if (type === 0) this.skip(number);
      }
    }
  }

  private heap(): void {
    for (let field = 0; field < 4; field++) this.number();
  }

  private sample(): void {
    const layout = this.rowLayout.sampleLayout ?? SAMPLE_LAYOUTS[this.rowLayout.version][0];
    this.number();
    if (layout & HAS_PRESSURE) this.expect(this.byte() <= 100);
    if (layout & HAS_FOOTPRINT) this.number();
    if (layout & HAS_WORKERS) this.expect(this.number() < MAX_THREAD / 256);
  }

  row(): void {
    const isV1 = this.rowLayout.version === 1;
    const tag = this.byte();
    this.expect(tag <= (isV1 ? 7 : 8));
    if (this.fault) return;
    if (isV1 && tag === 7) this.setClock(this.number());
    else if (tag !== 5) this.time();

    if (tag <= 3 || tag === 5) this.id();
    if ((tag === 0 || tag === 4) && this.flag()) this.id();
    if (tag === 0) {
      this.name();
      this.name();
    }
    if (tag === 0 || tag === 4 || tag === 5) {
      this.values();
    } else if (tag === 2 || tag === 3) {
      this.thread();
      if (isV1 && this.flag()) this.heap();
    } else if (tag === (isV1 ? 6 : 8)) {
      this.sample();
    } else if (!isV1 && tag > 5) {
      this.thread();
      this.heap();
    }
  }
}

export function tryRows(bytes: Uint8Array, from: number, rowLayout: RowLayout, clock: number, enough: number): Trial {
  const trial = new RowTrial(bytes, from, rowLayout, clock);
  for (let rows = 0; ; rows++) {
    const reached = trial.at;
    if (rows === enough) return { outcome: 'enough', rows, reached };
    if (reached === bytes.length) return { outcome: 'whole', rows, reached };
    trial.row();
    if (trial.fault) return { outcome: trial.fault, rows, reached };
  }
}

/** Whether `bytes` begin with a real row that is over a limit, and not with damage that looks like one; and its length. */
export function tryLargeRow(
  bytes: Uint8Array,
  rowLayout: RowLayout,
  clock: number,
): { fault: 'cut' | 'bad' | null; length: number } {
  const trial = new RowTrial(bytes, 0, rowLayout, clock);
  trial.anySize = true;
  trial.row();
  const { fault, at: length } = trial;
  // Damage can pass for a long text, but hardly for one that ends just where a row begins.
  if (!fault) trial.row();
  return { fault: fault ?? (trial.fault === 'bad' ? 'bad' : null), length };
}

/** A wrong layout usually fails within a few rows. This many also cover several more samples. */
const ROWS_THAT_PROVE_A_LAYOUT = 2000;

/** `bytes` start at the file's first sample. Null if it takes more of them to be sure; never null at the file's end. */
export function chooseSampleLayout(bytes: Uint8Array, version: number, clock: number, atEnd: boolean): number | null {
  const trials = SAMPLE_LAYOUTS[version].map((sampleLayout) => ({
    sampleLayout,
    ...tryRows(bytes, 0, { version, sampleLayout }, clock, ROWS_THAT_PROVE_A_LAYOUT),
  }));
  const possible = trials.filter(({ outcome }) => outcome !== 'bad');
  const undecided = possible.filter(({ outcome }) => outcome !== 'enough');
  // A wrong layout can misread a long string's length, and then be waiting for bytes long after another is proven.
  if (!atEnd && undecided.length === possible.length && possible.length > 0) {
    const furthest = Math.max(...trials.map(({ rows }) => rows));
    if (possible.length > 1 || possible[0].rows < furthest) return null;
  }
  const clean = ({ outcome }: Trial) => Number(outcome === 'enough' || outcome === 'whole');
  const failed = ({ outcome }: Trial) => Number(outcome === 'bad');
  trials.sort((a, b) => clean(b) - clean(a) || (clean(a) ? 0 : b.rows - a.rows || failed(a) - failed(b)));
  return trials[0].sampleLayout;
}

/** Random bytes can look like a few valid rows, but not like this many. */
const ROWS_THAT_PROVE_A_RESUMPTION = 24;
const ROWS_BEFORE_THE_END = 8;

const ZEROS = Buffer.alloc(4096);

/** A crash can leave gigabytes of zeros, so they are compared a page at a time. */
export function leadingZeros(bytes: Uint8Array): number {
  let at = 0;
  while (ZEROS.equals(bytes.subarray(at, at + ZEROS.length))) at += ZEROS.length;
  while (bytes[at] === 0) at++;
  return at;
}

/** Where good rows begin. If `found` is false, nothing before `at` can be such a place, but more bytes may show one. */
export function findRows(bytes: Uint8Array, rowLayout: RowLayout, clock: number, atEnd: boolean) {
  for (let at = Math.max(0, leadingZeros(bytes) - 2); at < bytes.length; at++) {
    // No row has such a tag, or starts with three zeros.
    if (bytes[at] > 8 || (at + 2 < bytes.length && (bytes[at] | bytes[at + 1] | bytes[at + 2]) === 0)) continue;
    const { outcome, rows } = tryRows(bytes, at, rowLayout, clock, ROWS_THAT_PROVE_A_RESUMPTION);
    if (outcome === 'bad') continue;
    if (outcome === 'enough' || (atEnd && rows >= ROWS_BEFORE_THE_END)) return { at, found: true };
    if (!atEnd) return { at, found: false };
  }
  return { at: bytes.length, found: false };
}
