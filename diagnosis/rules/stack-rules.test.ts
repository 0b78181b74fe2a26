// The rules that read sampled call stacks.
import { expect, test } from 'vitest';
import { NO_RECORDED_CODE, UNKNOWN_SETTINGS } from '../../trace-store/protocol/index.ts';
import { moduleSpan, oneAfterAnother, paperApp, recordedBuild } from '../testing/paper-apps.ts';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const seconds = (value) => expect.closeTo(value * 1e6, -5);
const worker = (work) => ['process|static worker', {}, 0, 0, work];
const render = (route, from, to, ran = to - from) => [
  `prerender|${route}`,
  { name: route, file: `app${route}/page.js` },
  from,
  to,
  [],
  ran,
];
const place = (file, line, name = null) => ({ file, line, function: name });
const origin = (own) => ({ own, outermostOwn: own, library: null, libraryFunction: null, process: 1, from: 0, to: 1 });
const forRoute = (route) => ({
  phase: 'prerender',
  work: { category: 'prerender', name: route, file: `app${route}/page.js` },
});
const ran = (own, took, where) => ({
  ...origin(own),
  work: null,
  ...where,
  runningUs: took * 1e6,
  collectingUs: 0,
  blockedUs: 0,
});
const ANY_SAMPLE = { times: [ran(null, 0.01, { phase: 'start' })] };

const explained = (phases, spans, code, facts = {}) =>
  paperApp(
    'turbopack',
    spans,
    recordedBuild(phases, { code: { ...NO_RECORDED_CODE, ...ANY_SAMPLE, ...code }, ...facts }),
  ).ask('explain', {});

const PARSE = place('lib/posts.js', 4, 'parse');

test('a helper is summed over all routes, none of which is a cause by itself', () => {
  const routes = times(30, (n) => `/r${n}`);
  const spans = [worker(routes.map((route, n) => render(route, n, n + 1)))];
  const { causes, shares } = explained({ prerender: 30 }, spans, {
    times: routes.map((route) => ran(PARSE, 0.9, forRoute(route))),
  });
  expect(causes).toMatchObject([
    { kind: 'function', culprit: 'lib/posts.js', edit: 'lib/posts.js', line: 4, wallUs: seconds(27) },
  ]);
  expect(shares.map(({ wallUs }) => wallUs)).toEqual([seconds(27), seconds(3)]);
});

test('a helper of one route is that route’s cause, with the helper to edit', () => {
  const { causes } = explained({ prerender: 10 }, [worker([render('/a', 0, 10)])], {
    times: [ran(PARSE, 9, forRoute('/a'))],
  });
  expect(causes).toMatchObject([
    { kind: 'prerender', culprit: '/a', edit: 'lib/posts.js', line: 4, wallUs: seconds(10) },
  ]);
});

test('a helper that waits in many routes has their waiting', () => {
  const routes = times(10, (n) => `/r${n}`);
  const wait = { ...origin(place('lib/db.js', 7)), kind: 'socket', target: 'db:5432', count: 1, waitingUs: 2e6 };
  const spans = [worker(routes.map((route, n) => render(route, 2 * n, 2 * n + 2, 0)))];
  expect(
    explained({ prerender: 20 }, spans, { waits: routes.map((route) => ({ ...wait, ...forRoute(route) })) }).causes,
  ).toMatchObject([
    {
      kind: 'function',
      edit: 'lib/db.js',
      line: 7,
      wallUs: seconds(20),
      summary: expect.stringContaining('a connection to db:5432'),
    },
  ]);
});

test('a compiler that calls back for no route is charged to the line that started it, and not to the waiting routes', () => {
  const outside = { phase: 'prerender', work: null };
  const start = { ...origin(place('lib/mdx.js', 9)), ...outside, kind: 'child', target: 'esbuild', waitingUs: 0 };
  const code = { times: [{ ...ran(null, 16, outside), library: 'esbuild' }], waits: [start] };
  const spans = [worker([render('/a', 0, 10, 1), render('/b', 10, 20, 1)])];
  const { causes, shares } = explained({ prerender: 20 }, spans, code);
  expect(causes[0]).toMatchObject({ kind: 'function', edit: 'lib/mdx.js', line: 9, wallUs: seconds(16) });
  expect(shares.reduce((sum, { wallUs }) => sum + wallUs, 0)).toEqual(seconds(20));
});

