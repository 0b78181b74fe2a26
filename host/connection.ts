import * as z from 'zod';
import {
  decodeMessage,
  encodeMessage,
  type HostMessage,
  type HostMethod,
  messageOf,
  type Reply,
  Superseded,
  TraceError,
  type TraceMethod,
} from '../trace-store/index.ts';
import type { Host } from './host.ts';
import { HOST_METHODS, type HostMethodEntry } from './host-methods.ts';
import { LIMITS } from './limits.ts';
import { TRACE_PARAMS } from './params/list.ts';
import { validated } from './validation.ts';

/** The id of the reply to a message whose own id cannot be read. */
export const UNREADABLE = -1;

const identified = z.looseObject({ id: z.int() });
const envelope = z.object({
  method: z.string().max(100),
  params: z.unknown().optional(),
  trace: z.int().nullish(),
  channel: z.string().max(200).nullish(),
});

let connections = 0;

/** One window's conversation with the host, over any transport: checks each request, routes it and replies. */
export class Connection {
  private readonly number = ++connections;
  private pending = 0;
  private closed = false;

  constructor(
    private readonly host: Host,
    private readonly transmit: (bytes: Uint8Array) => void,
  ) {}

  /** Resolves once the reply has been sent; never rejects. */
  async receive(bytes: unknown): Promise<void> {
    this.pending++;
    this.send(await this.replyTo(bytes));
    this.pending--;
  }

  send(message: HostMessage): void {
    if (!this.closed) this.transmit(encodeMessage(message));
  }

  close(): void {
    this.closed = true;
    this.host.unsubscribe(this);
  }

  private async replyTo(bytes: unknown): Promise<Reply> {
    let id = UNREADABLE;
    try {
      const message = validated(identified, decoded(bytes), 'message');
      id = message.id;
      if (this.pending > LIMITS.pendingRequests) throw new TraceError('Too many requests are waiting for an answer.');
      return { id, answer: await this.answer(validated(envelope, message, 'message')) };
    } catch (error) {
      return error instanceof Superseded ? { id, superseded: true } : { id, error: messageOf(error) };
    }
  }

  private answer({ method, params, trace, channel }: z.infer<typeof envelope>): unknown {
    const subject = `request "${method}"`;
    if (trace == null) {
      if (!Object.hasOwn(HOST_METHODS, method)) throw new TraceError(`Unknown ${subject}.`);
      const { fields, run } = HOST_METHODS[method as HostMethod] as HostMethodEntry<HostMethod>;
      return run(this.host, validated(z.object(fields), params ?? {}, subject) as never, this);
    }
    const schema = TRACE_PARAMS.get(method);
    if (!schema) throw new TraceError(`Unknown ${subject}.`);
    // Two windows use the same channel names, and must not replace each other's requests.
    const ownChannel = channel == null ? undefined : `window ${this.number} ${channel}`;
    return this.host
      .session(trace)
      .request(method as TraceMethod, validated(schema, params ?? {}, subject), ownChannel);
  }
}

function decoded(bytes: unknown): unknown {
  if (!(bytes instanceof Uint8Array)) throw new TraceError('A message must be binary.');
  if (bytes.length > LIMITS.messageBytes) throw new TraceError(`A message may have ${LIMITS.messageBytes} bytes.`);
  try {
    return decodeMessage(bytes);
  } catch {
    throw new TraceError('A message must be MessagePack.');
  }
}
