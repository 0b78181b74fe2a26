import { describe, expect, test } from 'vitest';
import { fixtureBytes } from '../../../fixtures/index.mjs';
import { NO_NODE, TREE_KINDS, wordsOf } from '../../protocol/index.ts';
import { sum } from '../../testing/brute-force.ts';
import { boxesOf, enter, exit, readBytes, readRows, searchFor, start, view } from '../../testing/traces.ts';
import { keepMatching } from './text-matcher.ts';

const FILES = ['app/layout.js', 'app/page.js', 'lib/layout.css', `${'a'.repeat(60)}!`];
/** The nth file is parsed from 100·n on, for 10·(n + 1). */
const queries = readRows(
  FILES.flatMap((name, nth) => [
    start(100 * nth, nth + 1, undefined, 'parse', { name, layer: nth === 1 ? 'Client' : 'server' }),
    enter(100 * nth, nth + 1),
    exit(100 * nth + 10 * (nth + 1), nth + 1),
  ]),
);
const listOf = (search) => queries.ask('matchList', { view: view({ search }), selected: NO_NODE, offset: 0, limit: 9 });
const filesFound = (search) => listOf(search).rows.map(({ title }) => title.replace('parse ', ''));
const counting = { measure: 'cpu', range: null };
const group = boxesOf(queries, view())[1].node;

test('words are parted by spaces and commas, except in quotes', () => {
  expect(wordsOf(' a b,c "d, e" "" f"g "h i')).toEqual(['a', 'b', 'c', 'd, e', 'f"g', 'h i']);
});

test.each([
  ['layout\\.(js|css)$', ['lib/layout.css', 'app/layout.js']],
  ['^PARSE app/', ['app/page.js', 'app/layout.js']],
  ['^client$', ['app/page.js']],
  ['^layer$', []],
])('the regular expression %s', (text, files) => {
  expect(filesFound(searchFor(text, { regex: true }))).toEqual(files);
});

test.each([
  ['(a+)+$', /takes too long/],
  ['parse (', /^Not a regular expression: unterminated group\.$/],
])('%s matches nothing, and says why', (text, fault) => {
  const search = searchFor(text, { regex: true });
  expect(queries.ask('search', { view: view({ search }) })).toMatchObject({
    spans: 0,
    fault: expect.stringMatching(fault),
  });
  expect(filesFound(searchFor('page', { regex: true }))).toEqual(['app/page.js']);
});

test('rows are kept by the same rules', () => {
  const kept = (text, regex = false) => keepMatching(FILES.slice(0, 3), (file) => file, { text, regex });
  expect([kept('JS app lay'), kept('^lib', true), kept('(', true), kept(' ').length]).toEqual([
    ['app/layout.js'],
    ['lib/layout.css'],
    [],
    3,
  ]);
});

test('a group lists its matches, and can be counted by them alone', () => {
  const inspect = (text, onlyMatches) =>
    queries.ask('inspect', { ...counting, node: group, search: { text }, onlyMatches });
  const heaviest = [{ value: 30 }, { value: 10 }];
  expect(inspect('layout', false)).toMatchObject({ count: 4, matching: 2, total: { cpu: 100 }, heaviest });
  expect(inspect('layout', true)).toMatchObject({
    count: 2,
    total: { cpu: 40 },
    self: { cpu: 40 },
    end: 230,
    heaviest,
  });
});

test.each([false, true])('a box that is left with one span has its name and its figures; indexed: %s', (indexed) => {
  if (indexed) queries.forest.wholeTree().indexMembers();
  const [page] = listOf(searchFor('page')).rows;
  const range = { from: 90, to: 150 };
  for (const tree of ['aggregated', 'bottom-up']) {
    expect(boxesOf(queries, view({ tree, range }))[1].title).toBe('parse app/page.js');
    expect(boxesOf(queries, view({ tree, search: searchFor('page', { hide: true }) }))[1].title).toBe(
      'parse app/page.js',
    );
    const { node } = boxesOf(queries, view({ tree }))[1];
    for (const narrowing of [{ range }, { search: { text: 'page' }, onlyMatches: true }]) {
      const inspect = (id) => queries.ask('inspect', { ...counting, ...narrowing, node: id });
      expect(inspect(node)).toEqual(inspect(page.node));
    }
  }
});

test('past the first few hundred, matches still come heaviest first', () => {
  const lengths = Array.from({ length: 500 }, (_, nth) => 1 + ((nth * 37) % 250));
  const many = readRows(
    lengths.flatMap((length, nth) => [
      start(nth * 300, nth + 1, undefined, 'work'),
      enter(nth * 300, nth + 1),
      exit(nth * 300 + length, nth + 1),
    ]),
  );
  const page = (offset) =>
    many.ask('matchList', { view: view({ search: searchFor('work') }), selected: NO_NODE, offset, limit: 100 }).rows;
  const rows = [0, 100, 200, 300, 400].flatMap(page);
  expect(rows.map(({ value }) => value)).toEqual(lengths.sort((a, b) => b - a));
  expect(new Set(rows.map(({ node }) => node)).size).toBe(500);
});

