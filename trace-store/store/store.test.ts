import { describe, expect, test } from 'vitest';
import { fixtureBytes } from '../../fixtures/index.mjs';
import { encodeTrace } from '../../fixtures/rows.mjs';
import { Queries } from '../queries/queries.ts';
import { boxesOf, enter, exit, readBytes, readRows, start, view } from '../testing/traces.ts';
import { Store } from './store.ts';

const spans = (queries, query = {}) => queries.ask('querySpans', { aggregated: false, depth: 32, ...query }).spans;

describe('traces worked out on paper', () => {
  test('self time goes to the top of the stack, and overlap is shared in corrected time', () => {
    // Thread 1: a 0-10, b 10-30, a 30-40. Thread 2: c 20-60. Two run from 20 to 40.
    const [a, c] = spans(
      readRows([
        start(0, 1, undefined, 'a'),
        start(10, 2, 1, 'b'),
        start(20, 3, undefined, 'c'),
        ...[enter(0, 1), enter(10, 2), exit(30, 2), exit(40, 1)],
        ...[enter(20, 3, 2), exit(60, 3, 2)],
      ]),
    );
    expect(a).toMatchObject({ cpuDuration: 4000, correctedDuration: 3000, endRelativeToParent: 4000 });
    expect(a.children[0]).toMatchObject({ cpuDuration: 2000, correctedDuration: 1500, startRelativeToParent: 1000 });
    expect(c).toMatchObject({ cpuDuration: 4000, correctedDuration: 3000, endRelativeToParent: 6000 });
  });

  test('the example in docs/architecture.md', () => {
    const queries = readRows([
      ...[start(0, 1, undefined, 'build'), enter(0, 1)],
      ...[start(10, 2, 1, 'parse', { name: 'a.js' }), enter(10, 2), exit(30, 2)],
      ...[start(40, 3, 1, 'parse', { name: 'b.js' }), enter(40, 3)],
      ...[start(45, 4, 3, 'read'), enter(45, 4), exit(50, 4), exit(60, 3), exit(60, 1)],
      ...[start(20, 5, 1, 'minify'), enter(20, 5, 2), exit(40, 5, 2)],
    ]);
    const { tree, whole } = queries.snapshot;
    expect([[...tree.span], [...tree.after]]).toEqual([
      [0, 2, 3, 6, 4, 5],
      [6, 6, 3, 4, 6, 6],
    ]);
    expect([...whole.column('cpu').sums]).toEqual([0, 0, 20, 40, 60, 75, 80]);
    expect([1, 2, 3, 4, 5].map((position) => whole.column('duration').self(position))).toEqual([15, 15, 10, 15, 5]);
    const boxes = boxesOf(queries, view()).map(({ title, value }) => `${title} ${value}`);
    expect(boxes.sort()).toEqual(['Whole trace 80', 'build 80', 'minify 20', 'parse 40', 'read 5']);
  });

  test('heap figures go to the span on top before the row applies, less the cost of tracing', () => {
    const [a] = spans(
      readRows([
        start(0, 1, undefined, 'a'),
        start(0, 2, 1, 'b'),
        enter(0, 1, 1, [999, 9, 999, 9]),
        enter(1, 2, 1, [132, 14, 40, 1]),
        exit(2, 2, 1, [20, 2, 500, 1]),
        exit(3, 1, 1, [0, 7, 0, 0]),
      ]),
    );
    expect(a).toMatchObject({
      selfAllocations: 100,
      selfAllocationCount: 10,
      selfPersistentAllocations: 60,
      deallocations: 540,
    });
    expect(a.children[0]).toMatchObject({ allocations: 0, allocationCount: 0, persistentAllocations: 0 });
  });

  test('heap rows count at their own time, and add no time of their own', () => {
    const allocation = (time, bytes) => ({ type: 'allocation', time, thread: 1, heap: [bytes, 5, 0, 0] });
    const queries = readRows(
      [start(0, 1, undefined, 'a'), enter(0, 1), allocation(5, 132), enter(10, 1), allocation(50, 1000)],
      0,
    );
    expect(spans(queries)[0]).toMatchObject({ cpuDuration: 1000, allocations: 1100, endRelativeToParent: 1000 });
    expect(queries.ask('top', { by: 'allocations', toMs: 0.006 }).total).toBe(100);
  });

  test('a span that only waits has an end but no time, and does not dilute others', () => {
    const [waiter, worker] = spans(
      readRows([
        start(0, 1, undefined, 'wait', { blocking: true }),
        start(1, 2, undefined, 'work'),
        ...[enter(0, 1), exit(100, 1), enter(10, 2, 2), exit(20, 2, 2)],
      ]),
    );
    expect(waiter).toMatchObject({ cpuDuration: 0, correctedDuration: 1, endRelativeToParent: 10_000 });
    expect(worker.correctedDuration).toBe(1000);
  });

  test('an event that is blocking only waits, and no lane for an event is a thread', () => {
    const event = (time, name, duration, blocking) => ({ type: 'event', time, values: { name, duration, blocking } });
    const queries = readRows([
      ...[start(0, 1, undefined, 'work'), enter(0, 1), exit(40, 1)],
      ...[event(90, 'queued', 89, true), event(70, 'queued too', 68, true), event(60, 'evaluated', 40, false)],
    ]);
    // Only work (0-40) and evaluated (20-60) run, and they share 20-40.
    expect(spans(queries)).toMatchObject([
      { cpuDuration: 4000, correctedDuration: 3000 },
      { cpuDuration: 0, correctedDuration: 1, endRelativeToParent: 9000 },
      { cpuDuration: 0, correctedDuration: 1, endRelativeToParent: 7000 },
      { cpuDuration: 4000, correctedDuration: 3000 },
    ]);
    expect(queries.snapshot.threadCount).toBe(1);
  });

  test('self time that is excluded from CPU time still counts as duration', () => {
    const store = new Store();
    for (const name of ['computes', 'fetches']) {
      const span = store.reserveSpan();
      store.startSpan(span, 0, 0, '', name);
      if (name === 'fetches') store.excludeFromCpu(span);
      store.addLooseInterval(span, 0, name === 'fetches' ? 30 : 10);
    }
    expect(spans(new Queries(store))).toMatchObject([
      { cpuDuration: 1000, correctedDuration: 500 },
      { cpuDuration: 0, correctedDuration: 2500 },
    ]);
  });

  test("an early child moves only its own parent's start", () => {
    const [top] = spans(readRows([start(50, 1, undefined, 'top'), start(60, 2, 1, 'mid'), start(20, 3, 2, 'early')]));
    expect([top.startRelativeToParent, top.children[0].startRelativeToParent]).toEqual([5000, -3000]);
  });

  test('an empty interval after a pause still moves the end', () => {
    const rows = [start(0, 1, undefined, 'a'), enter(0, 1), exit(5, 1), enter(12, 1), exit(12, 1)];
    expect(spans(readRows(rows))[0].endRelativeToParent).toBe(1200);
  });

  test('values of every type become text, and early records follow the start', () => {
    const values = [
      ['s', 'é'],
      ['b', false],
      ['u', 2n ** 64n - 1n],
      ['i', -7],
      ['f', 1.5],
      ['big', 1e21, 4],
      ['small', 1e-7],
    ];
    const [span] = spans(
      readRows([{ type: 'record', id: 1, values: { s: 'late' } }, start(0, 1, undefined, 'a', values)]),
    );
    expect(span.args.map((pair) => pair.join('='))).toEqual([
      's=é',
      'b=false',
      'u=18446744073709551615',
      'i=-7',
      'f=1.5',
      'big=1000000000000000000000',
      'small=0.0000001',
      's=late',
    ]);
  });

  test.each([
    ['turbo_tasks::function', { name: 'f' }, 'turbo_tasks::function f', 'turbo_tasks::function f'],
    ['turbo_tasks::function', {}, 'app turbo_tasks::function', 'turbo_tasks::function turbo_tasks::function'],
    ['turbo_tasks::resolve_call', { name: 'f' }, 'turbo_tasks::resolve_call *f', 'app turbo_tasks::resolve_call *f'],
    [
      'turbo_tasks::resolve_trait_call',
      {},
      'app turbo_tasks::resolve_trait_call',
      'app turbo_tasks::resolve_trait_call turbo_tasks::resolve_trait_call',
    ],
    [
      'parse',
      [
        ['name', 'x.js'],
        ['name', 'y.js'],
      ],
      'app parse x.js',
      'app parse',
    ],
  ])('%s with %j is named %s', (name, values, alone, grouped) => {
    const queries = readRows([start(0, 1, undefined, name, values), start(1, 2, undefined, name, values)]);
    expect(spans(queries)[0].name).toBe(alone);
    expect(spans(queries, { aggregated: true })).toMatchObject([{ name: grouped, count: 2 }]);
    expect(spans(queries, { search: alone.slice(2) })).toHaveLength(2);
  });

  test('ids that differ only above 2^53 are different spans, and an id can be used again', () => {
    const [high, higher] = [2n ** 63n, 2n ** 63n + 1n];
    const run = (time, id, name) => [
      start(time, id, undefined, name),
      enter(time, id),
      exit(time + time, id),
      { type: 'end', time, id },
    ];
    const found = spans(readRows([...run(1, high, 'a'), ...run(2, higher, 'b'), ...run(4, high, 'c')]));
    expect(found.map(({ name, cpuDuration }) => [name, cpuDuration])).toEqual([
      ['app a', 100],
      ['app b', 200],
      ['app c', 400],
    ]);
  });

  test('spans whose parent never comes, or is their own descendant, are kept under a holder that is not counted', () => {
    const queries = readRows([
      start(5, 1, 99, 'lost'),
      start(6, 2, 3, 'x'),
      start(7, 3, 2, 'y'),
      enter(5, 1),
      exit(9, 1),
    ]);
    const summary = queries.ask('summary', {});
    expect(summary).toMatchObject({
      spans: 3,
      cpuUs: 4,
      durationUs: 4,
      warnings: [{ kind: 'missing-start', count: 2 }],
    });
    expect(spans(queries)).toMatchObject([
      { name: '(spans whose parent is missing)', children: [{ name: 'app lost' }, { children: [{ children: [] }] }] },
    ]);
    expect(queries.ask('top', { by: 'count' }).total).toBe(3);
  });

  test('a parent that is missing because the reading stopped early is not blamed on the traced process', () => {
    const queries = readRows([start(5, 1, 99, 'lost'), enter(5, 1), exit(9, 1)]);
    queries.store.warn({ kind: 'out-of-memory', message: 'Reading stopped.', offset: 0, count: 1 });
    expect(queries.ask('summary', {}).warnings.map(({ kind }) => kind)).toEqual(['out-of-memory']);
  });

  test('a trace 50,000 levels deep and one that lasts for months keep their figures', () => {
    const depth = 50_000;
    const chain = Array.from({ length: depth }, (_, at) => start(at, at + 1, at || undefined, `level ${at % 2}`));
    const queries = readRows([
      ...chain,
      enter(depth, depth),
      exit(depth + 2 ** 43, depth),
      enter(2 ** 42, 1, 2),
      exit(2 ** 42 + 10, 1, 2),
    ]);
    expect(queries.ask('summary', {})).toMatchObject({ spans: depth, cpuUs: 2 ** 43 + 10 });
    expect(boxesOf(queries, view(), { firstRow: depth, rowCount: 5 })).toMatchObject([{ row: depth, value: 2 ** 43 }]);
    expect(queries.ask('concurrency', { from: 2 ** 42, to: 2 ** 42 + 20, parts: 2 })).toEqual(Float64Array.of(2, 1));
  });
});

