import { once } from 'node:events';
import { connect, Server } from 'node:net';
import { expect, test, vi } from 'vitest';
import { LIMITS } from '../../host/limits.ts';
import { http } from '../testing/clients.ts';
import { Access } from './access.ts';
import { allowSlowBody, listen } from './loopback.ts';

const start = (request = (_request, response) => void response.end('fine')) =>
  listen(0, '--port', new Access([]), { request });

test('it listens on loopback only', async () => {
  const listening = vi.spyOn(Server.prototype, 'listen');
  const listener = await start();
  expect(listening.mock.contexts[0].address().address).toBe('127.0.0.1');
  listener.close();
  listening.mockRestore();
});

test('a connection over the limit is closed, and those that send nothing give up their places', async () => {
  vi.spyOn(LIMITS, 'requestMs', 'get').mockReturnValue(1500);
  const listener = await start();
  const silent = [];
  for (let count = 0; count < LIMITS.connections; count++) {
    silent.push(connect(listener.port, '127.0.0.1').resume());
    await once(silent.at(-1), 'connect');
  }
  const dropped = Promise.all(silent.map((socket) => once(socket, 'close')));
  await expect(http(listener.port, '/')).rejects.toThrow(/ECONNRESET|EPIPE|hang up/);
  await dropped;
  expect((await http(listener.port, '/')).text).toBe('fine');
  listener.close();
  vi.restoreAllMocks();
});

test('a body that does not come ends its connection, unless its route allows that', async () => {
  const listener = await start((request, response) => {
    if (request.url === '/slow') allowSlowBody(request);
    request.resume().on('end', () => response.end('fine'));
  });
  vi.spyOn(LIMITS, 'requestMs', 'get').mockReturnValue(100);
  const begin = async (path) => {
    const socket = connect(listener.port, '127.0.0.1');
    socket.write(`PUT ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1\r\nExpect: 100-continue\r\n\r\n`);
    await once(socket, 'data');
    return socket;
  };
  const allowed = await begin('/slow');
  await once(await begin('/'), 'close');
  allowed.write('x');
  expect(String((await once(allowed, 'data'))[0])).toMatch(/fine$/);
  listener.close();
  vi.restoreAllMocks();
});

test('a route that throws is answered with 500', async () => {
  const listener = await start(() => {
    throw new Error('broken');
  });
  expect(await http(listener.port, '/')).toMatchObject({ status: 500, text: 'broken\n' });
  listener.close();
});

test('a connection can be used again, but not for a request sent ahead of an answer', async () => {
  const listener = await start((_request, response) => void setTimeout(() => response.end('fine'), 20));
  const request = 'GET / HTTP/1.1\r\nHost: localhost\r\n\r\n';
  const socket = connect(listener.port, '127.0.0.1');
  for (let count = 0; count < 2; count++) {
    socket.write(request);
    expect(String((await once(socket, 'data'))[0])).toMatch(/fine$/);
  }
  socket.write(request + request);
  expect(await socket.toArray()).toEqual([]);
  listener.close();
});
