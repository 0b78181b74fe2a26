// CSV as RFC 4180 has it, in UTF-8.
import { FORMULA_START } from '../protocol/export.ts';
import type { Position } from '../store/indexes.ts';
import { type ExportSource, recent } from './source.ts';
import { type ExportColumn, NO_TEXT, rowPositions, tableColumns } from './span-table.ts';

export const textCell = (text: string): string =>
  `"${FORMULA_START.test(text) ? "'" : ''}${text.includes('"') ? text.replaceAll('"', '""') : text}"`;

function cellsOf(column: ExportColumn): (position: Position) => string {
  if (column.type !== 'text') {
    return (position) => {
      const value = column.valueAt(position);
      return Number.isNaN(value) ? '' : `${value}`;
    };
  }
  const cellOf = recent((key: number, position: Position) =>
    key === NO_TEXT ? '' : textCell(column.textAt(position)),
  );
  return (position) => cellOf(column.keyAt(position), position);
}

export function* csv(source: ExportSource): Generator<string> {
  const columns = tableColumns(source);
  yield `${columns.map(({ name }) => name).join(',')}\r\n`;
  const cells = columns.map(cellsOf);
  for (const position of rowPositions(source)) yield `${cells.map((cell) => cell(position)).join(',')}\r\n`;
}
