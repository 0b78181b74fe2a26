import { describe, expect, test } from 'vitest';
import { fixture } from '../../../fixtures/index.mjs';
import { read } from '../../../trace-store/formats/testing/read.ts';
import { BUILD, EDITS, paperTrace, REACT } from '../../../trace-store/queries/testing/paper-builds.ts';
import { onlyTransform, widthOf } from '../../../trace-store/queries/testing/subjects.ts';
import { readTrace } from '../../../trace-store/session/read-trace.ts';
import { Store } from '../../../trace-store/store/store.ts';
import { BuildQueries } from '../../queries.ts';

const ask = (queries, request = {}) => queries.ask('findings', { range: null, by: 'cpu', limit: 100, ...request });
const open = async (bytes) => new BuildQueries(await read(bytes));
const findingsOf = async (bytes, request = {}) => ask(await open(bytes), request);
/** In milliseconds and megabytes. */
const figures = ({ rows }) => rows.map((row) => [row.title, row.cpuUs / 1e3, row.allocations / 1e6]);
const sum = (rows, field) => rows.reduce((total, row) => total + row[field], 0);

describe('packages and modules', () => {
  test('a span without a module takes its parent’s, and only self values count', async () => {
    const { packages, cpuUs, allocations } = await findingsOf(BUILD);
    expect(figures(packages)).toEqual([
      ['react', 310, 26],
      ['react-dom', 300, 40],
      ['(no module)', 290, 2],
      ['@scope/ui', 150, 30],
      ['(project)', 100, 10],
    ]);
    expect([cpuUs, allocations]).toEqual([1150e3, 108e6]);
  });

  test('a list that is cut still adds up', async () => {
    const { packages } = await findingsOf(BUILD, { by: 'allocations', limit: 2 });
    expect(figures(packages)).toEqual([
      ['react-dom', 300, 40],
      ['@scope/ui', 150, 30],
      ['(other packages)', 700, 38],
    ]);
    expect(packages.size).toBe(5);
  });

  test('the layers of a file are one module', async () => {
    const { modules } = await findingsOf(BUILD, { modulesOf: 'react' });
    expect(modules.rows).toMatchObject([{ title: REACT, cpuUs: 310e3, count: 3 }]);
  });

  test('so are those of a file whose name is not ASCII', async () => {
    const names = ['[project]/übung/页.js [ssr] (ecmascript)', '[project]/übung/页.js'];
    const { modules } = await findingsOf(paperTrace(names.map((name, at) => [at + 1, 0, 'a b', { name }, at, 0, 5])));
    expect(figures(modules)).toEqual([[names[1], 10, 0]]);
  });

  test('any source root counts; a folder is no module; bundling has a row of its own', async () => {
    const stored = '[gvs]/pad/1.0.0/ab12/node_modules/pad/index.js';
    const { packages, modules } = await findingsOf(
      paperTrace([
        [1, 0, 'graph module', { name: `${stored} [app-ssr] (ecmascript)` }, 1, 0, 50],
        [2, 0, 'core chunking', { name: '[project]/app/page.js [app-rsc] (ecmascript)' }, 1, 50, 60],
        [3, 2, 'core minify chunk item', {}, 1, 60, 90],
        [4, 2, 'core code generation', { name: `${stored} [app-ssr] (ecmascript)` }, 1, 90, 95],
        [5, 0, 'core read app directory tree', { name: '[project]/app/v1.2' }, 1, 95, 97],
      ]),
    );
    expect(figures(packages)).toEqual([
      ['pad', 55, 0],
      ['(bundling)', 40, 0],
      ['(no module)', 2, 0],
    ]);
    expect(modules.rows.map(({ title }) => title)).toEqual([stored, '(bundling)', '(no module)']);
  });

  const frame = (url) => ({ functionName: 'f', url, lineNumber: 0, columnNumber: 0 });
  const [OWN, ICONS] = ['C:\\web\\page.ts', 'C:\\web\\node_modules\\@big\\icons\\index.js'];
  test.each([
    [
      'webpack',
      [
        { name: 'build-module-ts', id: 1, timestamp: 0, duration: 1000, traceId: 'a', tags: { name: OWN } },
        {
          name: 'build-module-js',
          id: 2,
          parentId: 1,
          timestamp: 1000,
          duration: 3000,
          traceId: 'a',
          tags: { name: ICONS },
        },
      ],
    ],
    [
      'tsc',
      [
        { name: 'findSourceFile', ph: 'X', pid: 1, tid: 1, ts: 0, dur: 4000, args: { fileName: OWN } },
        { name: 'createSourceFile', ph: 'X', pid: 1, tid: 1, ts: 1000, dur: 3000, args: { path: ICONS } },
      ],
    ],
    [
      'a CPU profile',
      {
        nodes: [
          { id: 1, callFrame: { ...frame(''), functionName: '(root)' }, children: [2] },
          { id: 2, callFrame: frame(OWN), children: [3] },
          { id: 3, callFrame: frame(ICONS), children: [4] },
          { id: 4, callFrame: frame('node:fs') },
        ],
        ...{ startTime: 0, endTime: 4000, samples: [2, 3, 4], timeDeltas: [0, 1000, 1000] },
      },
    ],
  ])('%s names its modules, on Windows too', async (_, json) => {
    const { packages, ownFiles } = await findingsOf(Buffer.from(JSON.stringify(json)));
    expect(figures(packages).slice(0, 2)).toEqual([
      ['@big/icons', 3, 0],
      ['(project)', 1, 0],
    ]);
    expect(ownFiles.rows).toMatchObject([
      { title: 'C:/web/page.ts', pulledIn: { cpuUs: 3000, heaviest: '@big/icons' } },
    ]);
  });

  test('an own file pulls in packages, but not the framework', async () => {
    const { ownFiles } = await findingsOf(BUILD);
    const pulledIn = { modules: 1, cpuUs: 150e3, allocations: 30e6, heaviest: '@scope/ui' };
    expect(ownFiles).toMatchObject({ size: 1, rows: [{ title: 'app/page.js', cpuUs: 100e3, pulledIn }] });
  });

  test('a search finds rows beyond the limit, in every list', async () => {
    const found = await findingsOf(BUILD, { limit: 1, search: 'UI scope' });
    expect(figures(found.packages)).toEqual([['@scope/ui', 150, 30]]);
    expect([found.modules, found.ownFiles, found.counters].map(({ size }) => size)).toEqual([1, 0, 0]);
    const { executions, changes } = await findingsOf(EDITS, { search: 'dirty|b\\.js', regex: true });
    expect([executions.rows, changes.rows]).toMatchObject([[{ title: 'emit' }], [{ paths: '/web/b.js' }]]);
  });

  test('a range clips time, and counts allocations where they happened', async () => {
    const { packages, serialStretches } = await findingsOf(BUILD, { range: { from: 300e3, to: 620e3 } });
    expect(figures(packages).slice(0, 3)).toEqual([
      ['react-dom', 220, 0],
      ['@scope/ui', 120, 30],
      ['react', 100, 20],
    ]);
    expect(serialStretches).toMatchObject([{ from: 300e3, to: 500e3 }]);
  });

  test('a subject still names its package after the trace has grown', () => {
    const store = new Store();
    const lane = store.addLane('main');
    const add = (name, from, to) => {
      const span = store.reserveSpan();
      store.startSpan(span, 0, from, 'a', 'module');
      store.addArgument(span, 'name', `[project]/node_modules/${name}/${from}.js`);
      store.addInterval(lane, span, from, to);
    };
    const queries = new BuildQueries(store);
    add('first', 100, 110);
    const { subject } = ask(queries).packages.rows[0];
    add('second', 0, 50);
    add('first', 200, 205);
    expect(ask(queries).packages.rows).toMatchObject([{ title: 'second' }, { title: 'first', cpuUs: 15, subject }]);
  });
});

