// A report for a terminal or a log.
import { Help } from 'commander';
import stringWidth from 'fast-string-width';
import { alignedTable } from '../table.ts';
import { printable } from '../terminal.ts';
import { CHAIN_ARROW, type ReportBlock } from './document.ts';

const WIDEST_LINE = 110;

/** Commander's wrapping is loaded anyway. wrap-ansi starts slowly, and rewrites the accents in a file's name. */
const wrapper = Object.assign(new Help(), { displayWidth: stringWidth, minWidthToWrap: 0 });

/** Breaks only between words, so that a path can still be copied or clicked. */
function wrapped(text: string, width: number, marker = ''): string {
  const lines = wrapper.boxWrap(printable(text), width - marker.length);
  return `${marker}${lines.replaceAll('\n', `\n${' '.repeat(marker.length)}`)}\n`;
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