describe('samples', () => {
  const sample = (time, memory, pressure) => ({ type: 'sample', time, memory, pressure });

  test('downsampling keeps the peak of each series and the time of the last highest memory', () => {
    const rows = [
      sample(20, 9, 1),
      sample(10, 9, 2),
      sample(30, 4, 7),
      sample(40, 1, 0),
      sample(50, 2, 0),
      sample(99, 50, 50),
    ];
    const series = readRows(rows, 0).ask('samples', { from: 10, to: 50, limit: 2 });
    expect(series).toEqual({
      time: Float64Array.of(20, 50),
      memory: Float64Array.of(9, 2),
      pressure: Float64Array.of(7, 0),
      footprint: null,
      workers: null,
    });
  });

  test.each([
    [0, {}],
    [0, { pressure: 2 }],
    [0, { pressure: 0, workers: 3 }],
    [1, { pressure: 1, workers: 2 }],
    [1, { pressure: 3, footprint: 5000, workers: 0 }],
  ])('v%i samples with %j are recognised, byte by byte too', (version, fields) => {
    const rows = Array.from({ length: 30 }, (_, at) => [
      { type: 'sample', time: at * 10, memory: 1000 + at, ...fields },
      ...[start(at * 10, at + 1, undefined, 'a'), enter(at * 10, at + 1), exit(at * 10 + 3, at + 1)],
    ]).flat();
    for (const chunk of [1, 1e6]) {
      expect(readBytes(encodeTrace(version, rows), { chunk }).ask('summary', {})).toMatchObject({
        cpuUs: 90,
        samples: 30,
        peakMemory: 1029,
        maxPressure: fields.pressure ?? null,
        warnings: [],
      });
    }
  });
});