describe('peaks', () => {
  test('the climb is the last quarter of the way up', async () => {
    const { memory, pressure } = (await findingsOf(BUILD)).peaks;
    // From 100 to 500 MB, the last sample at or below 400 is that at 500 ms.
    expect(memory).toMatchObject({ value: 500e6, at: 700e3, climb: { from: 500e3, cpuUs: 350e3, allocations: 70e6 } });
    expect(figures(memory.climb.packages).slice(0, 2)).toEqual([
      ['react-dom', 200, 40],
      ['@scope/ui', 150, 30],
    ]);
    expect(pressure).toMatchObject({ value: 40, at: 300e3, climb: { from: 200e3, allocations: 5e6 } });
    expect(figures(pressure.climb.groups)[0]).toEqual(['resolving', 50, 5]);
  });

  test('a rise is named by the file that kept the memory, although its figures come when its span ends', async () => {
    const spans = [
      [1, 0, 'syntax parse', { name: '[project]/small.js' }, 1, 0, 200, 1],
      [2, 0, 'syntax parse', { name: '[project]/big.js' }, 1, 200, 600, 400],
    ];
    const heap = [100, 100, 100, 200, 300, 400, 400, 400].map((mb) => [mb, 0]);
    expect((await findingsOf(paperTrace(spans, heap))).rises).toMatchObject([
      {
        from: 200e3,
        to: 500e3,
        toBytes: 400e6,
        keepers: [{ name: 'big.js', bytes: expect.closeTo(300e6, -4) }],
      },
    ]);
  });

  test('a series that is not recorded has no peak, and one that stays at 0 no climb', async () => {
    expect((await findingsOf(EDITS)).peaks).toEqual({ memory: null, resident: null, pressure: null });
    const { peaks } = await findingsOf(BUILD, { range: { from: 500e3, to: 900e3 } });
    expect(peaks.pressure).toMatchObject({ value: 0, climb: null });
  });

  test('marking the climb or the largest rise changes neither', async () => {
    const queries = new BuildQueries(await readTrace(fixture('build-16.5')));
    const { peaks, rises } = ask(queries);
    const { from, to } = peaks.pressure.climb;
    expect(ask(queries, { range: { from, to } }).peaks.pressure).toEqual(peaks.pressure);
    expect(ask(queries, { range: { from: rises[0].from, to: rises[0].to + 1 } }).rises).toEqual([rises[0]]);
  });

  test('a low pressure blames nothing, and a climb without allocations is ranked by time', async () => {
    const spans = [
      [1, 0, 'app waits', {}, 1, 0, 0, 0],
      [2, 0, 'app brief', {}, 1, 100, 120, 0],
      [3, 0, 'app long', {}, 1, 120, 300, 0],
    ];
    const peakOf = async (value) =>
      (
        await findingsOf(
          paperTrace(
            spans,
            [0, 0, value].map((pressure) => [100, pressure]),
          ),
        )
      ).peaks.pressure;
    expect(await peakOf(1)).toEqual({ value: 1, at: 200e3, climb: null });
    const { climb } = await peakOf(30);
    expect([climb.by, ...climb.groups.rows.map(({ title }) => title)]).toEqual(['duration', 'long', 'brief']);
  });

  test('without times, a climb has what was allocated during it', () => {
    const store = new Store();
    store.describe({ format: 'heaptrack', ticksPerUs: 1, hasTime: false, hasHeap: true });
    const span = store.reserveSpan();
    store.startSpan(span, 0, 0, 'app', 'grow');
    [100, 100, 800].forEach((bytes, at) => void store.addHeap(span, at * 10 + 5, bytes, 1, 0));
    [0, 100, 200, 1000].forEach((memory, at) => void store.addSample({ time: at * 10, memory }));
    expect(ask(new BuildQueries(store)).peaks.memory.climb).toMatchObject({ from: 20, allocations: 800 });
  });

  test('the longest period with one thread busy comes first', async () => {
    const { serialStretches } = await findingsOf(BUILD, { limit: 3 });
    expect(serialStretches.map(({ from, to }) => [from / 1e3, to / 1e3])).toEqual([
      [250, 500],
      [0, 200],
      [800, 990],
    ]);
    expect(serialStretches[0].title).toContain(REACT);
  });
});

