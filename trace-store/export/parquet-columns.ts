// One column of one Parquet row group, from the store's numbers straight to bytes. The library would make an object of
// every value and hash every text, which was most of the time; it still frames the pages and writes the footer.
import type { ColumnChunk, Encoding, PageHeader, Statistics } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import type { Position } from '../store/indexes.ts';
import { snappy } from './snappy.ts';
import { type ExportColumn, NO_TEXT, type NumberColumn, type TextColumn } from './span-table.ts';

export const PHYSICAL_TYPES = { text: 'BYTE_ARRAY', integer: 'INT64', real: 'DOUBLE' } as const;

/** Only these lie in runs, so that their least and greatest values let a reader skip row groups. */
const RANGED = ['trace_id', 'span_id', 'start_us', 'end_us'];

const withLength = (bytes: Uint8Array): Buffer =>
  Buffer.concat([new Uint8Array(Uint32Array.of(bytes.length).buffer), bytes]);

function runLengthEncoded(values: Uint8Array | Int32Array, bits: number): Uint8Array {
  const out = new ByteWriter();
  writeRleBitPackedHybrid(out, values, bits);
  return out.getBytes();
}

/** Returns the page's size without compression. */
function writePage(out: ByteWriter, header: Omit<PageHeader, `${string}_page_size`>, bytes: Uint8Array): number {
  const compressed = snappy(bytes);
  const start = out.offset;
  writePageHeader(out, { ...header, uncompressed_page_size: bytes.length, compressed_page_size: compressed.length });
  const headerBytes = out.offset - start;
  out.appendBytes(compressed);
  return headerBytes + bytes.length;
}

/** Takes a row at a time, and is used for one row group. */
export abstract class ParquetColumn {
  protected rows = 0;
  /** The rows that are not null. */
  protected count = 0;
  protected readonly present: Uint8Array;

  constructor(
    private readonly column: ExportColumn,
    mostRows: number,
  ) {
    this.present = new Uint8Array(mostRows);
  }

  /** Returns how many characters of text it has had to keep for the row. */
  abstract add(position: Position): number;
  protected abstract encode(): { values: Uint8Array; dictionary?: { entries: number; bytes: Uint8Array } };
  protected abstract range(): Statistics;

  write(out: ByteWriter): ColumnChunk {
    const { name, type, optional } = this.column;
    const statistics = RANGED.includes(name) ? { ...this.range(), null_count: 0n } : undefined;
    const { values, dictionary } = this.encode();
    const start = out.offset;
    let size = 0;
    if (dictionary) {
      const dictionary_page_header = { num_values: dictionary.entries, encoding: 'PLAIN' } as const;
      size += writePage(out, { type: 'DICTIONARY_PAGE', dictionary_page_header }, dictionary.bytes);
    }
    const dataStart = out.offset;
    const encoding: Encoding = dictionary ? 'RLE_DICTIONARY' : 'PLAIN';
    const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
    const nulls = optional ? [withLength(runLengthEncoded(this.present.subarray(0, this.rows), 1))] : [];
    const data_page_header = { num_values: this.rows, encoding, ...levels };
    size += writePage(out, { type: 'DATA_PAGE', data_page_header }, Buffer.concat([...nulls, values]));
    return {
      file_offset: BigInt(start),
      meta_data: {
        type: PHYSICAL_TYPES[type],
        encodings: dictionary ? ['PLAIN', 'RLE', encoding] : ['PLAIN', 'RLE'],
        path_in_schema: [name],
        codec: 'SNAPPY',
        num_values: BigInt(this.rows),
        total_compressed_size: BigInt(out.offset - start),
        total_uncompressed_size: BigInt(size),
        data_page_offset: BigInt(dataStart),
        dictionary_page_offset: dictionary && BigInt(start),
        statistics,
      },
    };
  }
}

class Numbers extends ParquetColumn {
  private readonly values: Float64Array;

  constructor(
    private readonly numbers: NumberColumn,
    mostRows: number,
  ) {
    super(numbers, mostRows);
    this.values = new Float64Array(mostRows);
  }

  add(position: Position): number {
    const value = this.numbers.valueAt(position);
    if (!Number.isNaN(value)) {
      this.present[this.rows] = 1;
      this.values[this.count++] = value;
    }
    this.rows++;
    return 0;
  }

  protected range(): Statistics {
    const values = this.values.subarray(0, this.count);
    const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    // Parquet wants a least value of zero to be the negative one.
    if (this.numbers.type === 'real') return { min_value: least || -0, max_value: most };
    return { min_value: BigInt(least), max_value: BigInt(most) };
  }

  protected encode() {
    const { values, count } = this;
    if (this.numbers.type === 'integer') {
      // Each double becomes the two halves of a 64-bit integer, in place. None is negative.
      const halves = new Uint32Array(values.buffer);
      for (let at = 0; at < count; at++) {
        const value = values[at];
        halves[2 * at] = value;
        halves[2 * at + 1] = value / 2 ** 32;
      }
    }
    return { values: new Uint8Array(values.buffer, 0, 8 * count) };
  }
}

class Texts extends ParquetColumn {
  private readonly entries: Int32Array;
  private readonly entryOfKey = new Map<number, number>();
  private readonly texts: string[] = [];
  private characters = 0;
  private lastKey = NO_TEXT;

  constructor(
    private readonly source: TextColumn,
    mostRows: number,
  ) {
    super(source, mostRows);
    this.entries = new Int32Array(mostRows);
  }

  add(position: Position): number {
    const key = this.source.keyAt(position);
    const row = this.rows++;
    if (key === NO_TEXT) return 0;
    const before = this.characters;
    // Neighbouring rows mostly agree.
    let entry = key === this.lastKey ? this.entries[this.count - 1] : this.entryOfKey.get(key);
    this.lastKey = key;
    if (entry === undefined) {
      const text = this.source.textAt(position);
      entry = this.texts.push(text) - 1;
      this.entryOfKey.set(key, entry);
      this.characters += text.length;
    }
    this.present[row] = 1;
    this.entries[this.count++] = entry;
    return this.characters - before;
  }

  /** Asked only of the trace's id, which is one text. */
  protected range(): Statistics {
    return { min_value: this.texts[0], max_value: this.texts[0] };
  }

  protected encode() {
    const { texts, count } = this;
    if (count === 0) return { values: new Uint8Array(0) };
    const bytes = Buffer.allocUnsafe(3 * this.characters + 4 * texts.length);
    let length = 0;
    for (const text of texts) {
      const written = bytes.write(text, length + 4);
      length = bytes.writeUInt32LE(written, length) + written;
    }
    const bits = Math.max(1, 32 - Math.clz32(texts.length - 1));
    const values = Buffer.concat([Uint8Array.of(bits), runLengthEncoded(this.entries.subarray(0, count), bits)]);
    return { values, dictionary: { entries: texts.length, bytes: bytes.subarray(0, length) } };
  }
}

export const parquetColumn = (column: ExportColumn, mostRows: number): ParquetColumn =>
  column.type === 'text' ? new Texts(column, mostRows) : new Numbers(column, mostRows);
