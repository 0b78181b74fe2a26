// The rules that need only a bundler's own trace.
import { describe, expect, test } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { widthOf } from '../../trace-store/queries/testing/subjects.ts';
import { readTrace } from '../../trace-store/session/read-trace.ts';
import { routeOfFile } from '../model/routes.ts';
import { BuildQueries } from '../queries.ts';
import { moduleSpan, oneAfterAnother, paperApp } from '../testing/paper-apps.ts';
import { buildChanges } from '../words/index.ts';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const seconds = (value) => expect.closeTo(value * 1e6, -5);
const totalOf = ({ shares }) => shares.reduce((sum, { wallUs }) => sum + wallUs, 0);

/** The framework takes 5 s. `imports` are those of ui/bar.js, which the route /shop/[id] imports. */
const turbopack = (imports, shared = []) =>
  paperApp(
    'turbopack',
    oneAfterAnother([
      moduleSpan('node_modules/next/dist/app-page.js', 5, [
        moduleSpan('src/app/layout.js', 0),
        moduleSpan('src/app/(store)/shop/[id]/page.js', 0, [moduleSpan('src/ui/bar.js', 0, imports)]),
      ]),
      ...shared,
    ]),
  );
const explained = (...app) => turbopack(...app).ask('explain', {});
const CHAIN = ['src/app/(store)/shop/[id]/page.js', 'src/ui/bar.js'];
const IN_BAR = { edit: 'src/ui/bar.js', routes: ['/shop/[id]'] };
const chunking = (took) => ['chunking', { name: '[project]/apps/web/src/app/layout.js' }, took];

