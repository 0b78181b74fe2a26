// A report as HTML.
import { printable } from '../terminal.ts';
import { CHAIN_ARROW, type ReportBlock, type TableBlock } from './document.ts';

/** Safe between tags, and inside an attribute's double quotes. */
export const escaped = (text: string): string =>
  printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const element = (tag: string, text: string): string => `<${tag}>${escaped(text)}</${tag}>`;

function table({ rows: [headings, ...rows], wordColumns }: TableBlock): string {
  const row = (tag: string, cells: string[]) =>
    `<tr>${cells
      .map((cell, column) => `<${tag}${wordColumns.includes(column) ? ' class="words"' : ''}>${escaped(cell)}</${tag}>`)
      .join('')}</tr>`;
  return `<table><thead>${row('th', headings)}</thead><tbody>${rows.map((cells) => row('td', cells)).join('')}</tbody></table>`;
}

function htmlOf(block: ReportBlock): string {
  switch (block.kind) {
    case 'title':
      return element('h1', block.text);
    case 'heading':
      return element('h2', block.text);
    case 'paragraph':
      return element('p', block.text);
    case 'numbered': {
      const items = block.items.map(({ lead, chain, lines }) => {
        const files = chain.map((file) => element('code', file)).join(CHAIN_ARROW);
        const parts = [element('strong', lead), files, ...lines.map(escaped)].filter(Boolean);
        return `<li>${parts.map((part) => `<p>${part}</p>`).join('')}</li>`;
      });
      return `<ol>${items.join('')}</ol>`;
    }
    case 'bullets':
      return `<ul>${block.items.map((item) => element('li', item)).join('')}</ul>`;
    case 'table':
      return table(block);
  }
}

export const asHtml = (blocks: ReportBlock[]): string => blocks.map(htmlOf).join('\n');
