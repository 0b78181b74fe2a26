import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { LIMITS } from '../../host/limits.ts';
import { PacedSocket } from './paced-socket.ts';

const MEGABYTE = new Uint8Array(1 << 20);
let stop = () => {};
afterEach(() => {
  stop();
  vi.restoreAllMocks();
});

async function pair() {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const client = new WebSocket(`ws://127.0.0.1:${server.address().port}`);
  const [[socket]] = await Promise.all([once(server, 'connection'), once(client, 'open')]);
  stop = () => {
    client.terminate();
    server.close();
  };
  return { client, socket };
}

test('a client that does not read is not served, and loses nothing once it does', async () => {
  const { client, socket } = await pair();
  const served = [];
  let mostUnsent = 0;
  const paced = new PacedSocket(socket, 1, async (message) => {
    served.push(Number(message));
    paced.send(MEGABYTE);
    mostUnsent = Math.max(mostUnsent, socket.bufferedAmount);
  });
  const numbers = Array.from({ length: 200 }, (_, number) => number);
  client.pause();
  for (const number of numbers) client.send(String(number));
  await vi.waitUntil(() => socket.isPaused && socket.bufferedAmount > 0, 10_000);
  await sleep(100);
  expect(served.length).toBeLessThan(50);
  client.resume();
  await vi.waitUntil(() => served.length === numbers.length, 30_000);
  expect(served).toEqual(numbers);
  expect(mostUnsent).toBeLessThan(3 * MEGABYTE.length);
});

test('no more messages are handled at once than allowed', async () => {
  const { client, socket } = await pair();
  const counts = { running: 0, most: 0, done: 0 };
  new PacedSocket(socket, 3, async () => {
    counts.most = Math.max(counts.most, ++counts.running);
    await sleep(20);
    counts.running--;
    counts.done++;
  });
  for (let count = 0; count < 20; count++) client.send('');
  await vi.waitUntil(() => counts.done === 20, 10_000);
  expect(counts.most).toBe(3);
});

test('a client that falls too far behind is dropped', async () => {
  const { client, socket } = await pair();
  const paced = new PacedSocket(socket, 1, async () => {});
  client.pause();
  let sent = 0;
  for (; socket.readyState === socket.OPEN && sent < 4 * LIMITS.unsentBytes; sent += MEGABYTE.length)
    paced.send(MEGABYTE);
  expect(sent).toBeGreaterThanOrEqual(LIMITS.unsentBytes);
  expect(sent).toBeLessThan(2 * LIMITS.unsentBytes);
});

test('a client that reads nothing for too long is dropped, and one that is only silent is kept', async () => {
  vi.spyOn(LIMITS, 'stallMs', 'get').mockReturnValue(100);
  const { client, socket } = await pair();
  const paced = new PacedSocket(socket, 1, async () => {});
  paced.send('read');
  await sleep(300);
  expect(socket.readyState).toBe(socket.OPEN);
  client.pause();
  for (let count = 0; count < 32; count++) paced.send(MEGABYTE);
  expect(socket.readyState).toBe(socket.OPEN);
  await once(socket, 'close');
});
