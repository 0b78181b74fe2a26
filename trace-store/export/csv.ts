// CSV as RFC 4180 has it, in UTF-8.
import { FORMULA_START } from '../base/spreadsheet.ts';
import type { Position } from '../store/indexes.ts';
import { type ExportSource, recent } from './source.ts';
import { type ExportColumn, NO_TEXT, rowBatches, tableColumns } from './span-table.ts';

export const textCell = (text: string): string =>
  `"${FORMULA_START.test(text) ? "'" : ''}${text.includes('"') ? text.replaceAll('"', '""') : text}"`;

const BATCH_ROWS = 1024;

/** Given a batch of spans, returns a function that formats this column's cell in any row of the batch. */
function cellsOf(column: ExportColumn): (positions: Int32Array) => (row: number) => string {
  if (column.type !== 'text') {
    const values = new Float64Array(BATCH_ROWS);
    return (positions) => {
      column.fill(positions, values);
      return (row) => (Number.isNaN(values[row]) ? '' : `${values[row]}`);
    };
  }
  const cellOf = recent((key: number, position: Position) =>
    key === NO_TEXT ? '' : textCell(column.textAt(position)),
  );
  return (positions) => (row) => cellOf(column.keyAt(positions[row]), positions[row]);
}

export function* csv(source: ExportSource): Generator<string> {
  const columns = tableColumns(source);
  yield `${columns.map(({ name }) => name).join(',')}\r\n`;
  const batchCells = columns.map(cellsOf);
  for (const positions of rowBatches(source, BATCH_ROWS)) {
    const cells = batchCells.map((cellsAt) => cellsAt(positions));
    for (let row = 0; row < positions.length; row++) yield `${cells.map((cell) => cell(row)).join(',')}\r\n`;
  }
}
