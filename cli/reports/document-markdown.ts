// A report as GitHub's Markdown. A backslash does not stop `@scope/name` from notifying a team, or an address from
// becoming a link, so every word that could be more than text goes into a code span.
import { printable } from '../terminal.ts';
import { CHAIN_ARROW, type ReportBlock, type TableBlock } from './document.ts';

/** Markup, a mention, an emoji's name, a reference, or the dots and slashes of a file or an address. */
const MORE_THAN_TEXT = /[\\`*_[\]>&|~@#$/]|<(?!\d)|[.:]\p{L}|:[\d+-]+:|^GH-\d/iu;
const PRODUCT = /^(Next|Node)\.js(['\u2019]s)?$/;
/** What would open a list or a rule at the start of a line. */
const BLOCK_MARK = /^(\d+(?=[.)](?: |$))|(?=[-+=]+(?: |$)))/;

function code(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const [fence, padding] = ['`'.repeat(longest + 1), longest > 0 ? ' ' : ''];
  return fence + padding + text + padding + fence;
}

function word(text: string): string {
  let end = text.length;
  while (end > 0 && '.,;:'.includes(text[end - 1])) end--;
  const name = text.slice(0, end);
  return MORE_THAN_TEXT.test(text) && !PRODUCT.test(name) ? code(name) + text.slice(end) : text;
}

const inline = (text: string): string => printable(text).trim().replace(/\S+/g, word);
const line = (text: string): string => inline(text).replace(BLOCK_MARK, '$1\\');

function table({ rows: [headings, ...rows], wordColumns }: TableBlock): string {
  // Markdown parsers disagree about `\|` in a table, so that sequence is rewritten first.
  const cell = (text: string) => inline(text.replaceAll('\\|', '\\\\u007c')).replaceAll('|', '\\|');
  const alignments = headings.map((_, column) => (wordColumns.includes(column) ? ':--' : '--:'));
  return [headings.map(cell), alignments, ...rows.map((row) => row.map(cell))]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

function markdownOf(block: ReportBlock): string {
  switch (block.kind) {
    case 'title':
      return `### ${inline(block.text)}`;
    case 'heading':
      return `#### ${inline(block.text)}`;
    case 'paragraph':
      return line(block.text);
    case 'numbered':
      return block.items
        .map(({ lead, chain, lines }, index) => {
          const marker = `${index + 1}. `;
          const files = chain.map((file) => code(printable(file))).join(CHAIN_ARROW);
          const parts = [`**${inline(lead)}**`, files, ...lines.map(line)].filter(Boolean);
          return marker + parts.join(`\n\n${' '.repeat(marker.length)}`);
        })
        .join('\n\n');
    case 'bullets':
      return block.items.map((item) => `- ${line(item)}`).join('\n');
    case 'table':
      return table(block);
  }
}

/** Ends with an empty line, so that another report can be appended to the same summary. */
export const asMarkdown = (blocks: ReportBlock[]): string => blocks.map((block) => `${markdownOf(block)}\n\n`).join('');
