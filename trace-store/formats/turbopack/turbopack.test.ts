import { expect, test } from 'vitest';
import { encodeTrace } from '../../../fixtures/rows.mjs';
import { enter, exit, readBytes, seeded, start } from '../../testing/traces.ts';

/** Spans `first` to `last`, of 70 µs each. */
const steps = (version, first, last) =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at).flatMap((id) => [
    ...(version === 1 && id === first ? [{ type: 'base', time: id * 100 }] : []),
    ...[start(id * 100, id, undefined, `step ${id}`), enter(id * 100, id), exit(id * 100 + 70, id)],
  ]);

test.each([
  [0, 'garbage', [99, 255, 255, 1, 200, 13], /damaged at byte \d+: 6 B/],
  [1, 'garbage', [99, 255, 255, 1, 200, 13], /damaged at byte \d+: 6 B/],
  [1, 'zeros', new Array(3000).fill(0), /3\.00 kB of zeros at byte/],
])('in v%i, rows after %s are read too, in any chunking', (version, _, damage, message) => {
  const before = Buffer.from(encodeTrace(version, steps(version, 1, 20)));
  const bytes = Buffer.concat([before, Buffer.from(damage), encodeTrace(version, steps(version, 21, 40)).subarray(7)]);
  for (const chunk of [1, 17, bytes.length]) {
    expect(readBytes(bytes, { chunk }).ask('summary', {})).toMatchObject({
      spans: 40,
      cpuUs: 2800,
      durationUs: 3970,
      warnings: [{ kind: 'damaged', offset: before.length, message: expect.stringMatching(message) }],
    });
  }
});

test('a file cut inside a row opens up to that row, and says where', () => {
  const whole = encodeTrace(1, steps(1, 1, 3)).length;
  const bytes = encodeTrace(1, steps(1, 1, 4)).subarray(0, whole + 9);
  expect(readBytes(bytes).ask('summary', {})).toMatchObject({
    spans: 3,
    cpuUs: 210,
    warnings: [{ kind: 'cut', offset: whole }],
  });
});

/** Either side of each length that a varint or an entry can have. */
const EDGES = [0, 1, ...[6, 7, 13, 14, 16, 21, 28, 32].flatMap((bits) => [2 ** bits - 1, 2 ** bits])];

test.each([0, 1])('in v%i, times and heap figures of every length add up, whichever path reads them', (version) => {
  const random = seeded(version);
  const pick = () => EDGES[random(random(4) ? 8 : EDGES.length)];
  const [first, second, thread] = [2 ** 21 - 1, 2 ** 21, 200];
  const rows = [start(0, 1, undefined, 'top'), start(0, first, 1, 'first'), start(0, second, 1, 'second')];
  const sums = new Map([1, first, second].map((id) => [id, [0, 0, 0, 0]]));
  const counters = [0, 0, 0, 0];
  let time = 0;
  const switchTo = (row, id, running) => {
    const [ticks, ...heap] = running ? Array.from({ length: 5 }, pick) : [0, 0, 0, 0, 0];
    time += ticks;
    for (const at of heap.keys()) counters[at] += heap[at];
    if (version === 0) rows.push({ type: 'counters', time, thread, heap: [...counters] });
    rows.push(row(time, id, thread, version === 1 && heap.some(Boolean) ? heap : undefined));
    const gains = [ticks, heap[0], heap[0] > 0 ? heap[1] : 0, heap[2]];
    if (running) for (const at of gains.keys()) sums.get(running)[at] += gains[at];
  };
  switchTo(enter, 1, 0);
  for (let round = 0; round < 3000; round++) {
    const id = round % 3 ? first : second;
    switchTo(enter, id, 1);
    switchTo(exit, id, id);
  }
  const expected = Array.from(sums.values(), ([ticks, bytes, count, freed]) => [ticks, bytes - 32, count - 4, freed]);
  const bytes = encodeTrace(version, rows);
  // So few bytes at a time leave every row to the general path.
  const stores = [bytes.length, 50].map((chunk) => readBytes(bytes, { chunk }).snapshot);
  for (const { whole } of stores) {
    const columns = ['cpu', 'allocations', 'allocationCount', 'deallocations'].map((name) => whole.column(name));
    expect([1, 2, 3].map((position) => columns.map((column) => column.self(position)))).toEqual(expected);
  }
  const [quick, general] = stores.map(({ store: { blocks } }) => blocks.from.subarray(0, blocks.count));
  expect(quick).toEqual(general);
});

test('in v0, entering a span that is running, at the same moment, takes no room', () => {
  const at = (row) => [{ type: 'counters', time: row.time, thread: 1, heap: [0, 0, 0, 0] }, row];
  const again = Array.from({ length: 1000 }, (_, nth) => [enter(nth + 1, 1), exit(nth + 1, 1)]).flat();
  const bytes = encodeTrace(0, [start(0, 1, undefined, 'a'), ...[enter(0, 1), ...again].flatMap(at)]);
  for (const chunk of [bytes.length, 50]) {
    const { store, whole } = readBytes(bytes, { chunk }).snapshot;
    const entries = store.blocks.entries.reduce((sum, some) => sum + some);
    expect([entries, whole.total('cpu')]).toEqual([1000, 1000]);
  }
});

test('a string longer than a slice of input is read whole', () => {
  const text = 'long é '.repeat(200_000);
  const queries = readBytes(encodeTrace(1, [start(0, 1, undefined, 'a', { text }), ...steps(1, 2, 3)]), {
    chunk: 50_000,
  });
  expect(queries.ask('querySpans', { aggregated: false }).spans.map(({ args }) => args)).toEqual([
    [['text', text]],
    [],
    [],
  ]);
});

test.each([
  ['4,097 arguments', 'a', Array.from({ length: 4097 }, (_, at) => [`k${at}`, at]), /at most 4,096 arguments/, 4096, 1],
  ['a name above 16 MiB', 'n'.repeat(2 ** 24 + 1), [], /at most 16 MiB in a name/, 0, 2 ** 24],
])('a span with %s is kept up to the limit, which the warning names', (_, name, values, message, args, nameLength) => {
  const before = steps(1, 1, 2);
  const bytes = encodeTrace(1, [
    ...before,
    start(300, 3, undefined, name, values),
    enter(300, 3),
    exit(305, 3),
    ...steps(1, 4, 5),
  ]);
  for (const chunk of [10_000, bytes.length]) {
    const queries = readBytes(bytes, { chunk });
    const offset = encodeTrace(1, before).length;
    expect(queries.ask('summary', {})).toMatchObject({
      spans: 5,
      cpuUs: 285,
      warnings: [{ offset, count: 1, message: expect.stringMatching(message) }],
    });
    const span = queries.ask('querySpans', { aggregated: false }).spans[2];
    expect([span.args.length, span.name.length - 'app '.length]).toEqual([args, nameLength]);
  }
});

test('damage that claims a long text costs only its own row', () => {
  // A Start row whose name is said to have 2^25 bytes.
  const claim = Buffer.of(0, 2, 99, 0, 128, 128, 128, 16);
  const bytes = Buffer.concat([encodeTrace(1, steps(1, 1, 20)), claim, encodeTrace(1, steps(1, 21, 40)).subarray(7)]);
  expect(readBytes(bytes).ask('summary', {})).toMatchObject({
    spans: 40,
    warnings: [{ kind: 'damaged', message: expect.stringContaining('limit of 16 MiB') }],
  });
});

test('a newer version is refused by name', () => {
  expect(() => readBytes(Buffer.from('TRACEv2\0\0'))).toThrow(/format v2.*Update Spanscope/);
});
