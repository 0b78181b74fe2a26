// The rules that need a recording of the whole build.
import { describe, expect, test } from 'vitest';
import { NO_RECORDED_CODE } from '../../trace-store/protocol/index.ts';
import { readTrace } from '../../trace-store/session/read-trace.ts';
import { BuildQueries } from '../queries.ts';
import { paperApp, recordedBuild } from '../testing/paper-apps.ts';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const seconds = (value) => expect.closeTo(value * 1e6, -5);
const process = (role, work) => [`process|${role}`, {}, work[0][2], work[0][2], work];
const explained = (phases, spans, facts) =>
  paperApp('turbopack', spans, recordedBuild(phases, facts)).ask('explain', {});
const render = (route, from, to, ran, children = [], path = route) => [
  `prerender|${route}`,
  { name: path, file: `app${route}/page.js`, router: 'app' },
  ...[from, to, children, ran],
];

describe('routes', () => {
  const prerendered = (...workers) =>
    explained(
      { prerender: 20 },
      workers.map((work) => process('static worker', work)),
    );

  test('one that only waits for the thread is not to blame', () => {
    const answer = prerendered([render('/busy', 0, 20, 19.9), render('/about', 0, 20, 0.1)]);
    expect(answer.causes).toMatchObject([
      { kind: 'prerender', culprit: '/busy', edit: 'app/busy/page.js', wallUs: seconds(19.9), basis: 'measured' },
    ]);
    expect(answer).toMatchObject({
      headline: 'next build took 20 s and at most 1.50 GB of 8.00 GB.',
      peak: { residentBytes: 1.5e9, processes: [{ role: 'static worker' }, { role: 'Next.js' }] },
    });
  });

  test('two that overlap divide that time, and a fetch is named', () => {
    const fetch = ['fetch|https://cms.example/posts', {}, 0, 20, [], 0];
    const { causes } = prerendered([render('/news', 0, 20, 0, [fetch])], [render('/stats', 0, 10, 10)]);
    expect(causes).toMatchObject([
      {
        culprit: '/news',
        wallUs: seconds(15),
        basis: 'apportioned',
        summary: expect.stringContaining('https://cms.example/…'),
      },
      { culprit: '/stats', wallUs: seconds(5) },
    ]);
  });

  test('one that begins to wait only when another has left the thread has all its waiting, and takes none of the other’s time', () => {
    const { causes } = prerendered([render('/busy', 0, 8, 8), render('/slow', 0, 20, 0)]);
    expect(causes).toMatchObject([
      { culprit: '/slow', wallUs: expect.closeTo(12e6, -6) },
      { culprit: '/busy', wallUs: expect.closeTo(8e6, -6) },
    ]);
  });

  test('many paths on several workers are one route', () => {
    const paths = (worker) => times(20, (n) => render('/p/[id]', n, n + 1, 1, [], `/p/${worker}${n}`));
    expect(prerendered(paths('a'), paths('b')).causes).toMatchObject([
      {
        culprit: '/p/[id]',
        wallUs: seconds(20),
        summary: expect.stringContaining('40 paths'),
        advice: expect.stringContaining('generateStaticParams'),
      },
    ]);
  });

  test('bundled code that every worker runs first is told from one route that is slow to load', () => {
    const loading = (...took) => prerendered(...took.map((us, n) => [[`page-data|/r${n}`, {}, 0, us]])).causes;
    expect(loading(20, 19, 18)).toMatchObject([{ kind: 'workers', wallUs: seconds(20) }]);
    expect(loading(20, 0.4, 0.4)).toMatchObject([{ kind: 'prerender', culprit: '/r0' }]);
  });

  test('what every worker loads is not the cost of the route that asked first', () => {
    const load = ['module-load|pdf-kit', { file: 'node_modules/pdf-kit/index.js', 'heap growth': 2e8 }, 0, 19];
    const { causes } = prerendered(...times(3, (n) => [render(`/r${n}`, 0, 20, 0, [load])]));
    expect(causes).toMatchObject([
      {
        kind: 'workers',
        culprit: expect.stringContaining('pdf-kit'),
        wallUs: seconds(19),
        memoryBytes: 6e8,
        routes: ['/r0', '/r1', '/r2'],
      },
    ]);
  });
});