describe('why tasks ran', () => {
  const runs = ({ rows }) => rows.map((row) => [row.title, row.reason, row.count, row.cpuUs / 1e3]);

  test('tasks that ran again come first', async () => {
    const { executions } = await findingsOf(EDITS);
    expect(runs(executions)).toEqual([
      ['parse', 'invalidated', 2, 42],
      ['emit', 'activate_dirty', 1, 5],
      ['read', 'activate_initial', 3, 6],
      ['parse', 'activate_initial', 1, 40],
    ]);
    expect(executions).toMatchObject({ count: 7, again: 3 });
  });

  test('rows beyond the limit are added up by reason', async () => {
    expect(runs((await findingsOf(EDITS, { limit: 1 })).executions).slice(1)).toEqual([
      ['(other functions)', 'activate_dirty', 1, 5],
      ['(other functions)', 'activate_initial', 4, 46],
    ]);
  });

  test('an edit costs all that stands below it', async () => {
    const [first, second] = (await findingsOf(EDITS)).changes.rows;
    expect(first).toMatchObject({ paths: '/web/a.js', from: 100e3, to: 136e3, spans: 4, executions: 2, cpuUs: 36e3 });
    expect(figures(first.modules)).toEqual([
      ['[project]/a.js', 25, 4],
      ['(no module)', 11, 1],
    ]);
    expect(figures(second.groups)).toEqual([
      ['parse', 12, 0],
      ['file change', 2, 0],
    ]);
  });

  test('a limit keeps the costliest edits, and a range those in it', async () => {
    expect((await findingsOf(EDITS, { limit: 1 })).changes).toMatchObject({ size: 2, rows: [{ paths: '/web/a.js' }] });
    const { changes } = await findingsOf(EDITS, { range: { from: 150e3, to: 205e3 } });
    expect(changes.rows).toMatchObject([{ paths: '/web/b.js', cpuUs: 14e3 }]);
  });
});

