import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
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

async function sender() {
  const client = await windowClient(server.port, server.token);
  await client.ask({ method: 'hello' });
  return {
    ...client,
    begin: (bytes, name = 'a.json') => client.ask({ method: 'beginUpload', params: { name, bytes } }),
    piece: (piece) => client.ask({ method: 'uploadPiece', params: { piece } }),
  };
}

test('a name is only a label; the copy is private, and gone once read; a download works once', async () => {
  const client = await sender();
  await client.begin(TRACE.length, '../outside.json');
  await client.piece(TRACE.subarray(0, 10));
  expect(readdirSync(temporary)).toEqual(copies());
  const folder = join(temporary, copies()[0]);
  expect(readFileSync(join(folder, 'trace'))).toEqual(TRACE.subarray(0, 10));
  if (process.platform !== 'win32') {
    expect([folder, join(folder, 'trace')].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
  }
  client.send({ method: 'uploadPiece', params: { piece: TRACE.subarray(10) } });
  const { trace, status } = (await client.until((event) => event.trace > 1 && event.status?.phase === 'ready')).at(-1);
  expect([status.file, status.summary.spans]).toEqual(['../outside.json', 1]);
  await allRemoved();

  client.send({ method: 'exportTrace', params: { trace, format: 'folded', range: null } });
  const { address } = (await client.until(({ event }) => event === 'download')).at(-1);
  expect((await http(server.port, '/download?ticket=')).status).toBe(404);
  expect((await http(server.port, address)).text).toMatch(/task 4000\n$/);
  expect((await http(server.port, address)).status).toBe(404);
  await client.ask({ method: 'close', params: { trace } });
  client.socket.close();
});

test('the limits hold across windows, and what is given up leaves nothing', async () => {
  const [client, other] = [await sender(), await sender()];
  expect((await client.piece(TRACE)).error).toMatch(/No file/);
  expect((await client.begin(LIMITS.uploadedBytes + 1)).error).toMatch(/may send 8\.00 GB.*command line/);
  await client.begin(5);
  expect((await client.piece(TRACE)).error).toMatch(/more bytes/);
  expect(copies()).toEqual([]);

  await client.begin(LIMITS.uploadedBytes);
  expect((await other.begin(1)).error).toMatch(/in all/);
  client.socket.terminate();
  await allRemoved();
  expect((await other.begin(100)).error).toBeUndefined();
  await other.piece(TRACE.subarray(0, 10));
  expect(copies()).toHaveLength(1);
  await server.stop();
  // Windows ends the process at once, with no chance to tidy up.
  if (process.platform !== 'win32') expect(copies()).toEqual([]);
});
