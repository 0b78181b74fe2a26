import { FORMULA_START } from '../../../trace-store/protocol/index.ts';

const SIGNED_NUMBER = /^[+-][\d,.]+%?$/;

function cellOf(text: string): string {
  const line = text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
  // A spreadsheet takes the quotes off a cell that begins with one, and would compute what they held.
  const isActive = line.startsWith('"') || (FORMULA_START.test(line) && !SIGNED_NUMBER.test(line));
  return isActive ? `'${line}` : line;
}

/** Rows as a spreadsheet pastes them: each text stays in its cell, and stays text. */
export const tabSeparated = (rows: string[][]): string => rows.map((row) => row.map(cellOf).join('\t')).join('\n');
