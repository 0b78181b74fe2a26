// Who may talk to the server. docs/security.md gives the reasons.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export const HOSTED_VIEWER = 'https://trace.nextjs.org';

// Any port, since a forwarded one (SSH, a container) differs from the one that we listen on.
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

export interface Refusal {
  status: number;
  reason: string;
}

export class Access {
  readonly token = randomBytes(24).toString('base64url');
  private readonly origins: Set<string>;

  constructor(allowedOrigins: string[]) {
    this.origins = new Set([HOSTED_VIEWER, ...allowedOrigins]);
  }

  /** For every request. One without an `Origin` comes from a local program, not from a page's script. */
  refusalOf({ headers: { host, origin } }: IncomingMessage): Refusal | null {
    if (!host || !LOOPBACK_HOST.test(host)) {
      return { status: 403, reason: 'The Host header must be 127.0.0.1 or localhost.' };
    }
    if (origin !== undefined && origin !== `http://${host.toLowerCase()}` && !this.origins.has(origin)) {
      return { status: 403, reason: 'This origin is not allowed. To let it in, start Spanscope with --allow-origin.' };
    }
    return null;
  }

  /** For Spanscope's own protocol, as well. */
  tokenRefusalOf(request: IncomingMessage): Refusal | null {
    const given = Buffer.from(addressOf(request).parameters.get('token') ?? '');
    const expected = Buffer.from(this.token);
    if (given.length === expected.length && timingSafeEqual(given, expected)) return null;
    return { status: 401, reason: 'The token is missing or wrong. Use the whole address that Spanscope printed.' };
  }
}

/** The path exactly as sent, neither decoded nor resolved: it is only ever compared with fixed names. */
export function addressOf({ url = '' }: IncomingMessage): { path: string; parameters: URLSearchParams } {
  const end = url.includes('?') ? url.indexOf('?') : url.length;
  return { path: url.slice(0, end), parameters: new URLSearchParams(url.slice(end)) };
}
