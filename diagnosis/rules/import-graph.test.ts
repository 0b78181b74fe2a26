// Answers that need every import, and not only the first. The imports are read from real files, as `record` does.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { importEvents } from '../../recorder/imports/events.ts';
import { posix, recordApp } from '../../recorder/testing/recorded-app.ts';
import { importsFrom } from '../../trace-store/formats/whole-build/import-parts.ts';
import { fromFolder } from '../../trace-store/formats/whole-build/paths.ts';
import { moduleSpan, oneAfterAnother, paperApp } from '../testing/paper-apps.ts';

const ICONS = Array.from({ length: 10 }, (_, n) => `i${n}`);
const library = (folder, version = '3.0.0') => ({
  [`${folder}/package.json`]: JSON.stringify({ version, sideEffects: false, module: 'index.js' }),
  [`${folder}/index.js`]: ICONS.map((name) => `export { default as ${name} } from './${name}.js'`).join('\n'),
  ...Object.fromEntries(ICONS.map((name) => [`${folder}/${name}.js`, 'export default 1'])),
});
/** The barrel takes no time, and each of its files a second. */
const librarySpan = (folder, names = ICONS) =>
  moduleSpan(
    `${folder}/index.js`,
    0,
    names.map((name) => moduleSpan(`${folder}/${name}.js`, 1)),
  );
const ONE = "import { i0 } from 'icons'";
const ALL = "'use client'\nimport * as all from 'icons'\nexport const Any = ({ name }) => all[name]";

/** The app is in `apps/web`, and `node_modules` above it. */
async function eventsOf(files) {
  const top = realpathSync(mkdtempSync(join(tmpdir(), 'spanscope-test-imports-')));
  onTestFinished(() => rmSync(top, { recursive: true, force: true }));
  const app = join(top, 'apps/web');
  for (const [path, text] of Object.entries({ 'app/layout.js': '', ...library('node_modules/icons'), ...files })) {
    const file = join(path.startsWith('node_modules/') ? top : app, path);
    mkdirSync(dirname(file), { recursive: true });
    if (text.linkTo) symlinkSync(join(top, text.linkTo), file, 'junction');
    else writeFileSync(file, text);
  }
  return { events: await importEvents(app, 0), fromApp: (path) => fromFolder(app, path) };
}

/** `entries` are the spans of the files that Next.js imports, beside an empty layout. */
async function firstCause(files, entries) {
  const next = moduleSpan('node_modules/next/app.js', 1, [...entries, moduleSpan('app/layout.js', 0)]);
  const queries = paperApp('turbopack', oneAfterAnother([next]));
  const { events, fromApp } = await eventsOf(files);
  queries.snapshot.store.build.imports = importsFrom(events, fromApp);
  const [{ evidence, ...cause }] = queries.ask('explain', {}).causes;
  return cause;
}

const file = (path, ...imports) => moduleSpan(path, 0, imports);

test('the file that takes all of a package is named, whichever file asked first', async () => {
  const files = {
    'jsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } } // with a comment',
    'app/page.js': ONE,
    'app/shop/page.js': "import { Any } from '@/ui/any'",
    'app/cart/page.js': "import { Any } from '../../ui/any'",
    'ui/any.js': ALL,
  };
  const icons = librarySpan('node_modules/icons');
  const [homeFirst, shopFirst] = await Promise.all(
    [
      [file('app/page.js', icons), file('app/shop/page.js', file('ui/any.js')), file('app/cart/page.js')],
      [file('app/cart/page.js', file('ui/any.js', icons)), file('app/shop/page.js'), file('app/page.js')],
    ].map((entries) => firstCause(files, entries)),
  );
  expect(homeFirst).toMatchObject({
    ...{ culprit: 'icons', edit: 'ui/any.js', line: 2, routes: ['/cart', '/shop'] },
    chain: ['app/cart/page.js', 'ui/any.js', 'icons'],
  });
  expect(shopFirst).toEqual(homeFirst);
});