test('counters sum what is a number, and nothing that only looks like one', async () => {
  const spans = [
    { jobs: 3, name: '12', version: '16.5.2', mask: '0x10', empty: '' },
    { jobs: 3, name: '12', version: '16.5.2', mask: '0x10', empty: '' },
    { jobs: 'many', drift: -1.5 },
    [
      ['jobs', 10],
      ['jobs', 4],
    ],
  ].map((values, at) => [at + 1, 0, 'backend update', values, 1, at, at + 1]);
  const { counters } = await findingsOf(paperTrace([...spans, [9, 0, 'backend other', { jobs: 1 }, 1, 9, 10]]));
  expect(counters.rows.map((row) => [row.title, row.key, row.count, row.sum, row.max])).toEqual([
    ['update', 'jobs', 3, 20, 10],
    ['update', 'drift', 1, -1.5, -1.5],
    ['other', 'jobs', 1, 1, 1],
  ]);
});

describe('a row’s subject', () => {
  test.each([
    ['packages', BUILD, [310, 300, 290, 150, 100]],
    ['modules', BUILD, [310, 300, 290, 150, 100]],
    ['executions', EDITS, [42, 5, 6, 40]],
  ])('narrows the flame graph to the spans of each of the %s', async (list, bytes, milliseconds) => {
    const queries = await open(bytes);
    expect(ask(queries)[list].rows.map(({ subject }) => widthOf(queries, subject) / 1e3)).toEqual(milliseconds);
  });

  test('does so on a climb, for a counter and for what a file pulls in', async () => {
    const queries = await open(BUILD);
    const { peaks, counters, ownFiles } = ask(queries);
    const { from, to, groups } = peaks.memory.climb;
    expect(widthOf(queries, groups.rows[1].subject, 'allocations', { from, to })).toBe(30e6);
    expect(widthOf(queries, counters.rows.find(({ key }) => key === 'tries').subject)).toBe(50e3);
    expect(widthOf(queries, ownFiles.rows[0].pulledIn.subject)).toBe(150e3);
  });

  test('narrows what the inspector says of a group', async () => {
    const queries = await open(BUILD);
    const { subject } = ask(queries).packages.rows[0];
    const { transform, heaviest: node } = onlyTransform(queries, subject);
    expect(queries.ask('inspect', { node, measure: 'cpu', range: null, transforms: [transform] })).toMatchObject({
      title: expect.stringContaining(REACT),
      self: { cpu: 200e3 },
      total: { cpu: 310e3 },
    });
  });
});

describe('real traces', () => {
  const real = async (name, limit) => ask(new BuildQueries(await readTrace(fixture(name))), { limit });

  test('packages add up to the CPU time that Next.js’s server gives', async () => {
    const { packages, modules } = await real('build-16.5', 5);
    expect(packages.rows.find(({ title }) => title === 'react-dom').cpuUs).toBe(702_770);
    expect([sum(packages.rows, 'cpuUs'), sum(modules.rows, 'cpuUs')]).toEqual([19_091_877, 19_091_877]);
  });

  test('the jump in memory is one file', async () => {
    const [{ from, to, keepers }] = (await real('build-16.5', 5)).rises;
    expect(to - from).toBeLessThan(0.5e6);
    expect(keepers[0]).toMatchObject({ kind: 'file', name: expect.stringContaining('app-page-turbo.runtime.prod.js') });
  });

  test('executions by reason', async () => {
    const { rows } = (await real('tasks-16.5', 10)).executions;
    const counts = {};
    for (const { reason, count } of rows) counts[reason] = (counts[reason] ?? 0) + count;
    expect(counts).toEqual({
      activate_initial: 70_262,
      activate_dirty: 112,
      connect: 38,
      invalidated: 34,
      cell_not_available: 2,
    });
  });

  test('Next.js 14 names its edits otherwise', async () => {
    const { changes } = await real('dev-14.2', 10);
    expect(changes.rows.map(({ paths }) => paths)).toEqual(Array(4).fill('/home/dev/web/app/about/page.js'));
  });
});
