import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { LIMITS } from '../../host/limits.ts';
import { http, windowClient } from '../testing/clients.ts';
import { startServing } from '../testing/serving.ts';

const TRACE = Buffer.from(JSON.stringify([{ ph: 'X', name: 'task', pid: 1, tid: 1, ts: 0, dur: 4000 }]));
const temporary = mkdtempSync(join(tmpdir(), 'spanscope-'));
const copies = () => readdirSync(temporary).filter((name) => name.startsWith('spanscope-upload-'));
const allRemoved = () => vi.waitUntil(() => copies().length === 0, 30_000);

let server: Awaited<ReturnType<typeof startServing>>;
beforeAll(async () => {
  const file = fixture('dev-16.5');
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, temporary);
  server = await startServing([file]);
  vi.unstubAllEnvs();
});
afterAll(async () => {
  await server.stop();
  rmSync(temporary, { recursive: true });
});

/** Sends the headers, and leaves the body to the test. */
function upload(bytes, name = 'a.json', token = server.token) {
  const path = `/upload?${new URLSearchParams({ token, name })}`;
  const headers = bytes === null ? {} : { 'content-length': bytes };
  const sending = request({ host: '127.0.0.1', port: server.port, method: 'PUT', path, headers, agent: false });
  sending.on('error', () => {}).flushHeaders();
  const status = new Promise((resolve) => sending.on('response', ({ statusCode }) => resolve(statusCode)));
  return Object.assign(sending, { status });
}

const someWritten = () =>
  vi.waitUntil(
    () => copies().some((copy) => statSync(join(temporary, copy, 'trace'), { throwIfNoEntry: false })?.size),
    30_000,
  );

test('a name is only a label; the copy is private, and gone once read; a download works once', async () => {
  const client = await windowClient(server.port, server.token);
  await client.ask({ method: 'hello' });
  const sending = upload(TRACE.length, '../outside.json');
  sending.write(TRACE.subarray(0, 10));
  await someWritten();
  expect(readdirSync(temporary)).toEqual(copies());
  const folder = join(temporary, copies()[0]);
  expect(readFileSync(join(folder, 'trace'))).toEqual(TRACE.subarray(0, 10));
  if (process.platform !== 'win32') {
    expect([folder, join(folder, 'trace')].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
  }
  sending.end(TRACE.subarray(10));
  const { trace, status } = (await client.until((event) => event.trace > 1 && event.status?.phase === 'ready')).at(-1);
  expect([status.file, status.summary.spans]).toEqual(['../outside.json', 1]);
  await allRemoved();

  client.send({ method: 'exportTrace', params: { trace, format: 'folded', range: null } });
  const { address } = (await client.until(({ event }) => event === 'download')).at(-1);
  expect((await http(server.port, '/download?ticket=')).status).toBe(401);
  expect((await http(server.port, address)).text).toMatch(/task 4000\n$/);
  expect((await http(server.port, address)).status).toBe(401);
  await client.ask({ method: 'close', params: { trace } });
  client.socket.close();
});

test('an upload needs the token, a name and a length within the limit; what is given up leaves nothing', async () => {
  const refusal = (sending) => sending.status.finally(() => sending.destroy());
  expect(await refusal(upload(5, 'a.json', 'guess'))).toBe(401);
  expect(await refusal(upload(5, ''))).toBe(400);
  expect(await refusal(upload(null))).toBe(411);
  expect(await refusal(upload(LIMITS.uploadedBytes + 1))).toBe(413);
  expect(copies()).toEqual([]);

  const largest = upload(LIMITS.uploadedBytes);
  largest.write(TRACE);
  await someWritten();
  expect(await refusal(upload(1))).toBe(413);
  largest.destroy();
  await allRemoved();

  upload(1000).write(TRACE);
  await someWritten();
  await server.stop();
  // Windows ends the process at once, with no chance to tidy up.
  if (process.platform !== 'win32') expect(copies()).toEqual([]);
});
