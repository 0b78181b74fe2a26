import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../testing/folders.ts';
import { addToJsonList, setInJson } from './json.ts';
import { addToOption, mayHaveOption, setOption } from './next-config.ts';
import { patchOf, variantOfPatch } from './patch.ts';
import { withIdleStatement } from './small-edit.ts';
import { withBuildScript, withSteps } from './steps.ts';
import { CannotEdit, Variant } from './variant.ts';

describe('next.config', () => {
  // The object that must be edited is marked with §, where the option belongs.
  test.each([
    'module.exports = { a: 1§ }',
    'export default { a: 1§ } satisfies NextConfig',
    'const config: NextConfig = { a: 1§ } as const\nexport default config',
    'const c = { a: 1§ }\nexport default withSentry(withMDX({ b: 2 })(c), { org: 3 })',
    'module.exports = withPlugins([[one, { b: 2 }]], { a: 1§ })',
    'module.exports = () => { const plugins = [x]; return plugins.reduce((all, next) => next(all), { a: 1§ }) }',
    'export default async function make() { const c = { a: 1§ }; if (x) return wrap(c); return c }',
    'const c = { a: 1§ }\nexport default process.env.X ? wrap(c) : c',
    'let c = { a: 1§ }\nif (x) c = wrap(c)\nmodule.exports = c',
  ])('is found in %s', (marked) => {
    expect(setOption(marked.replace('§', ''), 'experimental.cpus', 2)).toBe(
      marked.replace('§', ', experimental: { cpus: 2 }'),
    );
  });

  test.each([
    ['{\n  a: 1, // why\n}', "{\n  a: 1, // why\n  list: ['x'],\n}"],
    ['{\r\n\ta: "b" // why\r\n}', '{\r\n\ta: "b", // why\r\n\tlist: ["x"]\r\n}'],
    ['{\n  /* options */\n}', "{\n  /* options */\n  list: ['x'],\n}"],
    ['{}', "{ list: ['x'] }"],
    ["{ list: ['w'] }", "{ list: ['w', 'x'] }"],
    ["{\n  list: [\n    'w',\n  ],\n}", "{\n  list: [\n    'w',\n    'x',\n  ],\n}"],
  ])('keeps the comments and style of %j', (before, after) => {
    expect(addToOption(`module.exports = ${before}`, 'list', 'x')).toBe(`module.exports = ${after}`);
  });

  test('has a value replaced where it stands, also behind a spread', () => {
    const text = 'const base = { experimental: { cpus: 8 } }\nexport default { ...base }';
    expect(setOption(text, 'experimental.cpus', 2)).toBe(text.replace('8', '2'));
  });

  test.each([
    "module.exports = require('./shared')",
    "import base from './base'\nexport default { ...base }",
    'export default { experimental: options() }',
    'export default { experimental: { cpus: count() } }',
    'export default x ? { a: 1 } : { b: 2 }',
    'const a = b, b = a\nexport default a',
    'export default {',
  ])('is left alone where that is not safe: %s', (text) => {
    expect(() => setOption(text, 'experimental.cpus', 2)).toThrow(CannotEdit);
  });

  test('may have a webpack function unless it plainly has none', () => {
    const texts = ['{ webpack(c) { return c } }', '{ ...imported }', '{ /* webpack */ }'];
    expect(texts.map((text) => mayHaveOption(`export default ${text}`, 'webpack'))).toEqual([true, true, false]);
  });
});

test('JSON keeps its comments, its layout and what it inherits', () => {
  const text = '\ufeff{\n  // why\n  "exclude": [\n    "node_modules"\n  ]\n}';
  expect(addToJsonList(text, 'exclude', 'old')).toBe(text.replace('"node_modules"', '"node_modules",\n    "old"'));
  expect(JSON.parse(addToJsonList('{}', 'exclude', 'old'))).toEqual({ exclude: ['node_modules', 'old'] });
  expect(() => addToJsonList('{"extends": "../base.json"}', 'exclude', 'old')).toThrow(CannotEdit);
  expect(setInJson('{"scripts":{"build":"a"}}', ['scripts', 'build'], 'b')).toBe('{"scripts":{"build":"b"}}');
});

test('the script that the command names is the one to edit', () => {
  const folder = folderWith({ 'package.json': '{"scripts":{"build":"next build -a","ci":"next build -b"}}' });
  const edited = (...command) =>
    withBuildScript({ variant: new Variant(), folder }, command, () => 'new').read(join(folder, 'package.json'));
  expect(JSON.parse(edited('npm', 'run', 'ci')).scripts).toEqual({ build: 'next build -a', ci: 'new' });
  expect(() => edited('next', 'build')).toThrow(CannotEdit);
});

describe('a patch', () => {
  const FILES = { 'web/.babelrc': '{}\n', 'web/all.css': '@import "a";\r\n', 'web/tsconfig.json': '{"exclude":[]}' };
  const git = (cwd, input, ...args) => execFileSync('git', args, { cwd, input, encoding: 'utf8' });

  test('applies with Git in a folder inside a repository', () => {
    const folder = join(folderWith(FILES), 'web');
    git(join(folder, '..'), '', 'init', '-q');
    const variant = withSteps({ variant: new Variant(), folder }, [
      { kind: 'remove file', file: '.babelrc' },
      { kind: 'add line', file: 'all.css', line: null, text: '@source not "x";' },
      { kind: 'add to json list', file: 'tsconfig.json', key: 'exclude', item: 'old' },
      { kind: 'set option', option: 'a', value: true },
    ]);
    const patch = patchOf(variant, folder);
    expect(variantOfPatch(patch, folder, folder).changes).toEqual(variant.changes);
    git(folder, patch, 'apply');
    const read = (file) => readFileSync(join(folder, file), 'utf8');
    expect(existsSync(join(folder, '.babelrc'))).toBe(false);
    expect([read('all.css'), read('tsconfig.json')]).toEqual([
      '@import "a";\r\n@source not "x";\r\n',
      '{"exclude":["old"]}',
    ]);
    expect(read('next.config.mjs')).toContain('a: true');
  });

  test('from Git has its paths from the top of the repository, and cannot leave it', () => {
    const top = folderWith(FILES);
    const patchFor = (path) => `diff --git a/${path} b/${path}\n--- a/${path}\n+++ b/${path}\n@@ -1 +1 @@\n-{}\n+[]\n`;
    expect(variantOfPatch(patchFor('web/.babelrc'), join(top, 'web'), top).read(join(top, 'web/.babelrc'))).toBe(
      '[]\n',
    );
    expect(() => variantOfPatch(patchFor('../x'), top, top)).toThrow('outside the project');
    expect(() => variantOfPatch(patchFor('web/all.css'), top, top)).toThrow('does not apply');
    expect(() => variantOfPatch('hello', top, top)).toThrow('changes no file');
  });
});

test.each([
  ['run()\n', 'run()\n/* eslint-disable */\nvoid 3\n'],
  ['run(); // why', 'run(); // why\n/* eslint-disable */\nvoid 3\n'],
  ['run();\r\n', 'run();\r\n/* eslint-disable */\r\nvoid 3;\r\n'],
])('the edit before a rebuild gives a linter nothing to refuse in %j', (before, after) => {
  expect(withIdleStatement(before, 3)).toBe(after);
});

test('an option that is only turned on can be given a setting, and one that is off cannot', () => {
  const set = (value) => setOption(`export default { reactCompiler: ${value} }`, 'reactCompiler.mode', 1);
  expect(set(true)).toBe('export default { reactCompiler: { mode: 1 } }');
  expect(() => set(false)).toThrow(CannotEdit);
});