describe('under Turbopack', () => {
  const charts = moduleSpan('node_modules/.pnpm/charts@1.0.0/node_modules/charts/index.js', 4, [
    moduleSpan('node_modules/d3/index.js', 6),
    moduleSpan('node_modules/react/index.js', 0),
  ]);

  test('a cost leaves out what the tracing added, which is a share of its own', () => {
    const queries = turbopack([moduleSpan('node_modules/charts/index.js', 22)]);
    queries.store.describe({ ...queries.store.traits, tracingOverhead: true });
    const answer = queries.ask('explain', {});
    // Everything took 1.1 times as long: 22 s for 20, and 27 s for 24.5.
    expect(answer.causes).toMatchObject([{ culprit: 'charts', wallUs: seconds(20) }]);
    expect(answer.shares.find(({ name }) => name === 'being recorded').wallUs).toEqual(seconds(27 - 27 / 1.1));
    expect([totalOf(answer), answer.unexplained.wallUs]).toEqual([27e6, seconds(0)]);
  });

  test('a package costs what it brings in, and its share of the shared work', () => {
    // Of 12 s of shared work the framework has 0.6 × 5 s.
    const queries = turbopack([charts], [chunking(8), ['save snapshot', {}, 4]]);
    const answer = queries.ask('explain', {});
    expect(answer.causes).toMatchObject([
      {
        kind: 'package',
        culprit: 'charts',
        ...IN_BAR,
        chain: [...CHAIN, 'charts'],
        wallUs: seconds(19),
        basis: 'apportioned',
      },
    ]);
    expect(answer.causes[0].advice).toContain('serverExternalPackages');
    expect(answer.shares.map(({ kind }) => kind)).toEqual(['cause', 'framework']);
    expect(totalOf(answer)).toBe(27e6);
    expect(answer.causes[0].evidence.range).toEqual({ from: 5e6, to: 15e6 });
    expect(widthOf(queries, answer.causes[0].evidence.subject)).toBe(10e6);
  });

  test('a package for the browser cannot be left to the server', () => {
    const [{ advice }] = explained([moduleSpan('node_modules/icons/index.js', 9, [], 'app-client')]).causes;
    expect(advice).not.toContain('External');
  });

  test('the import in a file that is no script may be a loader’s', () => {
    const summaryFor = (file) => explained([moduleSpan(file, 0, [charts])]).causes[0].summary;
    expect(summaryFor('docs/intro.mdx')).toContain('If docs/intro.mdx has no such import, a loader adds it');
    expect(summaryFor('docs/intro.tsx')).not.toContain('loader');
  });

  test('a package that only slips below the least cost of a cause is not gone, nor new when it slips back', () => {
    const costing = (took) => explained([moduleSpan('node_modules/kit/index.js', took)]);
    const [above, below, small] = [2.2, 1.8, 0.5].map(costing);
    expect([above, below].map(({ causes }) => causes.length)).toEqual([1, 0]);
    expect(buildChanges(above, below).goneCauses).toEqual([]);
    expect(buildChanges(below, above).newCauses).toEqual([]);
    expect(buildChanges(above, small).goneCauses).toMatchObject([{ culprit: 'kit' }]);
  });

  test('a package of which many files each use a part has no one edit', () => {
    const users = times(6, (n) => moduleSpan(`ui/c${n}.js`, 0, [moduleSpan(`node_modules/kit/part${n}.js`, 2)]));
    expect(explained(users).causes).toMatchObject([
      { culprit: 'kit', wallUs: seconds(12), edit: null, summary: expect.stringContaining('no single edit') },
    ]);
  });

  test('small suspects are ordinary work, and shared work that no module could cause is unexplained', () => {
    const small = moduleSpan('node_modules/clsx/index.js', 0.1);
    expect(explained([small], [chunking(2)])).toMatchObject({ causes: [], unexplained: { wallUs: 0 } });
    // The framework has 3 s of it, and the package at most 7 × 0.1 s.
    expect(explained([small], [['save snapshot', {}, 30]])).toMatchObject({
      causes: [],
      unexplained: { wallUs: seconds(26.3), spans: [{ title: 'save snapshot' }] },
    });
  });

  test('several causes are ranked, and no module counts twice', () => {
    const posts = times(20, (n) => moduleSpan(`posts/y${n % 2}/p${n}.js`, 0.3, n === 0 ? [charts] : []));
    const pattern = ['resolving', { name: "relative '../posts/' <dynamic> '.js'" }, 0];
    const { causes } = explained([pattern, ...posts, moduleSpan('data/big.json', 3)]);
    expect(causes).toMatchObject([
      { kind: 'package', culprit: 'charts', edit: 'posts/y0/p0.js', wallUs: seconds(10) },
      { kind: 'import-pattern', culprit: 'posts', ...IN_BAR, wallUs: seconds(6) },
      { kind: 'module', culprit: 'data/big.json', ...IN_BAR, chain: [...CHAIN, 'data/big.json'], wallUs: seconds(3) },
    ]);
  });

  test('slow bundling of few modules is a large file’s, not that of many small ones', () => {
    const parts = times(200, (n) => moduleSpan(`parts/p${n}.js`, 0.02));
    const imports = [moduleSpan('parts/index.js', 0, parts), moduleSpan('data/big.js', 1)];
    // The framework has 3 s of the 9 s.
    expect(explained(imports, [chunking(9)]).causes).toMatchObject([
      { culprit: 'data/big.js', wallUs: seconds(7) },
      { culprit: 'parts/index.js', wallUs: seconds(4) },
    ]);
  });

  test('many imports without a pattern are no cause, unless the file is a barrel', () => {
    const parts = (count) => times(count, (n) => moduleSpan(`parts/p${n}.js`, 4 / count));
    expect(explained(parts(40)).causes).toEqual([]);
    expect(explained([moduleSpan('parts/index.js', 0, parts(200))]).causes).toMatchObject([
      { kind: 'module', culprit: 'parts/index.js', ...IN_BAR, wallUs: seconds(4) },
    ]);
  });

  test('traced files are charged to the file that reads them, and named by their folder', () => {
    const files = times(300, (n) => moduleSpan(n < 20 ? `docs/${n}.md` : `media/${n % 5}/${n}.png`, 0.01, [], null));
    expect(explained([['trace directory', { pattern: '<dynamic>' }, 2], ...files]).causes).toMatchObject([
      { kind: 'file-tracing', culprit: 'media', ...IN_BAR, wallUs: seconds(5) },
    ]);
  });

  test('without the probe, loaders are named by their rule, and PostCSS as a whole', () => {
    const evaluation = (took) => ['Node.js evaluation', {}, took];
    const sass = 'next/dist/build/webpack/loaders/resolve-url-loader/index, next/dist/compiled/sass-loader';
    const { causes } = explained([
      moduleSpan('src/a.scss.css', 0, [['webpack loader', { name: sass }, 0, [evaluation(9)]]]),
      moduleSpan('src/b.css', 1, [['parse css', {}, 0, [evaluation(4)]]]),
    ]);
    expect(causes).toMatchObject([
      {
        kind: 'loader',
        culprit: 'sass-loader',
        edit: 'src/a.scss',
        chain: [...CHAIN, 'src/a.scss'],
        wallUs: seconds(9),
      },
      { kind: 'css', culprit: 'PostCSS', edit: 'src/b.css', wallUs: seconds(4 + 1) },
    ]);
  });

  test('an edit is a cause if the work is not its own file’s', () => {
    const change = (file, work) => ['file change', { paths: `/repo/apps/web/${file}` }, 0, work];
    const others = times(4, (n) => moduleSpan(`src/t${n}.js`, 1));
    const { causes } = explained(
      [],
      [
        ['write file', { name: '"/repo/apps/web/.next/dev/a.js"' }, 0],
        change('src/theme.js', others),
        change('src/big.js', [moduleSpan('src/big.js', 5)]),
        change('src/theme.js', others),
      ],
    );
    expect(causes).toMatchObject([
      { kind: 'invalidation', culprit: 'src/theme.js', edit: 'src/theme.js', wallUs: seconds(8) },
    ]);
  });
});

