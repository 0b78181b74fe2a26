import { createServer, type IncomingMessage, type Server, type ServerResponse, STATUS_CODES } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { LIMITS } from '../../host/limits.ts';
import { messageOf, TraceError } from '../../trace-store/index.ts';
import type { Access, Refusal } from './access.ts';

export const LOOPBACK = '127.0.0.1';

export interface Routes {
  request(request: IncomingMessage, response: ServerResponse): void | Promise<void>;
  upgrade?(request: IncomingMessage, socket: Duplex, head: Buffer): Refusal | null;
}

export interface Listener {
  port: number;
  close(): void;
}

const deadlines = new WeakMap<IncomingMessage, NodeJS.Timeout>();

/** Times the request's body here, because Node's own timeout cannot be turned off for a single upload. */
function expectBodySoon(request: IncomingMessage): void {
  const deadline = setTimeout(() => request.complete || request.socket.destroy(), LIMITS.requestMs).unref();
  deadlines.set(request, deadline);
  request.on('end', () => clearTimeout(deadline));
}

/** Lets an upload take any time. An idle connection is still closed. */
export const allowSlowBody = (request: IncomingMessage): void => clearTimeout(deadlines.get(request));

/** An HTTP server on loopback whose routes see only what `access` lets in. `flag` is how a user picks another port. */
export async function listen(port: number, flag: string, access: Access, routes: Routes): Promise<Listener> {
  const answering = new WeakSet<Socket>();
  const timeouts = { headersTimeout: LIMITS.requestMs, requestTimeout: 0 };
  const server = createServer({ ...timeouts, connectionsCheckingInterval: 1000 }, async (request, response) => {
    const { socket } = request;
    // By pipelining, one connection could queue any number of requests without reading an answer.
    if (answering.has(socket)) return void socket.destroy();
    answering.add(socket);
    response.on('finish', () => answering.delete(socket));
    expectBodySoon(request);
    try {
      const refusal = access.refusalOf(request);
      if (refusal) refuse(response, refusal);
      else await routes.request(request, response);
    } catch (error) {
      if (response.headersSent) response.destroy();
      else refuse(response, { status: 500, reason: messageOf(error) });
    }
  });
  server.maxConnections = LIMITS.connections;
  server.timeout = LIMITS.idleMs;
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    const refusal = access.refusalOf(request) ?? (routes.upgrade ? routes.upgrade(request, socket, head) : NOT_FOUND);
    if (refusal) refuseUpgrade(socket, refusal);
  });
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
  });
  await bind(server, port, flag);
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

export const NOT_FOUND: Refusal = { status: 404, reason: 'Not found.' };

export function refuse(response: ServerResponse, { status, reason }: Refusal): void {
  response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff' });
  response.end(`${reason}\n`);
}

function refuseUpgrade(socket: Duplex, { status, reason }: Refusal): void {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: text/plain\r\n\r\n`;
  socket.end(`${head}${reason}\n`, () => socket.destroy());
}

function bind(server: Server, port: number, flag: string): Promise<void> {
  return new Promise((resolve, reject) => {
    server.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      const cause = { EADDRINUSE: 'is already in use', EACCES: 'may not be used by this user' }[code ?? ''];
      reject(new TraceError(`Port ${port} ${cause ?? `cannot be used (${message})`}. Choose another with ${flag}.`));
    });
    server.listen(port, LOOPBACK, resolve);
  });
}
