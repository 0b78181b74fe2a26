import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { version } from '../../package.json';
import { PHYSICAL_TYPES, parquetColumn } from './parquet-columns.ts';
import type { ExportSource } from './source.ts';
import { type ExportColumn, rowPositions, SCHEMA_VERSION, tableColumns } from './span-table.ts';

/** A row group is made in memory, and in one go. */
const GROUP_ROWS = 32_768;
const GROUP_CHARACTERS = 16e6;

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

  const emptyGroup = () => ({ rows: 0, characters: 0, parts: columns.map((each) => parquetColumn(each, GROUP_ROWS)) });
  let group = emptyGroup();
  const writeGroup = () => {
    const start = out.offset;
    const chunks = group.parts.map((part) => part.write(out));
    writer.num_rows += BigInt(group.rows);
    writer.row_groups.push({
      columns: chunks,
      num_rows: BigInt(group.rows),
      total_byte_size: chunks.reduce((sum, { meta_data }) => sum + (meta_data?.total_uncompressed_size ?? 0n), 0n),
      total_compressed_size: BigInt(out.offset - start),
    });
  };

  for (const position of rowPositions(source)) {
    for (const part of group.parts) group.characters += part.add(position);
    if (++group.rows < GROUP_ROWS && group.characters < GROUP_CHARACTERS) continue;
    writeGroup();
    yield takeBytes();
    group = emptyGroup();
  }
  if (group.rows > 0) writeGroup();
  writer.finish();
  yield takeBytes();
}
