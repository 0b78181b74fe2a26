import stringWidth from 'fast-string-width';
import { printable } from './terminal.ts';

/** Columns are right-aligned, except those in `leftAligned`. A Chinese character or an emoji counts as two places. */
export function alignedTable(rows: string[][], leftAligned: number[]): string {
  const cells = rows.map((row) => row.map(printable).map((text) => ({ text, width: stringWidth(text) })));
  const columnWidths = (cells[0] ?? []).map((_, column) =>
    cells.reduce((most, row) => Math.max(most, row[column].width), 0),
  );
  const padded = ({ text, width }: { text: string; width: number }, column: number) => {
    const padding = ' '.repeat(columnWidths[column] - width);
    return leftAligned.includes(column) ? text + padding : padding + text;
  };
  return cells.map((row) => `${row.map(padded).join('  ').trimEnd()}\n`).join('');
}
