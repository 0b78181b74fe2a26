// A report, before it is written for a terminal, as Markdown or as HTML. Any string in it may come from a trace, and
// each writer keeps it text.

export interface ListItem {
  /** Stands out from the rest. */
  lead: string;
  /** Files, of which each imports the next. */
  chain: string[];
  lines: string[];
}

export interface TableBlock {
  kind: 'table';
  /** The first has the headings. */
  rows: string[][];
  /** The columns of words. The others hold figures, and are right-aligned. */
  wordColumns: number[];
}

export type ReportBlock =
  | { kind: 'title' | 'heading' | 'paragraph'; text: string }
  | { kind: 'numbered'; items: ListItem[] }
  | { kind: 'bullets'; items: string[] }
  | TableBlock;

export const CHAIN_ARROW = ' → ';

/** The blocks under their heading, or nothing if there are no `rows` to tell of. */
export const titled = (text: string, rows: unknown[], ...blocks: ReportBlock[]): ReportBlock[] =>
  rows.length > 0 ? [{ kind: 'heading', text }, ...blocks] : [];
