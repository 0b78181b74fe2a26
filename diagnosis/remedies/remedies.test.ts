// Advice must fit the app in front of it. Each case is one in which following a remedy broke a build or a site, or
// changed nothing.
import { describe, expect, test } from 'vitest';
import { UNKNOWN_SETTINGS } from '../../trace-store/protocol/index.ts';
import { adviceOf } from '../words/advice.ts';
import { compileOnlyAnnotated, fileThatStartsBabel, removeBabelConfig, rustReactCompiler } from './babel.ts';
import { checkApart, skipLibCheck } from './checks.ts';
import { embeddedSass, narrowerRule } from './loaders.ts';
import { fewerPagesAtOnce, fewerWorkers, largerHeap, leanerWebpack } from './memory.ts';
import { keepOutOfServerBundle, optimizeImports } from './packages.ts';
import { fewerPaths, renderOnRequest, whyOnlyPrerendered } from './rendering.ts';
import { ignoreFolder, narrowerContent, onlySourceFolders, sourceToBlame } from './tailwind.ts';

const CONFIG = {
  ...{ file: 'next.config.ts', output: null, cacheComponents: false, webpackMemoryOptimizations: false },
  ...{ workerThreads: false, cpus: 8, staticGenerationMaxConcurrency: null, reactCompiler: false },
  ...{
    optimizePackageImports: [],
    serverExternalPackages: [],
    transpilePackages: [],
    builtInServerExternalPackages: [],
  },
};
const bare = (facts = {}) => ({
  ...{ nextVersion: '16.5.3', bundler: 'turbopack', hasAllModules: true, modules: [], settings: UNKNOWN_SETTINGS },
  ...facts,
});
const recorded = (config = {}, settings = {}, facts = {}) =>
  bare({ settings: { ...UNKNOWN_SETTINGS, config: { ...CONFIG, ...config }, ...settings }, ...facts });
const WEBPACK = { bundler: 'webpack' };
const said = (remedy) => adviceOf([remedy]);

describe('rendering later', () => {
  const slow = { route: '/docs/[slug]', file: 'app/docs/[slug]/page.js', isPagesRouter: false };
  const withRoute = (route, config = {}) =>
    recorded(config, { routes: { [slow.route]: { dynamicParams: true, dynamic: 'auto', fallback: null, ...route } } });

  test.each([fewerPaths, renderOnRequest])('%o is offered only where a server can do it', (remedy) => {
    expect(remedy(withRoute({}), slow)).toMatchObject({ onlyIf: null, givesUp: expect.any(String) });
    expect(remedy(withRoute({ dynamicParams: false }), slow)).toBeNull();
    expect(remedy(withRoute({ dynamic: 'error' }), slow)).toBeNull();
    expect(remedy(withRoute({}, { output: 'export' }), slow)).toBeNull();
    expect(said(remedy(bare(), slow))).toMatch(/^If .*output: 'export'.*dynamicParams = false/);
  });

  test('the answer says why it is not offered', () => {
    expect(whyOnlyPrerendered(withRoute({ dynamicParams: false }), slow)).toMatch(/dynamicParams = false.*404/);
  });

  test('connection() needs Suspense under cacheComponents', () => {
    expect(said(renderOnRequest(withRoute({}, { cacheComponents: true }), slow))).toContain('<Suspense>');
    expect(said(renderOnRequest(withRoute({}), slow))).not.toContain('Suspense');
  });

  test('the Pages Router needs a fallback', () => {
    const page = { ...slow, isPagesRouter: true };
    expect(said(fewerPaths(withRoute({ dynamicParams: null, fallback: false }), page))).toContain("'blocking'");
    expect(said(fewerPaths(withRoute({ dynamicParams: null, fallback: 'blocking' }), page))).not.toContain('fallback');
  });
});