test('no file is named if another would still bring the cost', async () => {
  const cause = await firstCause({ 'app/a/page.js': ALL, 'app/b/page.js': `\n${ALL}`, 'app/c/page.js': ONE }, [
    file('app/a/page.js', librarySpan('node_modules/icons')),
    file('app/b/page.js'),
    file('app/c/page.js'),
  ]);
  expect(cause).toMatchObject({ edit: null, line: null, routes: ['/a', '/b'] });
  expect(cause.summary).toContain('app/a/page.js:2 and app/b/page.js:3');
});

test('where the bundler does not trim a barrel, an import by name brings all of it', async () => {
  const cause = await firstCause({ 'app/a/page.js': ONE, 'app/b/page.js': "import { i1 } from 'icons'" }, [
    file('app/a/page.js', librarySpan('node_modules/icons')),
    file('app/b/page.js'),
  ]);
  expect(cause).toMatchObject({ culprit: 'icons', edit: null, routes: ['/a', '/b'] });
});

const KIT = { 'node_modules/kit/package.json': '{"main":"dist/kit.js"}', 'node_modules/kit/dist/kit.js': ALL };
const USERS_OF_KIT = { 'app/page.js': ONE, 'app/a/page.js': "import 'kit'", 'app/b/page.js': "import 'kit'" };

test('a cost that arises in a dependency is that dependency’s, though a page asked first', async () => {
  const cause = await firstCause({ ...KIT, ...USERS_OF_KIT }, [
    file('app/page.js', librarySpan('node_modules/icons')),
    file('app/a/page.js', file('node_modules/kit/dist/kit.js')),
    file('app/b/page.js'),
  ]);
  // The page keeps the one icon that it names.
  expect(cause).toMatchObject({ culprit: 'kit', wallUs: 9e6, edit: null, routes: ['/a', '/b'] });
  expect(cause.summary).toContain('kit/dist/kit.js:2 takes all of icons');
  expect(cause.summary).not.toContain('copies');
});

test('a second copy of a package is named', async () => {
  const nested = 'node_modules/kit/node_modules/icons';
  const cause = await firstCause({ ...KIT, ...USERS_OF_KIT, ...library(nested, '2.1.0') }, [
    file('app/page.js', librarySpan('node_modules/icons', ['i0'])),
    file('app/a/page.js', file('node_modules/kit/dist/kit.js', librarySpan(nested))),
    file('app/b/page.js'),
  ]);
  expect(cause.summary).toContain(`../../${nested} (2.1.0) and ../../node_modules/icons (3.0.0)`);
  expect(cause.remedies.map(({ name }) => name)).toContain('one-copy');
});

test('a layout reaches only the pages in its folder, and an import of a type reaches nothing', async () => {
  const others = ['app/(shop)/cart/page.js', 'app/(shop)/api/route.js', 'app/(docs)/help/page.tsx', 'pages/old.js'];
  const files = {
    ...Object.fromEntries(others.map((path) => [path, ''])),
    'app/(shop)/layout.js': "import { Any } from '../../ui/any'",
    'app/(docs)/help/page.tsx': "import { Props } from '../../../ui/any'",
    'ui/any.tsx': `${ALL}\nexport interface Props {}`,
  };
  const layout = file('app/(shop)/layout.js', file('ui/any.tsx', librarySpan('node_modules/icons')));
  expect((await firstCause(files, [layout, ...others.map((path) => file(path))])).routes).toEqual(['/cart']);
});

test('an import that only the trace shows, as through an alias of next.config, still counts', async () => {
  const cause = await firstCause({ 'app/page.js': "import 'aliased'", 'ui/any.js': ALL }, [
    file('app/page.js', file('ui/any.js', librarySpan('node_modules/icons'))),
  ]);
  expect(cause).toMatchObject({ culprit: 'icons', edit: 'ui/any.js', line: null, routes: ['/'] });
});