test('a plugin’s time is taken out of webpack’s shared work', () => {
  const module = ['nextjs|build-module-js', { name: '/web/node_modules/next/app.js' }, 0, 2];
  const code = { times: [ran(place('tools/audit.js', 1), 15, { phase: 'compile' })] };
  expect(explained({ compile: 20 }, [module], code, { bundler: 'webpack' })).toMatchObject({
    causes: [{ kind: 'plugin', edit: 'tools/audit.js', wallUs: seconds(15) }],
    shares: [{ kind: 'cause' }, { kind: 'framework', wallUs: seconds(5) }],
  });
});

test('npm, which waits for Next.js, and a program that runs beside it are no plugins or hooks', () => {
  const processes = [
    { role: 'npm', parent: null },
    { role: 'Next.js', parent: 0 },
    { role: 'node', parent: 0 },
  ].map((process, id) => ({ id, mainFile: null, script: null, from: 0, to: 40e6, ...process }));
  const waiting = { ...origin(null), library: 'npm', process: 0, work: null, kind: 'child', target: 'sh', count: 1 };
  const code = {
    times: [ran(place('tools/watch.js', 1), 15, { phase: 'compile', process: 2 })],
    waits: ['compile', 'after compile'].map((phase) => ({ ...waiting, phase, waitingUs: 20e6 })),
  };
  const module = ['nextjs|build-module-js', { name: '/web/node_modules/next/app.js' }, 0, 2];
  const { causes } = explained({ compile: 20, 'after compile': 40 }, [module], code, { bundler: 'webpack', processes });
  expect(causes).toMatchObject([{ kind: 'hook', edit: null }]);
});

test('a package also costs the loading of its own chunks, and of no other', () => {
  const load = (chunk, from, to) => [`module-load|.next/server/chunks/${chunk}._.js`, {}, from, to];
  const loads = [load('node_modules_@cloud_sdk_dist_1a', 20, 23), load('node_modules_@cloud_sdk-types_2b', 23, 24)];
  const page = moduleSpan('app/a/page.js', 0, [moduleSpan('node_modules/@cloud/sdk/index.js', 15)]);
  const spans = [
    ...oneAfterAnother([moduleSpan('node_modules/next/a.js', 5, [page])]),
    worker([['page-data|/a', {}, 20, 24, loads]]),
  ];
  const [cause] = explained({ compile: 20, 'page data': 24 }, spans, {}).causes;
  expect(cause).toMatchObject({ culprit: '@cloud/sdk', wallUs: seconds(15 + 3) });
});

test('a file tracer that begins beside the routes costs the time that it runs alone, once', () => {
  const spans = [worker([render('/a', 1, 3)]), ['file-tracing|file tracing', {}, 1, 20]];
  const { causes } = explained({ start: 1, prerender: 3, 'file tracing': 20, finish: 60 }, spans, {});
  expect(causes[0]).toMatchObject({ kind: 'file-tracing', wallUs: seconds(17), advice: expect.stringMatching(/^If /) });
});

test('a script is named as package.json has it, and only for the time that Next.js does not run', () => {
  const processes = [
    { role: 'npm', parent: null, script: null, from: 0, to: 20 },
    { role: 'tsx', parent: 0, script: 'prebuild', from: 0, to: 12 },
    { role: 'node', parent: 1, script: 'prebuild', mainFile: 'tools/dates.js', from: 1, to: 12 },
    { role: 'Next.js', parent: 0, script: 'build', from: 10, to: 20 },
    { role: 'git', parent: 3, script: 'build', from: 10, to: 20 },
  ].map((process, id) => ({ id, mainFile: null, ...process }));
  const spans = processes.map(({ id, role, from, to }) => [`process|${role}`, { process: id }, from, to, [], 0]);
  expect(explained({ start: 10, compile: 20 }, spans, {}, { processes }).causes).toMatchObject([
    { kind: 'script', culprit: 'the prebuild script (tools/dates.js)', edit: 'tools/dates.js', wallUs: seconds(10) },
  ]);
});