test('a match by name comes before a heavier one by argument', () => {
  const names = ['[project]/entry.js?page=/ { MODULE_0 => "app/layout.js" }', '[project]/app/layout.js [app-rsc]'];
  const two = readRows(
    names.flatMap((name, nth) => [
      start(nth * 100, nth + 1, undefined, 'module', { name }),
      enter(nth * 100, nth + 1),
      exit(nth * 10 + 100, nth + 1),
    ]),
  );
  for (const regex of [false, true]) {
    const ask = (selected) =>
      two.ask('matchList', { view: view({ search: searchFor('layout', { regex }) }), selected, offset: 0, limit: 9 });
    const { rows } = ask(NO_NODE);
    expect(ask(rows[1].node)).toMatchObject({
      rows: [{ value: 10 }, { value: 100 }],
      indirectCount: 1,
      selectedIndex: 1,
      firstValue: 10,
    });
  }
});

test('a few matches among many spans are all found', () => {
  const rare = [0, 1, 377, 999];
  const many = readRows(
    Array.from({ length: 1000 }, (_, nth) =>
      start(nth, nth + 1, undefined, rare.includes(nth) ? `rare ${nth}` : 'common'),
    ),
  );
  const { rows } = many.ask('matchList', {
    view: view({ search: searchFor('rare') }),
    selected: NO_NODE,
    offset: 0,
    limit: 9,
  });
  expect(rows.map(({ title }) => title)).toEqual(rare.map((nth) => `rare ${nth}`));
});

test.each(['./app/page.js', '../app/page.js', '@/app/page.js', 'app\\page.js', '.\\app\\page.js'])(
  '%s finds the file',
  (text) => {
    expect(filesFound(searchFor(text))).toEqual(['app/page.js']);
    expect(keepMatching([...FILES, 'app\\page.js'], (file) => file, { text })).toEqual(['app/page.js', 'app\\page.js']);
  },
);

test('matches outside the focus and the range are counted', () => {
  const search = searchFor('.js');
  const focus = listOf(searchFor('layout.css')).rows[0].node;
  const narrowed = view({ search, focus, range: { from: 90, to: 400 } });
  expect(queries.ask('matchList', { view: narrowed, selected: NO_NODE, offset: 0, limit: 0 })).toMatchObject({
    count: 0,
    outside: { focus: 1, range: 1 },
  });
});

describe('on a real build', () => {
  const real = readBytes(fixtureBytes('build-16.5'));
  const { start: from, durationUs } = real.ask('summary', {});
  const ranges = [null, { from: from + durationUs / 4, to: from + durationUs / 2 }];
  const above = (value) => ({ op: 'gt', value });

  test.each(ranges)('a text with limits finds the same spans in every tree and the table; range %j', (range) => {
    const list = (search, tree = 'aggregated') =>
      real.ask('matchList', { view: view({ tree, range, search }), selected: NO_NODE, offset: 0, limit: 1e5 });
    const search = searchFor('react', { value: above(200) });
    const all = list(searchFor('react')).rows;
    const count = all.filter(({ value }) => value > 200).length;
    expect([count > 0, count < all.length]).toEqual([true, true]);
    for (const tree of TREE_KINDS) expect(list(search, tree).count, tree).toBe(count);
    const sort = { by: 'cpu', part: 'self', descending: true };
    const counts = (limits) =>
      real.ask('table', { ...limits, measure: 'cpu', range, sort, offset: 0, limit: 999 }).rows.map((row) => row.count);
    expect(sum(counts(search), (one) => one)).toBe(count);
    const many = { ...search, count: above(2) };
    expect(counts(many)).toEqual(counts(search).filter((one) => one > 2));
    expect(list(many).count).toBe(sum(counts(many), (one) => one));
  });

  test.each(ranges)('with what does not match hidden, the inspector has each box’s figure; range %j', (range) => {
    for (const search of [searchFor('layout', { hide: true }), searchFor('', { count: above(300), hide: true })]) {
      for (const tree of ['aggregated', 'bottom-up']) {
        const hiddenIn = view({ tree, range, search });
        const boxes = boxesOf(real, hiddenIn, { pixels: 40, rowCount: 5 }).filter(({ node }) => node !== NO_NODE);
        expect(boxes.length).toBeGreaterThan(1);
        for (const { node, value, title, row } of boxes) {
          const details = real.ask('inspect', { measure: 'cpu', range, node, search, onlyMatches: true, hiddenIn });
          expect(details[tree === 'bottom-up' && row > 0 ? 'self' : 'total'].cpu, `${tree} ${title}`).toBe(value);
        }
      }
    }
  });
});