// The figures are those of Next.js 16.5.2's own trace server.
test.each([
  ['dev-14.2', 8030, 6_029_414, 0, null, null],
  ['build-16.3', 24_028, 34_244_015, 977, 736_275_856, 18],
  ['build-16.5', 17_492, 19_091_877, 631, 462_856_192, 14],
  ['dev-16.5', 10_504, 4_735_412, 259, 338_599_936, 0],
  ['tasks-16.5', 213_132, 5_710_037, 297, 331_194_368, 0],
])('the real trace %s has its totals', (name, spans, cpuUs, samples, peakMemory, maxPressure) => {
  const summary = readBytes(fixtureBytes(name)).ask('summary', {});
  expect(summary).toMatchObject({ spans, cpuUs, samples, peakMemory, maxPressure, warnings: [] });
});

test('a spent snapshot refuses to be read, and a kept one lasts', () => {
  const store = new Store();
  const addSpan = () => {
    const span = store.reserveSpan();
    store.startSpan(span, 0, 0, '', 'a');
    store.addLooseInterval(span, 0, 5);
    return store.snapshot();
  };
  const spent = addSpan();
  const cpu = spent.whole.column('cpu');
  const kept = Object.assign(addSpan(), { kept: true });
  for (const read of [() => spent.name(1), () => spent.end(1), () => cpu.total(0), () => spent.whole.column('count')]) {
    expect(read).toThrow(/spent/);
  }
  expect([addSpan(), kept].map(({ whole }) => whole.column('cpu').total(0))).toEqual([15, 10]);
});
