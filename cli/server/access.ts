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

const newSecret = (): string => randomBytes(24).toString('base64url');

function carries(request: IncomingMessage, parameter: string, secret: string): boolean {
  const given = Buffer.from(addressOf(request).parameters.get(parameter) ?? '');
  return given.length === secret.length && timingSafeEqual(given, Buffer.from(secret));
}

export class Access {
  readonly token = newSecret();
  /** Can be traded for the token once. It is what a browser is started with, since other users can see its arguments. */
  readonly invitation = newSecret();
  private isInvitationUsed = false;

  constructor(private readonly allowedOrigins: string[]) {}

  /** For every request. One without an `Origin` comes from a local program, not from a page's script. */
  refusalOf({ headers: { host, origin } }: IncomingMessage): Refusal | null {
    if (!host || !LOOPBACK_HOST.test(host)) {
      return { status: 403, reason: 'The Host header must be 127.0.0.1 or localhost.' };
    }
    if (origin !== undefined && origin !== `http://${host.toLowerCase()}` && !this.allowedOrigins.includes(origin)) {
      return { status: 403, reason: 'This origin is not allowed. To let it in, start Spanscope with --allow-origin.' };
    }
    return null;
  }

  acceptsInvitation(request: IncomingMessage): boolean {
    if (this.isInvitationUsed) return false;
    this.isInvitationUsed = carries(request, 'invitation', this.invitation);
    return this.isInvitationUsed;
  }

  /** For Spanscope's own page and protocol, in addition to `refusalOf`. */
  tokenRefusalOf(request: IncomingMessage): Refusal | null {
    if (carries(request, 'token', this.token)) return null;
    return { status: 401, reason: 'The token is missing or wrong. Use the whole address that Spanscope printed.' };
  }
}

/** The path exactly as sent, neither decoded nor resolved: it is only ever compared with fixed names. */
export function addressOf({ url = '' }: IncomingMessage): { path: string; parameters: URLSearchParams } {
  const end = url.includes('?') ? url.indexOf('?') : url.length;
  return { path: url.slice(0, end), parameters: new URLSearchParams(url.slice(end)) };
}
