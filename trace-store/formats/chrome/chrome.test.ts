import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Queries } from '../../queries/queries.ts';
import { Store } from '../../store/store.ts';
import { answersOf, outline, read, spansOf, summaryOf, warningsOf } from '../testing/read.ts';

const event = (ph, name, ts, rest = {}) => ({ ph, name, ts, pid: 1, tid: 1, ...rest });
const X = (name, ts, dur, rest = {}) => event('X', name, ts, { dur, ...rest });
const B = (name, ts, rest = {}) => event('B', name, ts, rest);
const E = (name, ts, rest = {}) => event('E', name, ts, rest);

test('events nest by time, whatever their order in the file', async () => {
  const events = [B('a', 0), X('b', 0, 40), X('c', 10, 5), event('i', 'mark', 50), X('d', 60, 40), E('a', 100)];
  const shuffles = fc.shuffledSubarray(events, { minLength: events.length });
  const nested = [
    'a 0-100 self 20',
    '  b 0-40 self 35',
    '    c 10-15 self 5',
    '  mark 50-50 self 0',
    '  d 60-100 self 40',
  ];
  const property = fc.asyncProperty(shuffles, async (shuffled) => {
    const store = await read({ traceEvents: shuffled });
    expect([outline(store), warningsOf(store)]).toEqual([nested, []]);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test('thousands of shuffled events on several threads keep every microsecond', async () => {
  const events = Array.from({ length: 9000 }, (_, index) => {
    const [task, level] = [Math.floor(index / 3), index % 3];
    return X(`level ${level}`, 10 * task + level, 9 - 2 * level, { tid: task % 3 });
  });
  const store = await read(events.map((_, index) => events[(index * 7919) % events.length]));
  const { rows } = new Queries(store).ask('top', { by: 'cpu' });
  expect(Object.fromEntries(rows.map(({ name, value }) => [name.trim(), value]))).toEqual({
    'level 0': 3000 * 2,
    'level 1': 3000 * 2,
    'level 2': 3000 * 5,
  });
});

test.each([
  ['ends in the wrong order', [B('a', 0), B('b', 0), E('a', 2), E('b', 2)], ['a 0-2 self 0', '  b 0-2 self 2']],
  ['an end before its begin', [B('a', 0), E('b', 1), B('b', 1), E('a', 2)], ['a 0-2 self 2', '  b 1-1 self 0']],
  ['a begin before the last end', [B('a', 0), B('b', 1), E('a', 1), E('b', 3)], ['a 0-1 self 1', 'b 1-3 self 2']],
  [
    "an empty child at its parent's end",
    [B('a', 0), B('b', 2), E('b', 2), E('a', 2)],
    ['a 0-2 self 2', '  b 2-2 self 0'],
  ],
  ['ends without names', [B('a', 0), B('b', 1), E(undefined, 2), E(undefined, 2)], ['a 0-2 self 1', '  b 1-2 self 1']],
])('in one instant, %s are no fault', async (_, events, expected) => {
  const store = await read(events);
  expect([outline(store), warningsOf(store)]).toEqual([expected, []]);
});

test('an end with no begin is dropped, and a begin with no end ends with its parent or the trace', async () => {
  const events = [X('a', 0, 10), B('b', 5), E('z', 7), B('c', 20), X('d', 25, 5, { tid: 2 })];
  const store = await read(events);
  expect(outline(store)).toEqual(['a 0-10 self 5', '  b 5-10 self 5', 'c 20-30 self 10', 'd 25-30 self 5']);
  const offsetOf = (index) => JSON.stringify(events).indexOf(JSON.stringify(events[index]));
  expect(summaryOf(store).warnings).toMatchObject([
    { kind: 'end-without-begin', count: 1, offset: offsetOf(2) },
    { kind: 'begin-without-end', count: 2, offset: offsetOf(1) },
  ]);
});

test('the last begin of a run that hung stays inside those that are still open', async () => {
  expect(outline(await read([B('a', 0), B('b', 5)]))).toEqual(['a 0-5 self 5', '  b 5-5 self 0']);
});

test('an event that sticks out of another goes where most of it lies', async () => {
  expect(outline(await read([X('a', 0, 10), X('b', 9, 10)]))).toEqual(['a 0-9 self 9', 'b 9-19 self 10']);
  expect(outline(await read([X('a', 0, 10), X('b', 2, 9)]))).toEqual(['a 0-11 self 2', '  b 2-11 self 9']);
});

test('epoch times keep their nanoseconds, also beside metadata at time 0', async () => {
  const { cpuUs, durationUs } = summaryOf(
    await read(`[{"ph":"M","name":"thread_name","ts":0,"args":{"name":"main"}},
      {"ph":"X","name":"b","ts":"1700000000000002.003","dur":4e-3},{"ph":"X","name":"a","ts":1700000000000000.001,"dur":1.001}]`),
  );
  expect(cpuUs).toBeCloseTo(1.005, 6);
  expect(durationUs).toBeCloseTo(2.006, 6);
});

test('a trace that spans years falls back to microseconds', async () => {
  expect(summaryOf(await read([X('a', 0, 5), X('b', 1.7e15, 7)]))).toMatchObject({ cpuUs: 12, durationUs: 1.7e15 + 7 });
});

test("arguments are flattened, and an end's are added to its begin's", async () => {
  const args = { data: { url: 'é "x"\n', sizes: [1, { a: 2 }] }, cached: false };
  const [span] = spansOf(
    await read(JSON.stringify([B('a', 0, { args, cat: 'c' }), E('a', 1, { args: { n: 1.5 } })], null, 2)),
  );
  expect(span.name).toBe('c a');
  expect(span.args).toEqual([
    ['data.url', 'é "x"\n'],
    ['data.sizes', '[1,{"a":2}]'],
    ['cached', 'false'],
    ['n', '1.5'],
  ]);
});

test('threads get their names, and their process where there are several', async () => {
  const named = (what, name, rest) => event('M', what, 0, { args: { name }, ...rest });
  const events = [
    X('a', 0, 1),
    X('b', 0, 1, { pid: 2, tid: 7 }),
    named('thread_name', 'main'),
    named('process_name', 'GPU', { pid: 2 }),
  ];
  const tracks = new Queries(await read(events)).ask('tracks', { range: null });
  expect(tracks.map(({ name, process }) => `${name} of ${process}`).sort()).toEqual([
    'Thread 7 of GPU 2',
    'main of Process 1',
  ]);
});

test('async pairs match by id across threads, and are no CPU time unless they are all there is', async () => {
  const pairs = [
    event('b', 'fetch', 0, { id: 1 }),
    event('b', 'fetch', 2, { id: 2 }),
    event('e', 'fetch', 5, { id: 1, tid: 2 }),
    event('e', 'fetch', 9, { id: 2 }),
  ];
  expect(outline(await read(pairs))).toEqual(['fetch 0-5 self 5', 'fetch 2-9 self 7']);
  expect(outline(await read([...pairs, X('work', 1, 3)]))).toEqual([
    'fetch 0-5 self 0',
    'work 1-4 self 3',
    'fetch 2-9 self 0',
  ]);
  // Alone from 0 to 1 and from 5 to 9; two at once from 1 to 2 and from 4 to 5; three from 2 to 4.
  const { rows } = new Queries(await read([...pairs, X('work', 1, 3)])).ask('top', { by: 'duration' });
  expect(rows.map(({ name, value }) => [name.trim(), value])).toEqual([
    ['fetch', expect.closeTo(1 + 4 + 1 / 2 + 1 + 4 / 3, 1)],
    ['work', expect.closeTo(1 / 2 + 2 / 3, 1)],
  ]);
});

test('async pairs of one id nest across categories, and each end closes the begin of its own', async () => {
  const pair = (cat, from, to) => [event('b', 's', from, { id: 1, cat }), event('e', 's', to, { id: 1, cat })];
  expect(outline(await read([...pair('a', 0, 100), ...pair('b', 10, 90)]))).toEqual([
    'a s 0-100 self 20',
    '  b s 10-90 self 80',
  ]);
  expect(outline(await read([...pair('a', 0, 50), ...pair('b', 10, 90)]))).toEqual([
    'a s 0-50 self 50',
    'b s 10-90 self 80',
  ]);
});

test("clang's sums are left out, and other events that are called Total are not", async () => {
  const sum = X('Total Frontend', 0, 6, { tid: 2, args: { count: 1, 'avg ms': 0 } });
  expect(outline(await read([X('Frontend', 0, 6), sum, X('Total recall', 7, 1)]))).toEqual([
    'Frontend 0-6 self 6',
    'Total recall 7-8 self 1',
  ]);
});

test("samples of stackFrames nest in their thread's events, in any order of the members", async () => {
  const stackFrames = {
    1: { name: '[root]' },
    m: { name: 'main', category: 'js', parent: 1 },
    3: { name: 'hot', parent: 'm' },
  };
  const samples = [3, 3, 'm', 1, 1].map((sf, at) => ({ ts: `${10 + 10 * at}`, tid: '1', sf }));
  const traceEvents = [X('task', 0, 60)];
  const expected = ['task 0-60 self 30', '  js main 10-40 self 10', '    hot 10-30 self 20'];
  for (const trace of [
    { traceEvents, samples, stackFrames },
    { stackFrames, samples, traceEvents },
    { stackFrames, traceEvents: [...traceEvents, ...samples.map((sample) => ({ ...sample, ph: 'P' }))] },
  ]) {
    const store = await read(trace);
    expect([outline(store), warningsOf(store)]).toEqual([expected, []]);
  }
});

test('each numeric argument of a counter is a series', async () => {
  const counter = (ts, args, pid = 1) => event('C', 'cache', ts, { args, pid });
  const store = await read([
    X('a', 0, 9),
    counter(5, { hits: 7, note: 'x' }),
    counter(1, { hits: 2 }),
    counter(3, { hits: 4 }, 2),
  ]);
  const series = new Queries(store).ask('counters', { from: 0, to: 9, limit: 99 });
  expect(series.map(({ name, time, value }) => [name, [...time], [...value]])).toEqual([
    ['cache hits', [1, 5], [2, 7]],
    ['cache hits · process 2', [3], [4]],
  ]);
});

test("an embedded profile nests in its thread's events, and no time counts twice", async () => {
  const node = (id, functionName, parent) => ({ id, parent, callFrame: { functionName, url: 'http://x/app.js?v=1' } });
  const chunk = (ts, cpuProfile, timeDeltas) =>
    event('P', 'ProfileChunk', ts, { id: '0x1', tid: 9, args: { data: { cpuProfile, timeDeltas } } });
  const store = await read([
    chunk(300, { samples: [2, 4, 4] }, [40, 60, 10]),
    event('P', 'Profile', 0, { id: '0x1', args: { data: { startTime: 0 } } }),
    chunk(
      200,
      { nodes: [node(1, '(root)'), node(2, 'f', 1), node(3, 'g', 2), node(4, '(idle)', 1)], samples: [2, 3] },
      [10, 10],
    ),
    X('task', 0, 100),
    X('layout', 30, 10),
  ]);
  expect(outline(store)).toEqual([
    'task 0-100 self 10',
    '  app.js f 10-100 self 50',
    '    app.js g 20-60 self 30',
    '      layout 30-40 self 10',
  ]);
});

const withoutKernel = () => Object.assign(new Store(), { kernelAccess: undefined });
const some = (...values) => fc.constantFrom(...values);

test('the kernel and the reader in JavaScript make the same of any event', async () => {
  const escaped =
    String.raw`"x\ty" "C:\\a\/\"\r\n" "\u0041\u00e9\u20AC" "\ud83d\ude00" "lib\core\new" "\u12" "\b"`.split(' ');
  const text = some('"a"', '"b"', '""', '"é"', '"Total a"', '7', 'null', `"${'long '.repeat(9)}"`, ...escaped);
  const number = fc.oneof(
    { arbitrary: fc.nat(40).map(String), weight: 12 },
    some(
      '1.5',
      '2.0004',
      '2.0005',
      '3.99999',
      '4.',
      '1.0',
      '1e1',
      '-2',
      '"7"',
      'null',
      '12abc',
      '0000000012',
      '123456789',
    ),
  );
  const object = (members) =>
    fc.tuple(members, some('', ' ', '\n\t')).map(([all, space]) => {
      const written = all.map(([key, value]) => `"${key}"${space}:${space}${value}`);
      return `{${space}${written.join(`${space},${space}`)}${space}}`;
    });
  const args = (levels) => {
    const other = some('true', '-1.5', '1E+3', 'NaN', '[]', '[1, [2 ,"a \\" b"], { "c" : "\\n" }]');
    const value = fc.oneof(text, other, ...(levels > 0 ? [args(levels - 1), args(levels - 1)] : []));
    return object(fc.array(fc.tuple(some('k', 'name', 'é', '', 'a\\"b'), value), { maxLength: 3 }));
  };
  const members = fc
    .record({
      ph: some(...'XXXBBEEiIRbbeenSFsfC').map((letter) => `"${letter}"`),
      ts: number,
      dur: number,
      name: fc.oneof(some('"a"', '"b"'), text),
      cat: fc.oneof(some('"a"'), text),
      pid: some('1', '1', '1.0', '1.00', '01', '"1"', '"GPU"', '-1'),
      tid: some(1, 1, 2, 1025),
      id: some('1', '1.0', '"1"', '"0x2"', 'null'),
      id2: some('{"global":1}', '{ "global": 1 }', '{"local":1}', 'null'),
      scope: some('"s"', '"s"', '""'),
      args: args(4),
      tts: fc.oneof(number, args(1)),
    })
    .chain((all) => fc.shuffledSubarray(Object.entries(all), { minLength: 10 }));
  const property = fc.asyncProperty(fc.array(object(members), { minLength: 100, maxLength: 200 }), async (events) => {
    const trace = `[${JSON.stringify(X('first', 20, 1))},${events}]`;
    expect(answersOf(await read(trace))).toEqual(answersOf(await read(trace, [], null, withoutKernel)));
  });
  await fc.assert(property, { seed: 3, numRuns: 20, endOnFailure: true });
});

test('arguments keep their text through more of them, and more escapes, than the kernel takes at once', async () => {
  const argsOf = (nth) => ({
    nth: String(nth),
    path: `C:\\${'long\\'.repeat(nth % 300)}${nth % 7}`,
    [`k${nth % 600}`]: '',
  });
  const events = Array.from({ length: 3000 }, (_, nth) => ({ ...X(`n${nth % 700}`, nth * 2, 1), args: argsOf(nth) }));
  const { tree, store } = (await read(JSON.stringify(events))).snapshot();
  const found = Array.from(tree.label.subarray(1), (label) => [
    store.labels.name(label).title,
    store.labels.args(label),
  ]);
  expect(found).toEqual(events.map(({ name, args }) => [name, Object.entries(args)]));
});

test('the kernel and the nester in JavaScript make the same of events that crowd and overlap', async () => {
  const crowdedOf = (phases) =>
    fc.record({ ph: some(...phases), name: some('a', 'b', ''), ts: fc.nat(12), dur: fc.nat(6), id: fc.nat(3) });
  const traces = some('XXBBEEi', 'bbeen', 'XBEbbeen').chain((phases) =>
    fc.array(crowdedOf(phases), { minLength: 5, maxLength: 40, size: 'max' }),
  );
  const property = fc.asyncProperty(traces, async (events) => {
    expect(answersOf(await read(events))).toEqual(answersOf(await read(events, [], null, withoutKernel)));
  });
  await fc.assert(property, { seed: 1, numRuns: 100, endOnFailure: true });
});

test('an async end finds its begin whichever of the two readers takes each', async () => {
  const ids = [{ id: 7 }, { id: '0x 1', scope: 's' }, { id2: { local: 1 } }, { id2: { global: 1 }, pid: 2 }];
  // Only the reader in JavaScript takes a time in quotes.
  const pairs = ids.flatMap((id, at) => [
    event('b', 'a', 10 * at, id),
    event('e', 'a', `${10 * at + 5}`, { ...id, pid: 1 }),
  ]);
  const store = await read([event('n', 'first', 0), ...pairs]);
  expect([summaryOf(store).cpuUs, warningsOf(store)]).toEqual([20, []]);
});
