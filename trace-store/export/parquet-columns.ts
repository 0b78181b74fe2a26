// Encodes one column of a Parquet row group straight from the store's numbers. hyparquet-writer's `write` needs an
// object for every value, and makes an export about 2.5 times as slow. The library only writes headers and the footer.
import type { ColumnChunk, Encoding, PageHeader, Statistics } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { bytesOf } from '../store/memory/cold-storage.ts';
import type { Store } from '../store/store.ts';
import type { Dictionary } from './parquet-dictionary.ts';
import { Snappy } from './snappy.ts';
import { type ExportColumn, NO_TEXT, type NumberColumn, type TextColumn } from './span-table.ts';

export const PHYSICAL_TYPES = { text: 'BYTE_ARRAY', integer: 'INT64', real: 'DOUBLE' } as const;

/** Rows are roughly sorted by these columns, so only their minimum and maximum help a reader to skip row groups. */
const RANGED = ['trace_id', 'span_id', 'start_us', 'end_us'];

const withLength = (bytes: Uint8Array): Buffer =>
  Buffer.concat([new Uint8Array(Uint32Array.of(bytes.length).buffer), bytes]);

function runLengthEncoded(values: Uint8Array | Int32Array, bits: number): Uint8Array {
  const out = new ByteWriter();
  writeRleBitPackedHybrid(out, values, bits);
  return out.getBytes();
}

/** Returns the page's size without compression. */
function writePage(out: ByteWriter, header: Omit<PageHeader, `${string}_page_size`>, page: Snappy): number {
  const pieces = page.finish();
  const compressed_page_size = pieces.reduce((sum, { length }) => sum + length, 0);
  const start = out.offset;
  writePageHeader(out, { ...header, uncompressed_page_size: page.length, compressed_page_size });
  const headerBytes = out.offset - start;
  for (const piece of pieces) out.appendBytes(piece);
  return headerBytes + page.length;
}

export interface EncodedColumn {
  column: ExportColumn;
  /** By row: 0 for null, else 1. */
  present: Uint8Array;
  /** The encoded values, without the nulls. */
  values: Uint8Array;
  dictionary?: Dictionary;
  range?: Statistics;
}

export function writeColumn(out: ByteWriter, kernel: Store['kernel'], encoded: EncodedColumn): ColumnChunk {
  const { column, present, values, dictionary, range } = encoded;
  const start = out.offset;
  let size = 0;
  if (dictionary) {
    const dictionary_page_header = { num_values: dictionary.size, encoding: 'PLAIN' } as const;
    size += writePage(out, { type: 'DICTIONARY_PAGE', dictionary_page_header }, dictionary.page);
  }
  const dataStart = out.offset;
  const encoding: Encoding = dictionary ? 'RLE_DICTIONARY' : 'PLAIN';
  const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
  const data = new Snappy(kernel);
  if (column.optional) data.add(withLength(runLengthEncoded(present, 1)));
  const data_page_header = { num_values: present.length, encoding, ...levels };
  size += writePage(out, { type: 'DATA_PAGE', data_page_header }, data.add(values));
  return {
    file_offset: BigInt(start),
    meta_data: {
      type: PHYSICAL_TYPES[column.type],
      encodings: dictionary ? ['PLAIN', 'RLE', encoding] : ['PLAIN', 'RLE'],
      path_in_schema: [column.name],
      codec: 'SNAPPY',
      num_values: BigInt(present.length),
      total_compressed_size: BigInt(out.offset - start),
      total_uncompressed_size: BigInt(size),
      data_page_offset: BigInt(dataStart),
      dictionary_page_offset: dictionary && BigInt(start),
      statistics: range && { ...range, null_count: 0n },
    },
  };
}

/** Leaves out the values that stand for null, in place. */
function withoutNulls<Values extends Float64Array | Int32Array>(values: Values, none: number) {
  const present = new Uint8Array(values.length).fill(1);
  if (!values.includes(none)) return { present, kept: values };
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value === none || Number.isNaN(value)) present[row] = 0;
    else values[count++] = value;
  }
  return { present, kept: values.subarray(0, count) as Values };
}

function rangeOf({ type }: NumberColumn, values: Float64Array): Statistics {
  let [least, most] = [values[0], values[0]];
  for (let at = 1; at < values.length; at++) {
    least = Math.min(least, values[at]);
    most = Math.max(most, values[at]);
  }
  // Parquet wants a least value of zero to be the negative one.
  if (type === 'real') return { min_value: least || -0, max_value: most };
  return { min_value: BigInt(least), max_value: BigInt(most) };
}

/** Each double becomes the two halves of a 64-bit integer, in place. None is negative. */
function makeIntegers(values: Float64Array): void {
  const halves = new Uint32Array(values.buffer);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    halves[2 * at] = value;
    halves[2 * at + 1] = value / 2 ** 32;
  }
}

/** The result points into `room`, which has one double for each row, and is valid until that is reused. */
export function encodeNumbers(column: NumberColumn, positions: Int32Array, room: Float64Array): EncodedColumn {
  column.fill(positions, room);
  const { present, kept } = withoutNulls(room.subarray(0, positions.length), Number.NaN);
  const range = RANGED.includes(column.name) ? rangeOf(column, kept) : undefined;
  if (column.type === 'integer') makeIntegers(kept);
  return { column, present, values: bytesOf(kept), range };
}

export function encodeTexts(column: TextColumn, positions: Int32Array, dictionary: Dictionary): EncodedColumn {
  const { present, kept } = withoutNulls(dictionary.entries.subarray(0, positions.length), NO_TEXT);
  if (kept.length === 0) return { column, present, values: new Uint8Array(0) };
  const bits = Math.max(1, 32 - Math.clz32(dictionary.size - 1));
  const values = Buffer.concat([Uint8Array.of(bits), runLengthEncoded(kept, bits)]);
  if (!RANGED.includes(column.name)) return { column, present, values, dictionary };
  // The only text column with a range is `trace_id`, which is the same in every row.
  const text = column.textAt(positions[0]);
  return { column, present, values, dictionary, range: { min_value: text, max_value: text } };
}