test('the slow loader of a rule is told from the others, and a plugin from both', () => {
  const call = (label, file, from, to) => [label, { file }, from, to];
  const work = [
    ...times(10, (n) => call('loader|tools/slow.js', `notes/${n}.md`, n, n + 0.99)),
    ...times(10, (n) => call('loader|node_modules/trim/index.js', `notes/${n}.md`, n + 0.99, n + 1)),
    call('postcss-plugin|node_modules/tailwindcss/lib/index.js', 'app/site.css', 10, 15),
  ];
  expect(explained({ compile: 15 }, [process('loader', work)]).causes).toMatchObject([
    { kind: 'loader', culprit: 'tools/slow.js', edit: 'tools/slow.js', wallUs: seconds(9.9) },
    {
      kind: 'css',
      culprit: 'tailwindcss',
      edit: 'app/site.css',
      wallUs: seconds(5),
      advice: expect.stringContaining('content'),
    },
  ]);
});

test('type checking names a slow file, is a cause as a whole only if long, and is else ordinary', () => {
  const checked = (took, slow) => {
    const plain = times(50, (n) => [
      `type-check|lib/f${n}.ts`,
      { name: 'check' },
      (n * took) / 50,
      ((n + 1) * took) / 50,
    ]);
    const work = [...plain, ['type-check|lib/keys.ts', { name: 'check' }, took, took + slow]];
    return explained({ 'type check': took + slow }, [process('type checker', work)]);
  };
  expect(checked(4, 12).causes).toMatchObject([
    { kind: 'type-check', culprit: 'lib/keys.ts', edit: 'lib/keys.ts', wallUs: seconds(12) },
  ]);
  expect(checked(40, 1).causes).toMatchObject([{ culprit: 'type checking', edit: null, wallUs: seconds(41) }]);
  expect(checked(4, 0)).toMatchObject({ causes: [], shares: [{ kind: 'ordinary', name: 'type checking' }] });
});

test('linting joins type checking where the two are long together, and is else ordinary', () => {
  const checked = (each) => explained({ 'type check': each, lint: 2 * each }, [['process|Next.js', {}, 0, 2 * each]]);
  expect(checked(8).causes).toMatchObject([{ culprit: 'type checking and linting', wallUs: 16e6 }]);
  expect(checked(3).shares.map(({ name, wallUs }) => [name, wallUs])).toEqual([
    ['type checking', 3e6],
    ['linting', 3e6],
  ]);
});

test('a script in next.config counts once where processes read it side by side', () => {
  const reading = (from) => [
    'config-load|next.config.js',
    {},
    from,
    from + 5,
    [['config-script|tools/map.js', {}, from, from + 5]],
  ];
  const spans = [process('Next.js', [reading(0)]), ...times(2, () => process('static worker', [reading(5)]))];
  expect(explained({ config: 5, 'page data': 10 }, spans).causes).toMatchObject([
    {
      kind: 'config',
      culprit: 'tools/map.js',
      edit: 'tools/map.js',
      chain: ['next.config.js', 'tools/map.js'],
      wallUs: seconds(10),
    },
  ]);
});

test('what ended the build comes first, though another cause cost more', () => {
  const work = { category: 'prerender', name: '/leak', file: 'app/leak/page.js' };
  const death = { process: 1, cause: 'heap limit', residentBytes: 4.3e9, forMemory: true, phase: 'prerender', work };
  const facts = { exit: { status: 1, signal: null }, deaths: [{ ...death, limit: { kind: 'heap', bytes: 4e9 } }] };
  const answer = explained(
    { prerender: 21 },
    [process('static worker', [render('/slow', 0, 20, 20), render('/leak', 20, 21, 1)])],
    facts,
  );
  expect(answer.headline).toContain('ran out of memory after 21 s');
  expect(answer.causes).toMatchObject([
    {
      kind: 'out-of-memory',
      culprit: '/leak',
      edit: work.file,
      memoryBytes: 4.3e9,
      summary: expect.stringContaining('heap limit of 4.00 GB'),
    },
    { kind: 'prerender', culprit: '/slow' },
  ]);
});

test('a death that was not for memory is no cause, and the headline names it', () => {
  const death = {
    process: 0,
    cause: 'killed',
    residentBytes: 4e8,
    forMemory: false,
    work: { name: '/a', file: 'app/a/page.js' },
  };
  const processes = [{ role: 'static worker', exit: { status: null, signal: 'SIGKILL' } }];
  const facts = { exit: { status: 1, signal: null }, deaths: [death], processes, peak: null };
  expect(explained({ prerender: 1 }, [process('static worker', [render('/a', 0, 1, 1)])], facts)).toMatchObject({
    causes: [],
    headline: expect.stringContaining('killed with SIGKILL at 400 MB while it worked on /a (app/a/page.js)'),
  });
});

