import { describe, expect, test } from 'vitest';
import { LIMITS } from '../common/limits.ts';
import { answersOf, outline, read, spansOf, summaryOf, warningsOf } from '../testing/read.ts';
import { TEXT_SAMPLES } from '../testing/samples.ts';

const event = (ts, rest = '') => `{"ph":"X","name":"e","ts":${ts},"dur":1${rest}}`;

describe.each(Object.entries(TEXT_SAMPLES))('%s as saved', (_, text) => {
  const utf16 = (content) => Buffer.from(content, 'utf16le');
  test.each([
    ['a byte-order mark', `\ufeff${text}`],
    ['UTF-16', utf16(`\ufeff${text}`)],
    ['big-endian UTF-16', utf16(`\ufeff${text}`).swap16()],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['a code fence', `\`\`\`json\n${text}\n\`\`\`\n`],
    ['prose around a fence', `<details>My [trace]:\r\n\r\n  ~~~~\r\n${text}\r\n  ~~~~\r\nThanks {all}`],
    ['blank lines', `\n\n${text.replaceAll('\n', '\n\n')}\n`],
  ])('with %s', async (_, saved) => {
    expect(answersOf(await read(saved, [1, 2, 3, 601]))).toEqual(answersOf(await read(text)));
  });
});

test.each(['nextjs', 'chrome', 'cpuprofile'])('%s pretty-printed, with escapes and keys reversed', async (name) => {
  const reversed = (key, value) =>
    value?.constructor === Object && !['args', 'tags', 'data'].includes(key)
      ? Object.fromEntries(Object.entries(value).reverse())
      : value;
  const documents = name === 'nextjs' ? TEXT_SAMPLES[name].trim().split('\n') : [TEXT_SAMPLES[name]];
  const saved = documents
    .map((text) => JSON.stringify(JSON.parse(text), reversed, '\t').replaceAll('é', '\\u00e9'))
    .join('\n');
  expect(answersOf(await read(' '.repeat(600) + saved))).toEqual(answersOf(await read(TEXT_SAMPLES[name])));
});

test.each([
  `[${event(0)}`,
  `[${event(0)},\n`,
  `[${event(0)},]`,
  `[${event(0)},{}]`,
  `\`\`\`[${event(0)}]\`\`\``,
  `{"traceEvents":{"traceEvents":[${event(0)}],"metadata":{}},"other":1}`,
  `{"a":{"b":["]\\""]},"traceEvents":[${event(0)}],"samples":[{}]}`,
])('trace events are whole as %s', async (text) => {
  expect(summaryOf(await read(text))).toMatchObject({ spans: 1, warnings: [] });
});

test.each([
  ['[]', /no events/],
  ['{"traceEvents":[]}', /no events/],
  ['{"traceEvents":"[…]"}', /no events/],
  ['[{"ph":"s","ts":1},{"ph":"M"},{"ph":"f","ts":2}]', /only events of phase M, f, s,/],
  ['{"nodes":[{"id":1,"callFrame":{}}],"samples":[]}', /no samples/],
  ['v 10400 3\nc a\n', /no allocation/],
])('%s gives no spans, and says why', async (text, why) => {
  const warnings = [{ kind: 'no-spans', message: expect.stringMatching(why) }];
  expect(summaryOf(await read(text))).toMatchObject({ spans: 0, warnings });
});

test('a file that had no spans loses that warning with its first', async () => {
  expect(warningsOf(await read(`[{"ph":"M"},${event(0)}]`, [12], 'end'))).toEqual([]);
});

test.each([
  [String.raw`lib\core\new\test.py`, String.raw`lib\core\new\test.py`],
  [String.raw`\\server\users\"a\"`, String.raw`\\server\users"a"`],
  [String.raw`lib\\core\tb\u00e9\/`, 'lib\\core\tbé/'],
])('the string "%s" keeps the backslashes that it did not escape', async (written, meant) => {
  const [span] = spansOf(await read(`[{"ph":"X","name":"${written}","ts":0,"dur":1,"args":{"path":"${written}"}}]`));
  expect([span.name.trim(), span.args]).toEqual([meant, [['path', meant]]]);
  const profile = `{"nodes":[{"id":1,"callFrame":{"functionName":"${written}"}}],"samples":[1],"timeDeltas":[1]}`;
  expect(spansOf(await read(profile))[0].name).toBe(`v8 ${meant}`);
});