test('all the files that a pattern matches count as importers, and the pattern has its line', async () => {
  const posts = Array.from({ length: 12 }, (_, n) => `posts/y${n % 2}/p${n}.mdx`);
  const files = {
    'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
    'app/page.js': `\n\nexport default ({ name }) => import(\`@/posts/\${name}.mdx\`)`,
    'posts/unmatched.js': ALL,
    ...Object.fromEntries(posts.map((path, n) => [path, n < 2 ? ALL : ''])),
  };
  const page = (seconds, ...imports) =>
    file(
      'app/page.js',
      ['resolving', { name: "'@/posts/' <dynamic> '.mdx'" }, 0],
      ...posts.map((path, n) => moduleSpan(path, seconds, n === 0 ? imports : [])),
    );
  expect(await firstCause(files, [page(1)])).toMatchObject({ kind: 'import-pattern', edit: 'app/page.js', line: 3 });
  const cause = await firstCause(files, [page(0, librarySpan('node_modules/icons'))]);
  expect(cause).toMatchObject({ culprit: 'icons', edit: null, routes: ['/'] });
  expect(cause.summary).toContain('each of posts/y0/p0.mdx:2 and posts/y1/p1.mdx:2.');
});

test('a huge file is blamed on its importer only if it has no other', async () => {
  const pages = [file('app/a/page.js', moduleSpan('data/rows.json.[json].cjs', 5)), file('app/b/page.js')];
  const rows = "\nimport rows from '../../data/rows.json'";
  const causeWith = (second) =>
    firstCause({ 'data/rows.json': '[]', 'app/a/page.js': rows, 'app/b/page.js': second }, pages);
  expect(await causeWith('')).toMatchObject({ edit: 'app/a/page.js', line: 2, routes: ['/a'] });
  expect(await causeWith(rows)).toMatchObject({ edit: 'data/rows.json', line: null, routes: ['/a', '/b'] });
});

test.each([
  ['', {}, expect.not.stringContaining('React')],
  ['', { peerDependencies: { react: '*' } }, expect.stringContaining('React')],
  ["require('react')", {}, undefined],
])('leaving a package with %j and %j to Node', async (source, manifest, onlyIf) => {
  const files = {
    'app/page.js': "import 'sdk'",
    // As pnpm installs it.
    'node_modules/.pnpm/sdk@1/node_modules/sdk/package.json': JSON.stringify(manifest),
    'node_modules/.pnpm/sdk@1/node_modules/sdk/index.js': source,
    'node_modules/sdk': { linkTo: 'node_modules/.pnpm/sdk@1/node_modules/sdk' },
    'node_modules/react/index.js': '',
  };
  const sdk = moduleSpan('node_modules/.pnpm/sdk@1/node_modules/sdk/index.js', 9, [
    file('node_modules/.pnpm/sdk@1/node_modules/sdk/package.json.[json].cjs'),
  ]);
  const { remedies, line } = await firstCause(files, [file('app/page.js', sdk)]);
  expect(line).toBe(1);
  expect(remedies.find(({ name }) => name === 'server-external-package')?.onlyIf).toEqual(onlyIf);
});

test('a graph that lacks a part is not used', async () => {
  const { events, fromApp } = await eventsOf({ 'app/page.js': ALL });
  expect(importsFrom(events, fromApp)).not.toBeNull();
  expect(importsFrom(events.slice(1), fromApp)).toBeNull();
});

posix('a recording has the paths and lines of imports, and none of their text', async () => {
  const { queries } = await recordApp({
    'next.config.js': 'module.exports = () => ({})',
    'app/page.js': "\nimport { secretName } from '../lib/a'\nimport 'https://example.test/?key=1'",
    'lib/a.js': 'export const secretName = 1',
  });
  expect(queries.snapshot.store.build.imports).toEqual({
    ...{ files: ['app/page.js', 'lib/a.js'], entryCount: 1, packages: [] },
    imports: [[0, 1, 2, false]],
  });
});
