// CSV as RFC 4180 has it, in UTF-8.
import { FORMULA_START } from '../protocol/export.ts';
import type { ExportSource } from './source.ts';
import { rowPositions, type TableColumn, tableColumns } from './span-table.ts';

export const textCell = (text: string): string =>
  `"${FORMULA_START.test(text) ? "'" : ''}${text.includes('"') ? text.replaceAll('"', '""') : text}"`;

function cellsOf(column: TableColumn): (position: number) => string {
  if (column.type !== 'text') return (position) => `${column.read(position) ?? ''}`;
  // Neighbouring rows mostly agree in their trace, package and module.
  let last: string | null = null;
  let cell = '';
  return (position) => {
    const text = column.read(position);
    if (text !== last) cell = text === null ? '' : textCell(text);
    last = text;
    return cell;
  };
}

export function* csv(source: ExportSource): Generator<string> {
  const columns = tableColumns(source);
  yield `${columns.map(({ name }) => name).join(',')}\r\n`;
  const cells = columns.map(cellsOf);
  for (const position of rowPositions(source)) yield `${cells.map((cell) => cell(position)).join(',')}\r\n`;
}
