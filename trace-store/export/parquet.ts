import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { version } from '../../package.json';
import type { ExportSource } from './source.ts';
import { rowPositions, SCHEMA_VERSION, type TableColumn, tableColumns } from './span-table.ts';

/** A row group is made in memory, and in one go. */
const GROUP_ROWS = 32_768;
const GROUP_CHARACTERS = 16e6;

/** Only these lie in runs, so that their least and greatest values let a reader skip row groups. */
const RANGED = ['trace_id', 'span_id', 'start_us', 'end_us'];

const TYPES = {
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  integer: { type: 'INT64' },
  real: { type: 'DOUBLE' },
} as const;

const schemaOf = (columns: TableColumn[]): SchemaElement[] => [
  { name: 'spans', num_children: columns.length },
  ...columns.map(
    ({ name, type, optional }): SchemaElement => ({
      name,
      ...TYPES[type],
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

  const emptyGroup = () =>
    columns.map(({ name }) => ({ name, data: [] as unknown[], statistics: RANGED.includes(name) }));
  let columnData = emptyGroup();
  let characters = 0;
  for (const position of rowPositions(source)) {
    for (let at = 0; at < columns.length; at++) {
      const value = columns[at].read(position);
      if (typeof value === 'string') characters += value.length;
      columnData[at].data.push(value !== null && columns[at].type === 'integer' ? BigInt(value) : value);
    }
    if (columnData[0].data.length < GROUP_ROWS && characters < GROUP_CHARACTERS) continue;
    writer.write({ columnData, rowGroupSize: GROUP_ROWS });
    yield takeBytes();
    columnData = emptyGroup();
    characters = 0;
  }
  writer.write({ columnData, rowGroupSize: GROUP_ROWS });
  writer.finish();
  yield takeBytes();
}
