// HTTP requests, as waits, and as work below the route, loader or config that made them. Node announces them, so `fetch` is left as it is.
import { subscribe } from 'node:diagnostics_channel';
import { fetchedHost } from '../secrets.ts';
import { safely } from './log.ts';
import type { Foreign } from './patches.ts';
import { beginWait } from './waits.ts';
import { BUILD_CATEGORY } from './words.ts';
import { begin, currentWork, end } from './work.ts';

export function watchFetches(): void {
  const open = new WeakMap<object, (wasAnswered: boolean) => void>();
  const on = (channel: string, take: (request: Foreign) => void) =>
    subscribe(channel, (message) => safely(() => take((message as Foreign).request)));
  const start = (request: object, url: string) => {
    const host = fetchedHost(url);
    const work = currentWork() && begin(BUILD_CATEGORY.fetch, host, { isUnfollowed: true });
    const endWait = beginWait('request', host.replace(/\/…?$/, ''));
    open.set(request, (wasAnswered) => {
      endWait(wasAnswered);
      if (work) end(work);
    });
  };
  on('undici:request:create', (request) => start(request, String(request.origin).replace(/\/$/, '') + request.path));
  on('undici:request:trailers', (request) => open.get(request)?.(true));
  on('undici:request:error', (request) => open.get(request)?.(false));
  on('http.client.request.start', (request) => {
    // Through a proxy, the path is the whole URL.
    const origin = /^\w+:/.test(request.path)
      ? ''
      : `${request.protocol}//${request.getHeader('host') ?? request.host}`;
    start(request, origin + request.path);
    request.once('close', () => safely(() => open.get(request)?.(Boolean(request.res))));
  });
}
