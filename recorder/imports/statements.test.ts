import { expect, test } from 'vitest';
import { statementsIn } from './statements.ts';

const importsIn = (source) =>
  statementsIn(source)
    .imports.sort((a, b) => a.line - b.line)
    .map(({ line, specifier, names }) => [line, specifier, names]);

test('every form of import has its line and its names', () => {
  const source = `'use client'
import a, {
  b as c, // d,
  type E,
} from "one"
import 'two'
const f = require('three'), g = () => import(/* webpackChunkName: "g" */ './four')
import type from 'five';import{h}from"six"`;
  expect(importsIn(source)).toEqual([
    [2, 'one', ['default', 'b']],
    [6, 'two', []],
    [7, 'three', 'all'],
    [7, './four', 'all'],
    [8, 'five', ['default']],
    [8, 'six', ['h']],
  ]);
});

test('types, comments, strings and code samples import nothing', () => {
  const source = `import type { A } from 'a'
import type B from 'b'
import { type C } from 'c'
// import d from 'd'
/* require('e') */
const sample = "import f from 'f'", other = \`
import g from 'g'\`, path = require.resolve('h'), i = loader.import('i')`;
  expect(importsIn(source)).toEqual([]);
});

test('JSX hides no import that follows it', () => {
  const source = `const A = () => <p>Don't <a href="//x">go</a></p>; const b = import('b')\nconst c = require('c')`;
  expect(importsIn(source).map(([, specifier]) => specifier)).toEqual(['b', 'c']);
});

test.each([
  ['icons[name]', 'namespace'],
  ['({ ...icons })', 'namespace'],
  ['<icons.Home />; Object.keys(icons)', 'namespace'],
  ['<icons.Home />; icons.Star; props.icons; let name: keyof typeof icons', ['Home', 'Star']],
])('import * with %s takes %s', (use, names) => {
  expect(importsIn(`import * as icons from 'icons'\n${use}`)).toEqual([[1, 'icons', names]]);
});

test('what a barrel file imports only to export is passed on', () => {
  const barrel = `import * as all from './all'\nexport { all as icons }\nexport { default as A } from './a'\nexport * from './b'`;
  const { imports, passedOn, stars } = statementsIn(barrel);
  expect(imports).toEqual([]);
  expect(Object.fromEntries(passedOn)).toEqual({
    icons: { specifier: './all', line: 1, names: 'all' },
    A: { specifier: './a', line: 3, names: ['default'] },
  });
  expect(stars).toMatchObject([{ specifier: './b', line: 4 }]);
  expect(importsIn(`${barrel}\nexport const pick = (name) => all[name]`)).toEqual([[1, './all', 'namespace']]);
});