describe('packages', () => {
  const of = (name, layers, path = `${name}/index.js`) => [
    { package: name, path, layers, use: 'bundled', fileCount: 500 },
  ];
  const external = (build, name, layers = ['app server'], path = undefined) =>
    keepOutOfServerBundle(build, name, of(name, layers, path));

  test('one is kept out of the bundle only if the server alone uses it', () => {
    expect(external(recorded(), 'sdk').steps).toEqual([
      { kind: 'add to option', option: 'serverExternalPackages', item: 'sdk' },
    ]);
    for (const layer of ['browser', 'ssr', 'edge'])
      expect(external(recorded(), 'sdk', ['app server', layer])).toBeNull();
    expect(external(recorded(), 'sdk', ['app server'], 'sdk/theme.css')).toBeNull();
    expect(external(recorded(), 'sdk').onlyIf).not.toContain('client');
    expect(external(recorded({}, {}, { hasAllModules: false }), 'sdk').onlyIf).toContain(
      'no client component imports it',
    );
  });

  test('one that is listed as external and bundled all the same is to be installed in the app', () => {
    const listed = { builtInServerExternalPackages: ['sdk'] };
    expect(external(recorded(listed), 'sdk').name).toBe('install-in-app');
    expect(external(recorded(listed), 'sdk', ['browser'])).toBeNull();
    expect(external(recorded({ ...listed, transpilePackages: ['sdk'] }), 'sdk')).toBeNull();
  });

  test('neither option is offered for a package that Next.js or the app lists under one', () => {
    const optimized = (build, name) => optimizeImports(build, name, of(name, ['browser']));
    expect(optimized(recorded({}, {}, WEBPACK), 'icons')).not.toBeNull();
    expect(optimized(recorded(), 'icons')).toBeNull();
    for (const name of ['lucide-react', '@mui/material', 'date-fns', '@effect/platform']) {
      expect([optimized(bare(WEBPACK), name), external(bare(WEBPACK), name)]).toEqual([null, null]);
    }
    for (const list of ['optimizePackageImports', 'serverExternalPackages']) {
      const build = recorded({ [list]: ['icons'] }, {}, WEBPACK);
      expect(optimized(build, 'icons')).toBeNull();
      expect(external(build, 'icons')?.name).not.toBe('server-external-package');
    }
    expect(external(recorded({ transpilePackages: ['sdk'] }), 'sdk')).toBeNull();
  });
});

test('nothing that is set already is advised again', () => {
  const cases = [
    [leanerWebpack, recorded({}, {}, WEBPACK), recorded({ webpackMemoryOptimizations: true }, {}, WEBPACK)],
    [fewerWorkers, recorded(), recorded({ cpus: 1 })],
    [fewerPagesAtOnce, recorded(), recorded({ staticGenerationMaxConcurrency: 1 })],
    [checkApart, recorded(), recorded({ ignoreBuildErrors: true })],
    [embeddedSass, ...['sass', 'sass-embedded'].map((sassCompiler) => recorded({}, { sassCompiler }))],
    [
      skipLibCheck,
      ...[false, true].map((isSet) => recorded({}, { typeScript: { file: 'tsconfig.json', skipLibCheck: isSet } })),
    ],
    [rustReactCompiler, ...[false, true].map((rustPort) => recorded({ reactCompiler: { rustPort } }))],
    [
      compileOnlyAnnotated,
      ...['infer', 'annotation'].map((compilationMode) => recorded({ reactCompiler: { compilationMode } })),
    ],
  ];
  for (const [remedy, before, after] of cases) {
    expect(remedy(before), remedy.name).toMatchObject({ onlyIf: null });
    expect(remedy(after), remedy.name).toBeNull();
  }
});

test('a larger heap reaches static workers only as threads, and must fit the machine', () => {
  const peak = { limitBytes: 16 * 2 ** 30 };
  const raised = (config, role, limitBytes = 2 ** 32) => largerHeap(recorded(config, {}, { peak }), role, limitBytes);
  expect(raised({}, 'static worker')).toBeNull();
  expect(said(raised({ workerThreads: true }, 'static worker'))).toContain('--max-old-space-size=8192');
  expect(raised({}, 'Next.js', 14 * 2 ** 30)).toBeNull();
});

