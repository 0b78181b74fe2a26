// A report, before it is written for a terminal, as Markdown or as HTML. Any string in it may come from a trace, and
// each writer keeps it text.
import { alignedTable, printable } from '../terminal.ts';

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

const WIDEST_LINE = 110;

/** Breaks only between words, so that a path can still be copied or clicked. */
function wrapped(text: string, width: number, marker = ''): string {
  const lines = [marker];
  for (const word of printable(text).split(' ')) {
    const line = lines[lines.length - 1];
    const isBlank = line.length === marker.length;
    if (isBlank || line.length + 1 + word.length <= width) lines[lines.length - 1] += isBlank ? word : ` ${word}`;
    else lines.push(' '.repeat(marker.length) + word);
  }
  return `${lines.join('\n')}\n`;
}

function textOf(block: ReportBlock, width: number): string {
  switch (block.kind) {
    case 'numbered':
      return block.items
        .map(({ lead, chain, lines }, index) => {
          const marker = `${index + 1}. `;
          const rest = [chain.join(CHAIN_ARROW), ...lines].filter(Boolean);
          return (
            wrapped(lead, width, marker) + rest.map((line) => wrapped(line, width, ' '.repeat(marker.length))).join('')
          );
        })
        .join('\n');
    case 'bullets':
      return block.items.map((item) => wrapped(item, width, '- ')).join('');
    case 'table':
      return alignedTable(block.rows, block.wordColumns);
    default:
      return wrapped(block.text, width);
  }
}

/** Lines are broken only for a terminal: in a log or a pipe, a sentence stays on one line. */
export function asText(blocks: ReportBlock[], { columns }: { columns?: number }): string {
  const width = columns ? Math.min(columns, WIDEST_LINE) : Number.POSITIVE_INFINITY;
  const gapAfter = ({ kind }: ReportBlock, next?: ReportBlock) =>
    !next || kind === 'heading' || (kind === 'title' && next.kind === 'paragraph') ? '' : '\n';
  return blocks.map((block, index) => textOf(block, width) + gapAfter(block, blocks[index + 1])).join('');
}