describe('under webpack', () => {
  const built = (path, from, to, imports = []) => [
    'nextjs|build-module-js',
    { name: `C:\\web\\${path.replaceAll('/', '\\')}`, layer: 'rsc' },
    ...[from, to, imports, to - from],
  ];
  const webpack = (version, imports) =>
    paperApp('nextjs', [
      [
        'nextjs|next-build',
        { version },
        0,
        40,
        [
          [
            'nextjs|run-webpack',
            {},
            0,
            38,
            [built('node_modules/next/app.js', 0, 5, [built('pages/docs/index.js', 5, 5, imports)])],
          ],
          ['nextjs|static-generation', {}, 38, 39],
        ],
      ],
    ]).ask('explain', {});

  test('a module has the time until its end that no earlier one has', () => {
    // The two are open together. Of the 22 s outside any module, the framework has 5/16, as its own time is.
    const answer = webpack('14.2.3', [built('lib/small.js', 5, 5.001), built('node_modules/sdk/index.js', 5, 16)]);
    expect(answer.causes).toMatchObject([
      { kind: 'package', culprit: 'sdk', edit: 'pages/docs/index.js', routes: ['/docs'], wallUs: seconds(26.125) },
    ]);
    expect(answer.causes[0].advice).toContain('experimental.serverComponentsExternalPackages');
    expect(answer.phases.map(({ name, to }) => [name, to / 1e6])).toEqual([
      ['compile', 38],
      ['prerender', 39],
      ['finish', 40],
    ]);
    expect(totalOf(answer)).toBe(40e6);
  });

  test('a module without a name is an import pattern', () => {
    const posts = times(20, (n) => built(`posts/p${n}.js`, 5, 5.55 + n * 0.55));
    expect(webpack('15.5.0', [['nextjs|build-module', {}, 5, 5, posts]]).causes).toMatchObject([
      { kind: 'import-pattern', culprit: 'posts', edit: 'pages/docs/index.js', wallUs: seconds(26.125) },
    ]);
  });
});

test.each(['build-16.3', 'build-16.5', 'dev-14.2', 'dev-16.5', 'tasks-16.5'])(
  'the healthy %s has no cause',
  async (name) => {
    const answer = new BuildQueries(await readTrace(fixture(name))).ask('explain', {});
    expect(answer).toMatchObject({
      input: 'turbopack',
      causes: [],
      notes: [expect.stringContaining('spanscope record')],
    });
    expect(totalOf(answer)).toBe(answer.wallUs);
  },
);

test('a trace of anything else has no phases, and says so', () => {
  const answer = paperApp('chrome', [['v8|run', {}, 0, 60]]).ask('explain', {});
  expect(answer).toMatchObject({ input: 'other', wallUs: 60e6, causes: [], phases: [] });
});

test.each([
  ['app/page.tsx', '/', 'itself'],
  ['src/app/(a)/@modal/x/[...y]/route.ts', '/x/[...y]', 'itself'],
  ['app/(a)/x/layout.js', '/x', 'all below'],
  ['pages/index.js', '/', 'itself'],
  ['pages/blog/[...slug].mdx', '/blog/[...slug]', 'itself'],
  ['src/pages/_app.tsx', '/', 'all below'],
])('%s is for the route %s', (file, route, serves) => {
  expect(routeOfFile(file)).toEqual({ route, serves });
});