test('damage inside a code fence is told at its offset in the file', async () => {
  const text = `See:\n\`\`\`\n[${event(0, ',"cat":"```"')},oops]\n\`\`\``;
  const store = await read(text);
  expect(outline(store)).toEqual(['``` e 0-1 self 1']);
  expect(summaryOf(store).warnings).toMatchObject([{ offset: text.indexOf('oops') }]);
});

test.each([
  ['a broken event', '{"ph":"X","name":"e,"args":{"a":{}}},'],
  ['zeros', '\0'.repeat(5000)],
  ['an event that a crash cut, with the next run right after it', '{"ph":"X","na['],
  ['a line of a log', '\nwarning: low memory\n'],
  ['an event without a time', '{"ph":"X","name":"e"},'],
  [
    'nesting past the limit',
    `${event(5, `,"args":${'['.repeat(LIMITS.jsonDepth + 1)}${']'.repeat(LIMITS.jsonDepth + 1)}`)},`,
  ],
])('all around %s is read', async (_, damage) => {
  const before = `[${event(0)},`;
  const store = await read(`${before}${damage}${event(2)},${event(4)}]`);
  expect(outline(store)).toEqual(['e 0-1 self 1', 'e 2-3 self 1', 'e 4-5 self 1']);
  expect(summaryOf(store).warnings).toMatchObject([
    { kind: 'damaged-json', offset: before.length + damage.search(/\S/) },
  ]);
});

test('a cut file says where, and how much was lost', async () => {
  const whole = `{"traceEvents":[${event(0)},`;
  const { spans, warnings } = summaryOf(await read(`${whole}{"ph":"X"`));
  expect(spans).toBe(1);
  expect(warnings).toMatchObject([{ kind: 'cut', offset: whole.length, message: expect.stringContaining('9 bytes') }]);
});

test('a long text is cut short, and arguments past the limit are left out', async () => {
  const many = Array.from({ length: 300 }, (_, index) => `"k${index}":1`).join();
  const [{ args }] = spansOf(await read(`[${event(0, `,"args":{"long":"${'x'.repeat(100_000)}",${many}}`)}]`));
  expect(args).toHaveLength(LIMITS.argumentsPerSpan);
  expect(args[0][1]).toBe(`${'x'.repeat(LIMITS.textBytes)}…`);
});

test('an event past the limit of size is skipped', async () => {
  const huge = Buffer.alloc(LIMITS.recordBytes + (2 << 20), 'x');
  const store = await read(
    Buffer.concat([Buffer.from(`[${event(0)},{"args":"`), huge, Buffer.from(`"},${event(2)}]`)]),
  );
  expect([summaryOf(store).spans, warningsOf(store)]).toEqual([2, ['oversized-json']]);
});

test('threads and counters past their limits cost no span', async () => {
  const events = Array.from(
    { length: LIMITS.threads + 5 },
    (_, tid) => `${event(0, `,"tid":${tid}`)},{"ph":"C","name":"c${tid}","ts":0,"tid":0,"args":{"value":1}}`,
  );
  expect(summaryOf(await read(`[${events}]`))).toMatchObject({
    cpuUs: events.length,
    warnings: [{ kind: 'too-many-counters', count: events.length - LIMITS.counters }],
  });
});

test.each([
  ['lines joined into one array', 'nextjs', (text) => `[${text.trim().replaceAll('\n', ',')}]`],
  ['ids written as 1.0', 'nextjs', (text) => text.replace(/"id":\d+/g, '$&.0')],
  ['frames written as 1.0', 'chrome, stack frames', (text) => text.replace(/"sf":\d+/g, '$&.0')],
  ['numbers in quotes', 'cpuprofile', (text) => text.replace(/(?<=[[,])-?\d+(?=[\],])/g, '"$&"')],
])('a file that another tool rewrote with %s reads the same', async (_, name, rewrite) => {
  expect(answersOf(await read(rewrite(TEXT_SAMPLES[name])))).toEqual(answersOf(await read(TEXT_SAMPLES[name])));
});

test('a file in a legacy code page is read, with a warning', async () => {
  const store = await read(Buffer.from(`[${event(0)},${event(2, ',"cat":"café"')}]`, 'latin1'));
  expect(summaryOf(store)).toMatchObject({ spans: 2, warnings: [{ kind: 'not-utf8', offset: event(0).length + 2 }] });
});

test('an event without arguments does not take the object right after it for them', async () => {
  expect(spansOf(await read(`[${event(0)}${event(2)}{"a":,`)).map(({ args }) => args)).toEqual([[], []]);
});
