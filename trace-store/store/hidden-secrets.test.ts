import { expect, test } from 'vitest';
import { encodeTrace } from '../../fixtures/rows.mjs';
import { exportChunks } from '../export/export.ts';
import { read, spansOf } from '../formats/testing/read.ts';
import { Queries } from '../queries/queries.ts';
import { enter, exit, start } from '../testing/traces.ts';

const turbopackTrace = (names) =>
  encodeTrace(
    1,
    names.flatMap((name, index) => [
      start(index, index + 1, undefined, 'resolving', { name }),
      enter(index, index + 1),
      exit(index + 1, index + 1),
    ]),
  );
const webpackTrace = (names) =>
  names.map((name, index) => ({ name: 'build-module', id: index + 1, timestamp: index, duration: 1, tags: { name } }));
const chromeTrace = (urls) => urls.map((url, ts) => ({ ph: 'X', name: 'fetch', ts, dur: 1, args: { url } }));
const cpuProfile = (urls) => ({
  nodes: urls.map((url, id) => ({ id, callFrame: { functionName: 'f', url } })),
  samples: urls.map((_, id) => id),
  timeDeltas: urls.map(() => 1),
});

const ANYWHERE = ['https://me:SECRET@example.com/a.js?k=SECRET', 'data:text/javascript;base64,a/SECRET'];
const IN_BUNDLERS = [...ANYWHERE, '//example.com/SECRET', 'https:/example.com/SECRET', '[project]/a.js?SECRET'];

async function exported(store, format) {
  let text = '';
  for await (const { bytes } of exportChunks(store.snapshot(), { format, range: null, name: 'test' })) {
    text += Buffer.from(bytes).toString();
  }
  return text;
}

test.each([
  ["Turbopack's trace", turbopackTrace([...IN_BUNDLERS, 'data uri "image/png" "base64" "SECRET"'])],
  ["webpack's spans", webpackTrace(IN_BUNDLERS)],
  ['trace events', chromeTrace(ANYWHERE)],
  ['a CPU profile', cpuProfile(ANYWHERE)],
])('no answer, search or export shows the secrets of the URLs in %s', async (_, content) => {
  const store = await read(content);
  for (const text of [JSON.stringify(spansOf(store)), await exported(store, 'chrome'), await exported(store, 'csv')]) {
    expect(text).toContain('example.com');
    expect(text).not.toContain('SECRET');
  }
  const found = (search) => new Queries(store).ask('querySpans', { aggregated: false, search }).spans.length;
  expect([found('=https://me:S'), found('=https://example.com') > 0]).toEqual([0, true]);
});

test('a URL is found at any place in a text, also in what a growing trace gains', async () => {
  const indents = Array.from({ length: 40 }, (_, length) => ' '.repeat(length));
  const bytes = turbopackTrace(indents.map((indent) => `${indent}data:,SECRET`));
  const store = await read(bytes, [bytes.length >> 1], async (pipeline, { store }) => {
    await pipeline.flush();
    store.snapshot();
  });
  expect(spansOf(store).map(({ name }) => name)).toEqual(indents.map((indent) => `app resolving ${indent}data:,…`));
});
