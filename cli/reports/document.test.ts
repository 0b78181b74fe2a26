import { expect, test } from 'vitest';
import { asHtml } from './document-html.ts';
import { asMarkdown } from './document-markdown.ts';
import { asText } from './document-text.ts';

const everywhere = (text) => [
  { kind: 'title', text },
  { kind: 'heading', text },
  { kind: 'paragraph', text },
  { kind: 'numbered', items: [{ lead: text, chain: [text, text], lines: [text] }] },
  { kind: 'bullets', items: [text] },
  { kind: 'table', rows: [[text], [text]], wordColumns: [0] },
];

test('a terminal gets lines of its width, broken between words, and a pipe gets whole ones', () => {
  const item = { lead: 'one two three four', chain: ['a/very/long/path.js', 'b'], lines: ['five'] };
  const blocks = [{ kind: 'numbered', items: [item] }];
  expect(asText(blocks, { columns: 16 })).toBe('1. one two three\n   four\n   a/very/long/path.js\n   → b\n   five\n');
  expect(asText(blocks, {})).toBe('1. one two three four\n   a/very/long/path.js → b\n   five\n');
});

// By Unicode's East Asian Width, each of 日本語 and 🚀 fills two places, and a combining accent none.
test('wide characters and accents keep a table aligned', () => {
  const rows = ['日本語', '🚀', 'e\u0301', 'abcd'].map((name) => [name, name, '|']);
  expect(asText([{ kind: 'table', rows, wordColumns: [0] }], {}).split('\n')).toEqual([
    '日本語  日本語  |',
    '🚀          🚀  |',
    'e\u0301            e\u0301  |',
    'abcd      abcd  |',
    '',
  ]);
});

test('a wrapped path keeps its exact characters, so that it can be copied', () => {
  expect(asText([{ kind: 'paragraph', text: 'Edit cafe\u0301.js' }], { columns: 8 })).toBe('Edit\ncafe\u0301.js\n');
});

test('wide characters do not make a line too long', () => {
  const blocks = [{ kind: 'bullets', items: ['日本語 日本語 日本語'] }];
  expect(asText(blocks, { columns: 16 })).toBe('- 日本語 日本語\n  日本語\n');
});

test.each([
  ['Next.js took 1.5 s (62%), in all: 6,000.', 'Next.js took 1.5 s (62%), in all: 6,000.'],
  ['Edit app/[id]/page.js: drop @scope/icons.', 'Edit `app/[id]/page.js`: drop `@scope/icons`.'],
  ['see www.example.com or #12 :tada: :100:', 'see `www.example.com` or `#12` `:tada`: `:100`:'],
  ['<img src=x> *a* &amp;', '`<img` `src=x>` `*a*` `&amp`;'],
  ['`a`` b', '``` `a`` ``` b'],
  ['- a', '\\- a'],
  ['    1. a', '1\\. a'],
  ['---', '\\---'],
  ['a\n\n# b', '`a\\u000a\\u000a#` b'],
])('in Markdown, %j stays text', (text, written) => {
  expect(asMarkdown([{ kind: 'paragraph', text }])).toBe(`${written}\n\n`);
});

test('a bar does not end a cell', () => {
  const markdown = asMarkdown([{ kind: 'table', rows: [['a|b'], ['c\\|d']], wordColumns: [] }]);
  expect(markdown).toBe('| `a\\|b` |\n| --: |\n| `c\\\\u007cd` |\n\n');
});

test('no writer passes on a control character, and HTML no tag', () => {
  const blocks = everywhere('\u001b[2J\u202e<script>"');
  for (const written of [asText(blocks, {}), asMarkdown(blocks), asHtml(blocks)]) {
    expect(written.match(/\\u001b\[2J\\u202e/g)).toHaveLength(10);
  }
  expect(asHtml(blocks).match(/&#60;script&#62;&#34;/g)).toHaveLength(10);
});
