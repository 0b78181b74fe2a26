import { expect, test } from 'vitest';
import { compareSites } from './compare.ts';
import { declarationsOf, pageOf } from './page.ts';

const CSS = '.a{color:var(--ink)}.md\\:b{margin:0}.unused{top:0}:root{--ink:red;--spare:blue}';
const site = (body, css = CSS, routes = ['/']) => ({
  routes: new Set(routes),
  pages: new Map([
    ['/', pageOf(`<link rel="stylesheet" href="/_next/static/a.css">${body}`, () => declarationsOf(css))],
  ]),
});
const BODY = '<p class="a md:b" id="_R_1_">Hello<img src="/_next/static/media/x.1.png"></p><script>one()</script>';
const differenceTo = (changed, comparesStyles = true) =>
  compareSites([site(BODY), site(BODY)], changed, comparesStyles).difference;

test('scripts, generated names and unused styles may differ', () => {
  const body = BODY.replace('one()', 'two()').replace('x.1.png', 'x.2.png').replace('_R_1_', '_R_5b_');
  expect(differenceTo(site(body, CSS.replace('.unused{top:0}', '').replace(';--spare:blue', '')))).toBeNull();
});

test.each([
  ['a text', site(BODY.replace('Hello', 'Bye')), '"Hello" became "Bye"'],
  ['an attribute', site(BODY.replace('<img', '<img alt="x"')), 'alt='],
  ['an element', site(`${BODY}<hr>`), 'nothing became "<hr>"'],
  ['structured data', site(`${BODY}<script type="application/ld+json">1</script>`), 'ld+json'],
  ['a lost style', site(BODY, CSS.replace('.md\\:b{margin:0}', '')), 'margin: 0'],
  ['a variable in use', site(BODY, CSS.replace('red', 'green')), 'green'],
  ['a lost route', site(BODY, CSS, []), '/ is no longer built'],
])('%s is a difference', (_, changed, words) => {
  expect(differenceTo(changed)).toContain(words);
});

test('under another bundler, classes may be renamed but must keep their styles', () => {
  expect(differenceTo(site(BODY.replace('"a ', '"z '), CSS.replace('.a{', '.z{')), false)).toBeNull();
  expect(differenceTo(site(BODY, ''), false)).toContain('0 of them styled');
});

test('what differs between two builds of one source does not count', () => {
  const at = (time, rest = '<p>same</p>') => site(`<p>${time}</p>${rest}`);
  expect(compareSites([at(1), at(2)], at(3), true)).toEqual({ difference: null, unsteadyPages: 0 });
  expect(compareSites([at(1), at(2)], at(3, '<p>other</p>'), true).difference).toContain('other');
  expect(compareSites([at(1), at(1, '')], at(3), true)).toEqual({ difference: null, unsteadyPages: 1 });
});
