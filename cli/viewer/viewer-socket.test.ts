import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { encodeTrace } from '../../fixtures/rows.mjs';
import { LIMITS } from '../../host/limits.ts';
import { viewerClient, viewRect } from '../testing/clients.ts';
import { startLoaded } from '../testing/serving.ts';

/** A span that runs on thread 1 from `from` to `to` µs, but for its children. */
const span = (id, name, parent, from, to, children = []) => [
  { type: 'start', time: from, id, parent, name, category: 'app' },
  { type: 'enter', time: from, id, thread: 1 },
  ...children.flat(),
  { type: 'exit', time: to, id, thread: 1 },
  { type: 'end', time: to, id },
];
const ROWS = [
  ...span(1, 'build', undefined, 100, 200, [
    span(2, 'parse', 1, 110, 120),
    span(3, 'emit', 1, 120, 160),
    span(4, 'parse', 1, 170, 190),
  ]),
  { type: 'sample', time: 115, memory: 1000, pressure: 7 },
  { type: 'sample', time: 150, memory: 3000, pressure: 2 },
  { type: 'sample', time: 180, memory: 2000, pressure: 9 },
];

const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
const file = join(folder, 'trace');
let server: Awaited<ReturnType<typeof startLoaded>>;
let client: Awaited<ReturnType<typeof viewerClient>>;
beforeAll(async () => {
  writeFileSync(file, encodeTrace(0, ROWS));
  server = await startLoaded([file]);
}, 60_000);
afterAll(async () => {
  await server.stop();
  rmSync(folder, { recursive: true });
});
beforeEach(async () => {
  client = await viewerClient(server.port);
});
afterEach(() => client.socket.close());

const rect = (changes = {}) => viewRect({ width: 10_000, ...changes });
const drawn = ({ lines }) => lines.map((line) => line.map(({ t, x, w, c, k }) => `${t} ${x}+${w} ×${c} k${k}`));
const AGGREGATED = [['build 0+10000 ×1 k0'], ['parse 0+3000 ×2 k0', 'emit 3000+4000 ×1 k0']];
const RAW = [['build 0+10000 ×1 k0'], ['parse 1000+1000 ×1 k0', 'emit 2000+4000 ×1 k0', 'parse 7000+2000 ×1 k0']];

/** What the server has sent by the time that it answers a faulty message. */
async function sentSoFar() {
  client.send({ type: 'mark' });
  return (await client.until(({ type }) => type === 'error')).slice(0, -1);
}

test('no update follows another before its ack, and then only the latest', async () => {
  client.send(rect());
  expect(drawn(await client.update())).toEqual(AGGREGATED);
  client.send(rect({ viewMode: 'bottom-up' }));
  client.send(rect({ viewMode: 'raw-spans' }));
  expect(await sentSoFar()).toEqual([]);
  expect(drawn(await client.ask({ type: 'ack' }))).toEqual(RAW);
  client.send({ type: 'check-for-more-data' });
  expect(await sentSoFar()).toEqual([]);
});

test('one span takes a mode of its own until it is reset, for this client only', async () => {
  const [[{ id }], [group]] = (await client.ask(rect())).lines;
  expect([id % 2, group.id % 2]).toEqual([0, 1]);
  expect(drawn(await client.ask({ type: 'view-mode', id, mode: 'raw-spans', inherit: false }))).toEqual(RAW);
  expect(drawn(await (await viewerClient(server.port)).ask(rect()))).toEqual(AGGREGATED);
  expect(drawn(await client.ask({ type: 'reset-view-mode', id }))).toEqual(AGGREGATED);
});

test('filters and the search dim what they miss, and ! hides it', async () => {
  const kinds = async (changes) => (await client.ask(rect(changes))).lines.map((line) => line.map(({ k }) => k));
  expect(await kinds({ valueFilter: { op: 'gt', value: 3000 } })).toEqual([[0], [10, 0]]);
  expect(await kinds({ valueFilter: { op: 'lt', value: 4000 } })).toEqual([[10], [0, 10]]);
  expect(await kinds({ countFilter: { op: 'gt', value: 1 } })).toEqual([[10], [0, 10]]);
  expect(await kinds({ query: 'EMIT' })).toEqual([[0], [10, 0, 10]]);
  expect(drawn(await client.ask(rect({ query: 'emit!' })))).toEqual([['emit 2000+4000 ×1 k0']]);
});

test('query-result has aligned samples, and zeros for an id that the trace lacks', async () => {
  const [[build], [, emit]] = (await client.ask(rect())).lines;
  expect((await client.ask({ type: 'query', id: build.id })).result).toMatchObject({
    id: build.id,
    memorySamples: [1000, 3000, 2000],
    memoryPressureSamples: [7, 2, 9],
    memoryFootprintSamples: [0, 0, 0],
    concurrencySamples: Array(200).fill(1),
  });
  const { result } = await client.ask({ type: 'query', id: emit.id });
  expect(result).toMatchObject({ start: 2000, end: 6000, cpu: 4000, path: ['build'], memoryPressureSamples: [2] });
  for (const id of ['999998', '999999', '18446744073709551615']) {
    expect((await client.ask({ type: 'query', id })).result).toMatchObject({ id, cpu: 0, path: [], memorySamples: [] });
  }
});

test.each([
  ['{', /JSON/],
  [Buffer.from('{"type":"ack"}'), /JSON text/],
  ['null', /Bad message/],
  [{ type: 'open', path: '/' }, /at type/],
  [{ type: 'query', id: 2 }, /at id/],
  [{ type: 'query', id: '-2' }, /at id/],
  [{ type: 'view-mode', id: '2', mode: 'sideways', inherit: true }, /at mode/],
  [rect({ valueMode: 'constructor' }), /at viewRect.valueMode/],
  [rect({ x: -1 }), /at viewRect.x/],
  [rect({ height: LIMITS.rows + 1 }), /at viewRect.height/],
  [rect({ y: LIMITS.viewerLines + 1 }), /at viewRect.y/],
  [rect({ horizontalPixels: LIMITS.viewerPixels + 1 }), /at viewRect.horizontalPixels/],
  [rect({ valueFilter: { op: 'eq', value: 1 } }), /at viewRect.valueFilter.op/],
])('bad message %# gets an error, and the connection goes on', async (message, error) => {
  client.socket.send(typeof message === 'string' || Buffer.isBuffer(message) ? message : JSON.stringify(message));
  expect((await client.update()).error).toMatch(error);
  expect(drawn(await client.ask(rect()))).toEqual(AGGREGATED);
});

test('a rectangle of no size is answered', async () => {
  expect(await client.ask(rect({ width: 0, height: 0, horizontalPixels: 0 }))).toMatchObject({ max: 10_000 });
});

test('check-for-more-data brings what was added to the file', async () => {
  await client.ask(rect({ width: 30_000 }));
  const grown = encodeTrace(0, [...ROWS, ...span(5, 'rebuild', undefined, 300, 350)]);
  appendFileSync(file, grown.subarray(encodeTrace(0, ROWS).length));
  await vi.waitFor(async () => {
    client.send({ type: 'check-for-more-data' });
    const sent = await sentSoFar();
    client.send({ type: 'ack' });
    expect(sent.at(-1)).toEqual({ type: 'view-lines-count', count: 2, max: 25_000 });
  }, 30_000);
});
