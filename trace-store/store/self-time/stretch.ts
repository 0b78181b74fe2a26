// A stretch of time with its rows: one for each span that was active in it. The rows are kept field by field, in one
// run of bytes that may be on disk:
//
//   [ spans | ticks | bytes | count | freed | endPlusOne | corrected ]
//
// A field takes 4 bytes a row, 8 if one of its values needs a double, and none if all are 0. Each begins at a multiple of 8.
import type { Cold, ColdStorage } from '../memory/cold-storage.ts';
import type { Tile } from './subdivide.ts';

/** In the order of the kernel's row. */
export const ROW_LAYOUT = ['spans', 'ticks', 'bytes', 'count', 'freed', 'endPlusOne', 'corrected'] as const;
export type RowField = Exclude<(typeof ROW_LAYOUT)[number], 'spans'>;

export const fieldBytes = (rowCount: number, width: number): number => (rowCount * width + 7) & ~7;

/** Enough of a stretch's serial periods to join them to its neighbours', and to tell whether the others matter. */
export interface SerialSummary {
  /** The ticks at which the first begins and ends, and then the last if that is another. */
  outer: number[];
  /** The length of the longest between those two. */
  longestInner: number;
  /** Whether no two spans ran at once before the first, and after the last. */
  beginsAlone: boolean;
  endsAlone: boolean;
}

/** What a sweep makes. It is plain data, so that another thread can send it. */
export interface SweptRows {
  /** The tick from which `endPlusOne` counts. */
  origin: number;
  rowCount: number;
  /** The bytes a row of each field. */
  widths: number[];
  data: Cold;
  /** Spans that had not started: their time counts only once they have. */
  unstarted: Uint32Array;
  serial: SerialSummary;
}

type Field = Uint32Array | Float64Array | null;

/** A field is null where every row has 0. Its array is good until the same field of another stretch is read. */
export class RowColumns implements Record<RowField, Field> {
  constructor(
    private readonly rows: SweptRows,
    private readonly cold: ColdStorage,
  ) {}

  read(name: (typeof ROW_LAYOUT)[number]): Field {
    const { rowCount, widths, data } = this.rows;
    let [field, offset] = [0, 0];
    for (; ROW_LAYOUT[field] !== name; field++) offset += fieldBytes(rowCount, widths[field]);
    if (widths[field] === 0) return null;
    const { buffer, byteOffset } = this.cold.view(data, offset, rowCount * widths[field], name);
    return widths[field] === 4
      ? new Uint32Array(buffer, byteOffset, rowCount)
      : new Float64Array(buffer, byteOffset, rowCount);
  }

  get ticks(): Field {
    return this.read('ticks');
  }
  get bytes(): Field {
    return this.read('bytes');
  }
  get count(): Field {
    return this.read('count');
  }
  get freed(): Field {
    return this.read('freed');
  }
  get endPlusOne(): Field {
    return this.read('endPlusOne');
  }
  get corrected(): Field {
    return this.read('corrected');
  }
}

const NO_SPANS = new Uint32Array(0);

export class Stretch implements Tile {
  readonly from: number;
  readonly to: number;
  readonly blocks: Int32Array;
  readonly origin: number;
  readonly rowCount: number;
  readonly unstarted: Uint32Array;
  readonly serial: SerialSummary;
  readonly columns: RowColumns;

  constructor({ from, to, blocks }: Tile, rows: SweptRows, cold: ColdStorage) {
    this.from = from;
    this.to = to;
    this.blocks = blocks;
    this.origin = rows.origin;
    this.rowCount = rows.rowCount;
    this.unstarted = rows.unstarted;
    this.serial = rows.serial;
    this.columns = new RowColumns(rows, cold);
  }

  /** Each row's span. Good until those of another stretch are read. */
  get spans(): Uint32Array {
    return (this.columns.read('spans') as Uint32Array | null) ?? NO_SPANS;
  }
}
