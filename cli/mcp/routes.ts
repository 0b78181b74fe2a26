import type { IncomingMessage, ServerResponse } from 'node:http';
import type { HostedTrace } from '../../host/host.ts';
import { LIMITS } from '../../host/limits.ts';
import { addressOf } from '../server/access.ts';
import { type Routes, refuse } from '../server/loopback.ts';
import { AnswerQueue } from './answer-queue.ts';
import { createMcpHandler, toNodeHandler } from './sdk.ts';
import { mcpServer } from './server.ts';

export const MCP_PATH = '/mcp';

/**
 * Stateless Streamable HTTP: each POST stands alone, so a bare `tools/call` needs no `initialize`.
 * The SDK tells by each request whether it is of revision 2026-07-28 or of an earlier one.
 */
export const mcpRoutes = (traces: HostedTrace[], queue = new AnswerQueue()): Routes => ({
  async request(request, response) {
    if (addressOf(request).path !== MCP_PATH) {
      return refuse(response, { status: 404, reason: `Not found. MCP is served at ${MCP_PATH}.` });
    }
    // Only an allowed origin gets this far.
    if (request.headers.origin) {
      response.setHeader('access-control-allow-origin', request.headers.origin);
      response.setHeader('access-control-allow-headers', 'content-type, mcp-protocol-version, mcp-method, mcp-name');
    }
    response.setHeader('allow', 'POST');
    if (request.method === 'OPTIONS') return void response.writeHead(204).end();
    if (request.method !== 'POST') return fail(response, 405, -32000, 'Only POST is answered: there are no sessions.');

    const body = await bodyOf(request);
    if (body === null) return fail(response, 413, -32000, `A request may have ${LIMITS.messageBytes} bytes.`);
    let message: unknown;
    try {
      message = JSON.parse(body);
    } catch {
      return fail(response, 400, -32700, 'The request is not JSON.');
    }
    if (Array.isArray(message)) return fail(response, 400, -32600, 'Send one request at a time, not a batch.');

    const handler = createMcpHandler(() => mcpServer(traces, (answer) => queue.take(response, answer)));
    response.on('close', () => void handler.close());
    await toNodeHandler(handler)(request, response, message);
  },
});

/** Null if it is too long. The rest is read and dropped, so that the client gets to see the answer. */
async function bodyOf(request: IncomingMessage): Promise<string | null> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= LIMITS.messageBytes) chunks.push(chunk);
  }
  return size <= LIMITS.messageBytes ? Buffer.concat(chunks).toString() : null;
}

function fail(response: ServerResponse, status: number, code: number, message: string): void {
  response.writeHead(status, { 'content-type': 'application/json' });
  response.end(JSON.stringify({ jsonrpc: '2.0', error: { code, message }, id: null }));
}
