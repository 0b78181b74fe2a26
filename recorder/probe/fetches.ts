// The HTTP requests that a route, a loader or the config waits for. Node announces them, so `fetch` is left as it is.
import { subscribe } from 'node:diagnostics_channel';
import { fetchedHost } from '../secrets.ts';
import { safely } from './log.ts';
import type { Foreign } from './patches.ts';
import { BUILD_CATEGORY } from './words.ts';
import { begin, currentWork, end, type Work } from './work.ts';

export function watchFetches(): void {
  const open = new WeakMap<object, Work>();
  const on = (channel: string, take: (request: Foreign) => void) =>
    subscribe(channel, (message) => safely(() => take((message as Foreign).request)));
  const start = (request: object, url: string) => {
    if (currentWork()) open.set(request, begin(BUILD_CATEGORY.fetch, fetchedHost(url), { isUnfollowed: true }));
  };
  const finish = (request: object) => {
    const work = open.get(request);
    if (work) end(work);
  };
  on('undici:request:create', (request) => start(request, String(request.origin).replace(/\/$/, '') + request.path));
  on('undici:request:trailers', finish);
  on('undici:request:error', finish);
  on('http.client.request.start', (request) => {
    // Through a proxy, the path is the whole URL.
    const origin = /^\w+:/.test(request.path)
      ? ''
      : `${request.protocol}//${request.getHeader('host') ?? request.host}`;
    start(request, origin + request.path);
    request.once('close', () => safely(() => finish(request)));
  });
}
