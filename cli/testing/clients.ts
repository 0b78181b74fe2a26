// A client for each of the server's interfaces, on loopback.
import { once } from 'node:events';
import { request } from 'node:http';
import { type ClientOptions, WebSocket } from 'ws';
import { decodeMessage, encodeMessage, SOCKET_PATH } from '../../trace-store/protocol/index.ts';

/** With the path and headers exactly as given, which `fetch` would tidy. */
export function http(port: number, path: string, { method = 'GET', headers = {}, body = '' } = {}) {
  return new Promise<{ status?: number; headers: object; text: string }>((resolve, reject) => {
    request({ host: '127.0.0.1', port, path, method, headers }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, headers: response.headers, text });
    })
      .on('error', reject)
      .end(body);
  });
}

export const postMcp = (port: number, body: unknown, headers = {}) =>
  http(port, '/mcp', {
    method: 'POST',
    headers: { 'content-type': 'application/json', accept: 'application/json, text/event-stream', ...headers },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });

export const toolCall = (name: string, input = {}) => ({
  jsonrpc: '2.0',
  id: 1,
  method: 'tools/call',
  params: { name, arguments: input },
});

/** As `next internal query-trace` does it: no `initialize`, and the answer from an event stream. */
export async function callBare(port: number, name: string, input = {}): Promise<string> {
  const { text } = await postMcp(port, toolCall(name, input));
  return JSON.parse(/^data: (.*)$/m.exec(text)[1]).result.content[0].text;
}

/** Rejects with "Unexpected server response: STATUS" if it is refused. */
async function connect(port: number, path: string, options: ClientOptions, decode: (data: Buffer) => unknown) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}${path}`, options);
  const inbox = [];
  let wake = () => {};
  socket.on('message', (data: Buffer) => {
    inbox.push(decode(data));
    wake();
  });
  const closed = new Promise<number>((resolve) => socket.on('close', resolve)).finally(() => wake());
  await once(socket, 'open');
  socket.on('error', () => {});
  /** Takes the messages up to and with the first that `isLast`. */
  async function until(isLast: (message) => boolean) {
    while (!inbox.some(isLast)) {
      if (socket.readyState === socket.CLOSED) throw new Error('The server closed the connection.');
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    return inbox.splice(0, inbox.findIndex(isLast) + 1);
  }
  return { socket, inbox, closed, until };
}

export async function windowClient(port: number, token: string, options: ClientOptions = {}) {
  const client = await connect(port, `${SOCKET_PATH}?token=${token}`, options, decodeMessage);
  let lastId = 0;
  const send = (message: object) => {
    client.socket.send(encodeMessage({ id: ++lastId, params: {}, ...message }));
    return lastId;
  };
  async function ask(message: object) {
    const id = send(message);
    return (await client.until((reply) => reply.id === id)).at(-1);
  }
  return { ...client, send, ask };
}

export const viewRect = (changes = {}) => ({
  type: 'view-rect',
  viewRect: {
    x: 0,
    y: 0,
    width: 2e9,
    height: 50,
    horizontalPixels: 1000,
    query: '',
    viewMode: 'aggregated',
    valueMode: 'duration',
    valueFilter: null,
    countFilter: null,
    ...changes,
  },
});

export async function viewerClient(port: number, options: ClientOptions = {}) {
  const client = await connect(port, '/', options, (data) => JSON.parse(data.toString()));
  const send = (message: object) => client.socket.send(JSON.stringify(message));
  /** Waits for an update or an error, and does not acknowledge it. */
  async function update() {
    const messages = await client.until(({ type }) => type === 'view-lines-count' || type === 'error');
    const { count, max, message: error } = messages.at(-1);
    const lines = messages.filter(({ type }) => type === 'view-line').map(({ spans }) => spans);
    return { lines, count, max, error, result: messages.find(({ type }) => type === 'query-result') };
  }
  async function ask(message: object) {
    send(message);
    const answer = await update();
    send({ type: 'ack' });
    return answer;
  }
  return { ...client, send, update, ask };
}
