import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { LIMITS } from '../../host/limits.ts';
import { encodeMessage } from '../../trace-store/protocol/index.ts';
import { callBare, viewerClient, viewRect, windowClient } from '../testing/clients.ts';
import { startLoaded } from '../testing/serving.ts';

const SPANS = 17_492;
const VIEW = {
  tree: 'raw',
  fromRoot: false,
  measure: 'cpu',
  order: 'start',
  range: null,
  focus: 0,
  overrides: [],
  search: null,
};
const FLAME = { view: VIEW, left: 0, right: 1, pixels: 4000, firstRow: 0, rowCount: 50, selected: -1 };

let server: Awaited<ReturnType<typeof startLoaded>>;
const newWindow = () => windowClient(server.port, server.token);
beforeAll(async () => {
  server = await startLoaded([fixture('build-16.5')]);
});
afterAll(() => server.stop());

test.each([
  [{ method: 'constructor' }, /Unknown request "constructor"/],
  [{ method: 'constructor', trace: 1 }, /Unknown request "constructor"/],
  [{ method: 7 }, /at method/],
  [{ method: 'summary', trace: 99 }, /no longer open/],
  [{ method: 'pause', params: { trace: 1 } }, /at paused/],
  [{ method: 'flame', trace: 1, params: { ...FLAME, pixels: 1e9 } }, /at pixels: Too big/],
  [{ method: 'flame', trace: 1, params: { ...FLAME, rowCount: -1 } }, /at rowCount/],
  [{ method: 'flame', trace: 1, params: { ...FLAME, left: Number.NaN } }, /at left/],
  [{ method: 'flame', trace: 1, params: { ...FLAME, view: { ...VIEW, tree: 'oak' } } }, /at view\.tree/],
  [{ method: 'querySpans', trace: 1, params: { search: 'x'.repeat(5000) } }, /at search: Too big/],
  [{ method: 'concurrency', trace: 1, params: { from: 0, to: 1, parts: 2 ** 40 } }, /at parts/],
])('bad request %# gets an error, and the connection goes on', async (message, error) => {
  const client = await newWindow();
  expect((await client.ask(message)).error).toMatch(error);
  expect((await client.ask({ method: 'summary', trace: 1 })).answer.spans).toBe(SPANS);
  client.socket.close();
});

test('what is no request at all gets an error', async () => {
  const client = await newWindow();
  for (const [message, error] of [
    ['text', /binary/],
    [Uint8Array.of(0xdd, 0, 1), /MessagePack/],
    [Uint8Array.of(0xdd, 0xff, 0xff, 0xff, 0xff), /MessagePack/],
    [encodeMessage(null), /Bad message/],
    [encodeMessage({ method: 'hello' }), /at id/],
  ]) {
    client.socket.send(message);
    expect(await client.until(() => true)).toEqual([{ id: -1, error: expect.stringMatching(error) }]);
  }
  client.socket.close();
});

test('a message over the limit closes either socket with 1009', async () => {
  for (const client of [await newWindow(), await viewerClient(server.port)]) {
    client.socket.send(new Uint8Array(LIMITS.messageBytes + 1));
    expect(await client.closed).toBe(1009);
  }
});

test('a request replaces older ones on its channel, but not those of another window', async () => {
  const [busy, other] = [await newWindow(), await newWindow()];
  const request = { method: 'flame', trace: 1, params: FLAME, channel: 'flame' };
  const burst = () => Array.from({ length: 10 }, () => busy.send(request));
  burst();
  const once = other.ask(request);
  const last = burst().at(-1);
  expect((await once).answer.total).toBe(19_091_877);
  await vi.waitUntil(() => busy.inbox.length === 20, 30_000);
  expect(busy.inbox.some((reply) => reply.superseded)).toBe(true);
  expect(busy.inbox.find((reply) => reply.id === last).answer.total).toBe(19_091_877);
  for (const client of [busy, other]) client.socket.close();
});

test('closing the tab leaves the trace to the other interfaces, and it can be opened again', async () => {
  const client = await newWindow();
  const { settings } = (await client.ask({ method: 'hello' })).answer;
  client.send({ method: 'close', params: { trace: 1 } });
  await client.until(({ event }) => event === 'closed');
  expect(JSON.parse(await callBare(server.mcpPort, 'trace_summary')).spans).toBe(SPANS);
  client.send({ method: 'openPath', params: { path: settings.recentFiles[0] } });
  expect((await client.until(({ event }) => event === 'opened')).at(-1).trace.id).toBe(1);
  client.socket.close();
});

test('50 clients at once are served while one is stalled and another has vanished', async () => {
  const heavy = viewRect({ viewMode: 'raw-spans', horizontalPixels: 20_000 });
  const [stalled, vanished] = [await viewerClient(server.port), await viewerClient(server.port)];
  stalled.socket.pause();
  for (let count = 0; count < 2000; count++) {
    for (const client of [stalled, vanished]) for (const message of [heavy, { type: 'ack' }]) client.send(message);
  }
  vanished.socket.terminate();

  const kinds = [
    async () => JSON.parse(await callBare(server.mcpPort, 'trace_summary')).cpuUs,
    async () => (await (await newWindow()).ask({ method: 'flame', trace: 1, params: FLAME })).answer.total,
    async () => (await (await viewerClient(server.port)).ask(viewRect({ valueMode: 'cpu' }))).max / 100,
  ];
  const answers = await Promise.all(Array.from({ length: 50 }, (_, number) => kinds[number % 3]()));
  expect(answers).toEqual(Array(50).fill(19_091_877));

  stalled.socket.resume();
  expect((await stalled.update()).lines[0]).toHaveLength(3);
  stalled.socket.terminate();
});
