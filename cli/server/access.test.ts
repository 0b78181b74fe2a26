import { once } from 'node:events';
import { connect } from 'node:net';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { http, postMcp, toolCall, viewerClient, windowClient } from '../testing/clients.ts';
import { startServing } from '../testing/serving.ts';
import { Access } from './access.ts';

const ALLOWED = 'http://localhost:3000';
let server: Awaited<ReturnType<typeof startServing>>;
beforeAll(async () => {
  server = await startServing([fixture('dev-16.5'), '--allow-origin', `${ALLOWED}/`]);
});
afterAll(() => server.stop());

const statusOf = (opening) =>
  opening.then(
    ({ socket }) => socket.close() ?? 101,
    (error) => Number(/response: (\d+)/.exec(error.message)[1]),
  );

/** The page, Spanscope's socket, the viewer's socket and MCP. The headers name other hosts; all goes to loopback. */
const doors = async (headers) => [
  (await http(server.port, `/?token=${server.token}`, { headers })).status,
  await statusOf(windowClient(server.port, server.token, { headers })),
  await statusOf(viewerClient(server.port, { headers })),
  (await postMcp(server.mcpPort, toolCall('trace_summary'), headers)).status,
];
const OPEN = [200, 101, 101, 200];
const SHUT = [403, 403, 403, 403];

describe('Host', () => {
  test.each(['localhost:5747', 'LOCALHOST', '127.0.0.1:8080', '[::1]:5747'])('%s is let in', async (host) => {
    expect(await doors({ host })).toEqual(OPEN);
  });
  test.each(['rebound.example:5747', 'localhost.example', '127.0.0.1.example:80', 'a@localhost', '0.0.0.0:5747'])(
    '%s is refused',
    async (host) => {
      expect(await doors({ host })).toEqual(SHUT);
      expect(await doors({ host, origin: `http://${host}` })).toEqual(SHUT);
    },
  );
});

describe('Origin', () => {
  test('none, its own, the hosted viewer and one that was allowed are let in', async () => {
    expect(await doors({})).toEqual(OPEN);
    expect(await doors({ host: 'localhost:5747', origin: 'http://localhost:5747' })).toEqual(OPEN);
    expect(await doors({ origin: 'https://trace.nextjs.org' })).toEqual(OPEN);
    expect(await doors({ origin: ALLOWED })).toEqual(OPEN);
  });
  test.each([
    'https://other.example',
    'null',
    '',
    'http://trace.nextjs.org',
    'https://trace.nextjs.org.example',
    'http://localhost:3001',
    'http://127.0.0.1:1',
  ])('%j is refused', async (origin) => {
    expect(await doors({ origin })).toEqual(SHUT);
  });
  test('only an allowed page may read an answer of MCP', async () => {
    const ask = (origin) => http(server.mcpPort, '/mcp', { method: 'OPTIONS', headers: { origin } });
    expect((await ask(ALLOWED)).headers['access-control-allow-origin']).toBe(ALLOWED);
    expect((await ask('https://other.example')).headers).not.toHaveProperty('access-control-allow-origin');
  });
});

test("Spanscope's page and protocol need the token, which differs in each run", async () => {
  for (const token of ['', 'wrong', server.token.slice(0, -1), `${server.token}x`, new Access([]).token]) {
    expect(await statusOf(windowClient(server.port, token))).toBe(401);
    expect(await statusOf(windowClient(server.port, token, { origin: 'https://trace.nextjs.org' }))).toBe(401);
    expect((await http(server.port, `/?token=${token}`)).status).toBe(401);
  }
});

test('`serve` answers nothing without the token, and opens no second port', async () => {
  const { port, token, output, stop } = await startServing([fixture('dev-16.5')], 'serve');
  onTestFinished(stop);
  for (const path of ['/', '/main.js', '/main.css', '/mcp', '/upload', '/download?ticket=', '/?invitation=']) {
    expect([path, (await http(port, path)).status]).toEqual([path, 401]);
  }
  expect(await statusOf(viewerClient(port))).toBe(404);
  expect(await statusOf(windowClient(port, ''))).toBe(401);
  expect(await statusOf(windowClient(port, token, { origin: 'https://trace.nextjs.org' }))).toBe(403);
  expect(await statusOf(windowClient(port, token))).toBe(101);
  expect(output.stdout).toMatch(/^Spanscope: +http\S+\n$/);
});

test("`serve --mcp-port` adds MCP for local programs, but nothing for Next.js's viewer", async () => {
  const { port, mcpPort, stop } = await startServing([fixture('dev-16.5'), '--mcp-port', '0'], 'serve');
  onTestFinished(stop);
  const call = async (headers) => (await postMcp(mcpPort, toolCall('trace_summary'), headers)).status;
  expect([await call({}), await call({ origin: 'https://trace.nextjs.org' })]).toEqual([200, 403]);
  expect(await statusOf(viewerClient(port))).toBe(404);
});

test('only its own assets are served, under a strict policy', async () => {
  const { status, headers } = await http(server.port, `/main.js?token=${server.token}`);
  expect(status).toBe(200);
  expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
  const others = ['/../worker.cjs', '/%2e%2e/worker.cjs', '/..%5cworker.cjs', '//main.js', '/main.js%00', '/%'];
  for (const path of [...others, '/../../package.json', fixture('dev-16.5'), '/mcp']) {
    expect((await http(server.port, `${encodeURI(path).replaceAll('%25', '%')}?token=${server.token}`)).status).toBe(
      404,
    );
  }
  expect((await http(server.port, `/main.js?token=${server.token}`, { method: 'PUT' })).status).toBe(405);
  expect((await http(server.mcpPort, '/main.js')).status).toBe(404);
});

test('not even the holder of the token can open another file', async () => {
  const client = await windowClient(server.port, server.token);
  const refused = await client.ask({ method: 'openPath', params: { path: fixture('build-16.5') } });
  expect(refused.error).toMatch(/only the files named on the command line/);
  expect((await client.ask({ method: 'openPath', params: { path: '-' } })).error).toMatch(/only the files named/);
  expect((await client.ask({ method: 'openDialog' })).error).toMatch(/Only the desktop app/);
  expect((await client.ask({ method: 'hello' })).answer.traces).toHaveLength(1);
  client.socket.close();
});

test('a request that is not HTTP is answered with 400', async () => {
  const socket = connect(server.port, '127.0.0.1').end('\u0000\u0001 nonsense\r\n\r\n');
  expect(String((await once(socket, 'data'))[0])).toMatch(/^HTTP\/1.1 400/);
});
