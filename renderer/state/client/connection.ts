// The window's connection to its host: IPC in the desktop app, a WebSocket in a browser.
import {
  type AnswerOf,
  type DesktopBridge,
  decodeMessage,
  encodeMessage,
  type HostEvent,
  type HostMessage,
  type HostMethod,
  type HostRequests,
  MESSAGE_BYTES,
  type ParamsOf,
  SOCKET_PATH,
  type TraceMethod,
} from '../../../trace-store/protocol/index.ts';

export const bridge = (globalThis as { spanscope?: DesktopBridge }).spanscope;

/** Empty in the desktop app. */
export const pageToken = (): string => new URLSearchParams(location.search).get('token') ?? '';

/** A newer request on the same channel took this one's place. */
export class Superseded extends Error {}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

const LOST = 'The connection to Spanscope was lost.';
const waiting = new Map<number, { resolve(answer: unknown): void; reject(error: Error): void }>();
let lastId = 0;
let send: ((bytes: Uint8Array<ArrayBuffer>) => void) | null = null;

/** Resolves once requests can be sent; never, if the host cannot be reached. */
export function connect(onEvent: (event: HostEvent) => void, onLost: () => void): Promise<void> {
  const receive = (bytes: Uint8Array) => {
    const message = decodeMessage(bytes) as HostMessage;
    if ('event' in message) return onEvent(message);
    const request = waiting.get(message.id);
    waiting.delete(message.id);
    if ('error' in message) request?.reject(new Error(message.error));
    else if ('superseded' in message) request?.reject(new Superseded());
    else request?.resolve(message.answer);
  };
  if (bridge) {
    bridge.onMessage(receive);
    send = (bytes) => bridge.send(bytes);
    return Promise.resolve();
  }
  const scheme = location.protocol === 'https:' ? 'wss' : 'ws';
  const socket = new WebSocket(`${scheme}://${location.host}${SOCKET_PATH}?token=${encodeURIComponent(pageToken())}`);
  socket.binaryType = 'arraybuffer';
  socket.onmessage = (event) => receive(new Uint8Array(event.data));
  socket.onclose = () => {
    send = null;
    for (const request of waiting.values()) request.reject(new Error(LOST));
    waiting.clear();
    onLost();
  };
  return new Promise((resolve) => {
    socket.onopen = () => {
      send = (bytes) => socket.send(bytes);
      resolve();
    };
  });
}

function request<Answer>(message: object): Promise<Answer> {
  return new Promise((resolve, reject) => {
    if (!send) return reject(new Error(LOST));
    const id = ++lastId;
    const bytes = encodeMessage({ id, ...message });
    if (bytes.length > MESSAGE_BYTES) return reject(new Error('This is more text than the window may send at once.'));
    waiting.set(id, { resolve, reject });
    send(bytes);
  });
}

export const askHost = <Method extends HostMethod>(method: Method, params: Parameters<HostRequests[Method]>[0]) =>
  request<ReturnType<HostRequests[Method]>>({ method, params });

export const askTrace = <Method extends TraceMethod>(
  trace: number,
  method: Method,
  params: ParamsOf<Method>,
  channel?: string,
) => request<AnswerOf<Method>>(channel ? { trace, method, params, channel } : { trace, method, params });
