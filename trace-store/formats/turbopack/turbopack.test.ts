import { expect, test } from 'vitest';
import { encodeTrace } from '../../../fixtures/rows.mjs';
import { enter, exit, readBytes, start } from '../../testing/traces.ts';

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