test('a starved machine is a cause, whose time no other has; a generous quota is none', () => {
  const on = (machine) =>
    explained({ prerender: 20 }, [process('static worker', [render('/a', 0, 20, 20)])], {
      machine: { cores: 8, ...machine },
    }).causes;
  expect(on({ memoryStallUs: 12e6, peakSwapBytes: 1e9 })).toMatchObject([
    { kind: 'machine', culprit: 'swapping', edit: null, wallUs: seconds(12) },
    { culprit: '/a', wallUs: seconds(8) },
  ]);
  expect(on({ cpuQuota: 0.5, throttledShare: 1 })[0]).toMatchObject({ culprit: 'the CPU quota', wallUs: seconds(15) });
  // From Node 22, a recording of an earlier release has the quota for its number of cores.
  expect(on({ cores: 1, cpuQuota: 1, throttledShare: 1 }).find(({ kind }) => kind === 'machine')).toMatchObject({
    culprit: 'the CPU quota',
    wallUs: seconds(10),
  });
  expect(on({ cpuQuota: 4, throttledShare: 0.9, memoryStallUs: 1e5 })).toMatchObject([{ culprit: '/a' }]);
});

test('a build that failed, and one that compiled nothing, say so', () => {
  const notesOf = (facts) => explained({ compile: 5 }, [['process|Next.js', {}, 0, 5]], facts).notes.join();
  expect(notesOf({})).toBe('');
  expect(notesOf({ exit: { status: 1, signal: null } })).toContain('The build failed');
  expect(notesOf({ bundler: 'webpack' })).toContain('warm cache');
});

test('a program that runs before Next.js is unexplained, and named', () => {
  const spans = [
    ['process|prisma', {}, 0, 30, [], 0],
    ['process|Next.js', {}, 30, 31],
  ];
  const { causes, unexplained } = explained({ start: 30, compile: 31 }, spans);
  expect(causes).toEqual([]);
  expect(unexplained.spans[0]).toMatchObject({ title: 'prisma', wallUs: 30e6 });
});

test('a rise of all processes is named by the route that grew the heap, else by the process', () => {
  const leak = ['prerender|/leak', { 'heap growth': 8e8 }, 60, 70];
  const processes = ['Next.js', 'static worker'].map((role, id) => ({ id, role, from: 0, to: 100e6 }));
  const spans = [
    ['process|Next.js', { process: 0 }, 0, 100],
    ['process|static worker', { process: 1 }, 0, 100, [leak]],
  ];
  const queries = paperApp(
    'turbopack',
    spans,
    recordedBuild({ prerender: 100 }, { processes, code: NO_RECORDED_CODE }),
  );
  const ramp = (second, from, bytes) => Math.min(1, Math.max(0, (second - from) / 10)) * bytes;
  for (let second = 0; second <= 100; second++) {
    const held = [ramp(second, 10, 4e8), ramp(second, 60, 1e9)];
    held.forEach((bytes, id) => void queries.store.build.addResident(id, second * 1e6, bytes));
    queries.store.build.addHeap(1, second * 1e6, ramp(second, 60, 8e8));
    queries.store.build.addSample(second * 1e6, held[0] + held[1], Number.NaN);
  }
  expect(queries.ask('explain', {}).rises).toMatchObject([
    { series: 'resident', from: 60e6, to: 70e6, keepers: [{ kind: 'route', name: '/leak', bytes: 8e8 }] },
    { from: 10e6, to: 20e6, keepers: [{ kind: 'process', name: 'Next.js', bytes: 4e8 }] },
  ]);
});

test('a real build whose page leaked names that page, and accounts for all its time', async () => {
  const answer = new BuildQueries(await readTrace('fixtures/recordings/heap-limit-16.5.spanscope.xz')).ask(
    'explain',
    {},
  );
  const [{ kind, culprit, edit }] = answer.causes;
  expect([kind, edit]).toEqual(['out-of-memory', `app${culprit}/page.js`]);
  expect(answer.shares.reduce((sum, { wallUs }) => sum + wallUs, 0)).toBe(answer.wallUs);
});
