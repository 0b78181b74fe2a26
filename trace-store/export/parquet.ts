import type { RowGroup } from 'hyparquet';
import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { version } from '../../package.json';
import type { Store } from '../store/store.ts';
import { encodeNumbers, encodeTexts, PHYSICAL_TYPES, writeColumn } from './parquet-columns.ts';
import { Dictionary } from './parquet-dictionary.ts';
import type { ExportSource } from './source.ts';
import { type ExportColumn, rowBatches, SCHEMA_VERSION, tableColumns } from './span-table.ts';

/** A row group is made in memory, and in one go. */
const GROUP_ROWS = 32_768;

const schemaOf = (columns: ExportColumn[]): SchemaElement[] => [
  { name: 'spans', num_children: columns.length },
  ...columns.map(
    ({ name, type, optional }): SchemaElement => ({
      name,
      type: PHYSICAL_TYPES[type],
      converted_type: type === 'text' ? 'UTF8' : undefined,
      repetition_type: optional ? 'OPTIONAL' : 'REQUIRED',
    }),
  ),
];

/** Writes one row group. It takes fewer rows than `offered` if their texts would use too much memory. */
function writeGroup(out: ByteWriter, kernel: Store['kernel'], columns: ExportColumn[], offered: Int32Array): RowGroup {
  let positions = offered;
  const dictionaries = new Map<ExportColumn, Dictionary>();
  // The arguments come first, since they are the likeliest to end the group early.
  for (const column of [...columns].reverse()) {
    if (column.type !== 'text') continue;
    const dictionary = new Dictionary(kernel, column, positions);
    if (dictionary.rows < positions.length) dictionaries.clear();
    positions = positions.subarray(0, dictionary.rows);
    dictionaries.set(column, dictionary);
  }
  const start = out.offset;
  const room = new Float64Array(positions.length);
  const chunks = columns.map((column) => {
    const encoded =
      column.type === 'text'
        ? encodeTexts(column, positions, dictionaries.get(column) ?? new Dictionary(kernel, column, positions))
        : encodeNumbers(column, positions, room);
    return writeColumn(out, kernel, encoded);
  });
  return {
    columns: chunks,
    num_rows: BigInt(positions.length),
    total_byte_size: chunks.reduce((sum, { meta_data }) => sum + (meta_data?.total_uncompressed_size ?? 0n), 0n),
    total_compressed_size: BigInt(out.offset - start),
  };
}

export function* parquet(source: ExportSource): Generator<Uint8Array> {
  const columns = tableColumns(source);
  const out = new ByteWriter();
  const writer = new ParquetWriter({
    writer: out,
    schema: schemaOf(columns),
    createdBy: `spanscope version ${version}`,
    kvMetadata: [
      { key: 'spanscope.schema_version', value: String(SCHEMA_VERSION) },
      { key: 'spanscope.trace_format', value: source.snapshot.store.traits.format },
    ],
  });
  const takeBytes = () => {
    const bytes = out.getBytes().slice();
    // Its `offset` goes on counting from the start of the file.
    out.index = 0;
    return bytes;
  };

  for (const batch of rowBatches(source, GROUP_ROWS)) {
    for (let done = 0; done < batch.length; ) {
      const group = writeGroup(out, source.snapshot.store.kernel, columns, batch.subarray(done));
      writer.row_groups.push(group);
      writer.num_rows += group.num_rows;
      done += Number(group.num_rows);
      yield takeBytes();
    }
  }
  writer.finish();
  yield takeBytes();
}