test('a build that was stopped without progress hung, and one that ended by itself did not', () => {
  const stuck = {
    ...origin(place('lib/store.js', 2)),
    ...forRoute('/a'),
    state: 'socket',
    target: 'db:5432',
    us: 20e6,
  };
  const ended = (exit) =>
    explained(
      { prerender: 22 },
      [worker([render('/a', 2, 22, 0)])],
      { finalStall: { from: 2e6, to: 22e6, code: [stuck] } },
      { exit },
    );
  expect(ended({ status: 124, signal: null })).toMatchObject({
    outcome: 'hung',
    headline: expect.stringContaining('hung'),
    causes: [
      { kind: 'hang', edit: 'lib/store.js', line: 2, wallUs: 20e6, summary: expect.stringContaining('db:5432') },
    ],
  });
  expect(ended({ status: 0, signal: null }).causes).toMatchObject([{ kind: 'prerender' }]);
});

const heapWith = (bytes) => ({
  heaps: [{ process: 1, at: 1e6, liveBytes: 1.25 * bytes, origins: [{ ...origin(place('lib/memo.js', 3)), bytes }] }],
});
const BRIEF = [worker([render('/a', 0, 1)])];

test('memory goes to the line that allocated it, whether or not the build survived', () => {
  const atLine = { edit: 'lib/memo.js', line: 3, summary: expect.stringContaining('80%') };
  expect(explained({ prerender: 1 }, BRIEF, heapWith(8e8)).causes).toMatchObject([
    { kind: 'memory', memoryBytes: 8e8, ...atLine },
  ]);
  expect(explained({ prerender: 1 }, BRIEF, heapWith(8e7)).causes).toEqual([]);
  const deaths = [{ process: 1, cause: 'heap limit', forMemory: true, limit: null, ...forRoute('/a') }];
  expect(
    explained({ prerender: 1 }, BRIEF, heapWith(4e9), { deaths, exit: { status: 1, signal: null } }).causes,
  ).toMatchObject([{ kind: 'out-of-memory', ...atLine }]);
});

test('collecting garbage is a cause only near the heap limit', () => {
  const code = { times: [{ ...ran(null, 5, { phase: 'compile' }), process: 0, collectingUs: 15e6 }] };
  const withHeap = (peakHeapBytes) =>
    explained({ compile: 20 }, [['process|Next.js', {}, 0, 20]], code, {
      processes: [{ role: 'Next.js', peakHeapBytes, heapLimitBytes: 2 ** 31 }],
      peak: null,
    }).causes;
  expect(withHeap(2e9)).toMatchObject([
    { kind: 'garbage-collection', wallUs: 15e6, advice: expect.stringContaining('--max-old-space-size=4096') },
  ]);
  expect(withHeap(5e8)).toEqual([]);
});

test('a process that only waits is named if it holds much at the peak', () => {
  const processes = [
    { process: 0, bytes: 2.4e9 },
    { process: 1, bytes: 1e9 },
  ];
  const at = (second) =>
    explained({ compile: 1, prerender: 2 }, BRIEF, {}, { peak: { bytes: 3.4e9, at: second * 1e6, processes } }).causes;
  expect(at(1.5)).toMatchObject([{ kind: 'memory', memoryBytes: 2.4e9 }]);
  expect(at(0.5)).toEqual([]);
});

test('data that every page below a layout carries is the layout’s', () => {
  const routes = times(10, (n) => `/shop/r${n}`);
  const layouts = oneAfterAnother([moduleSpan('app/layout.js', 0), moduleSpan('app/shop/layout.js', 0)]);
  const withData = (dataBytes) => {
    const sizes = {
      ...Object.fromEntries(routes.map((route) => [route, { dataBytes }])),
      '/about': { dataBytes: 5e3 },
    };
    const pages = worker([...routes.map((route, n) => render(route, n, n + 1)), render('/about', 10, 10.1)]);
    return explained({ prerender: 10.1 }, [...layouts, pages], {}, { settings: { ...UNKNOWN_SETTINGS, routes: sizes } })
      .causes;
  };
  expect(withData(9e5)).toMatchObject([{ kind: 'layout', edit: 'app/shop/layout.js', wallUs: seconds(10) }]);
  expect(withData(9e3)).toEqual([]);
});