test('checking types apart needs the route types from Next.js 15.5', () => {
  expect(said(checkApart(bare({ nextVersion: '15.5.0' })))).toContain('"next typegen && tsc --noEmit"');
  expect(said(checkApart(bare({ nextVersion: '15.4.9' })))).toContain('"tsc --noEmit"');
});

test('Babel is traced to the file that turns it on, and what goes with it is named', () => {
  const babel = { file: '.babelrc', presets: ['next/babel'], plugins: ['macros'] };
  expect(fileThatStartsBabel(recorded({}, { babel }))).toBe('.babelrc');
  expect(removeBabelConfig(recorded({}, { babel })).givesUp).toContain('macros will no longer run');
  const compiler = recorded({ reactCompiler: { compilationMode: 'infer' } }, { babel: { file: null } });
  expect([fileThatStartsBabel(compiler), removeBabelConfig(compiler)]).toEqual(['next.config.ts', null]);
  expect(said(compileOnlyAnnotated(compiler))).toContain('turns the React Compiler off');
});

test('a loader that a plugin added has no rule to narrow', () => {
  const loaders = { mine: { namedInConfig: true }, '@mdx-js/loader': { namedInConfig: false } };
  expect(narrowerRule(recorded({}, { loaders }), 'mine').onlyIf).toBeNull();
  expect(narrowerRule(recorded({}, { loaders }), '@mdx-js/loader')).toBeNull();
});

describe('Tailwind', () => {
  const withFiles = (...paths) => ({ modules: paths.map((path, id) => ({ id, ownFile: id, importer: null, path })) });

  test.each([
    ['app/globals.css', ['app/page.js', 'ui/bar.js'], '@source "."; @source "../ui";'],
    ['src/app/globals.css', ['src/app/page.js', 'src/ui/bar.js'], '@source "..";'],
    ['globals.css', ['app/page.js', 'postcss.config.mjs'], '@source "./app";'],
  ])('a path starts at the folder of %s', (sheet, files, lines) => {
    expect(said(onlySourceFolders(bare(withFiles(...files)), sheet, true)).match(/@source ".*";/)[0]).toBe(lines);
  });

  const scanned = (files) => ({ files, bytes: files * 1000 });
  test('only a folder without code is left out, and only by a version that can', () => {
    const folders = [
      { folder: 'src', ...scanned(900) },
      { folder: 'src/dumps', ...scanned(800) },
    ];
    const sheet = { importedAt: { file: 'src/app/all.css', line: 1 }, scanned: scanned(1000), folders };
    const ignored = (version, file) => ignoreFolder(recorded({}, { tailwind: { version } }, withFiles(file)), sheet);
    expect(ignored('4.1.0', 'src/app/page.js').steps).toMatchObject([{ text: '@source not "../dumps";' }]);
    expect(ignored('4.0.9', 'src/app/page.js')).toBeNull();
    expect(ignored('4.1.0', 'src/dumps/table.js')).toBeNull();
  });

  test('Tailwind 3 is told to leave out one huge file, but not the largest of ordinary ones', () => {
    const advice = (bytes) => {
      const sheet = { scanned: scanned(1000), folders: [], largestFile: { file: 'src/worker.js', bytes } };
      return narrowerContent(recorded({}, { tailwind: { configFile: 'tailwind.config.js' } }, withFiles()), sheet);
    };
    expect(advice(500e3)).toMatchObject({
      steps: [{ file: 'tailwind.config.js', how: "add '!./src/worker.js' at the end of content" }],
      onlyIf: 'no class name stands only in src/worker.js',
    });
    expect(said(advice(120e3))).not.toContain('worker.js');
  });

  test('the @source line that takes in most is to blame', () => {
    const sources = [10, 900].map((files, index) => ({ line: index + 2, negated: false, scanned: scanned(files) }));
    expect(sourceToBlame({ sources, scanned: scanned(1000) }).line).toBe(3);
    expect(sourceToBlame({ sources, scanned: scanned(5000) })).toBeUndefined();
  });
});
