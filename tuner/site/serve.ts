// Starts a built app on loopback, and asks it for the pages that are rendered on request. Only pages are asked for,
// since a request to an API route may change data.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Janitor } from '../copy/janitor.ts';
import { jsonOf } from '../edits/json.ts';
import { originalText } from '../edits/variant.ts';
import type { Site } from './site.ts';

const HOST = '127.0.0.1';
const LONGEST_START_MS = 30_000;
const LONGEST_ANSWER_MS = 30_000;
const RETRY_MS = 100;

async function freePort(): Promise<number> {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

interface Served {
  app: string;
  output: string;
  env: NodeJS.ProcessEnv;
  janitor: Janitor;
  signal: AbortSignal;
}

/** Adds each answer to `site.pages`, or a line to `site.notChecked` if the app does not start. */
export async function askForPages(site: Site, { app, output, env, janitor, signal }: Served): Promise<void> {
  if (site.askable.length === 0) return;
  const port = await freePort();
  const next = createRequire(join(app, 'package.json')).resolve('next/dist/bin/next');
  const server = spawn(process.execPath, [next, 'start', '-H', HOST, '-p', `${port}`], {
    cwd: app,
    env,
    stdio: 'ignore',
    detached: true,
  });
  const ended = once(server, 'exit');
  janitor.watch(server.pid ?? null);
  const { basePath = '' } = jsonOf(originalText(join(output, 'routes-manifest.json')));
  const ask = (path: string) =>
    fetch(`http://${HOST}:${port}${basePath}${path}`, {
      redirect: 'manual',
      signal: AbortSignal.any([signal, AbortSignal.timeout(LONGEST_ANSWER_MS)]),
    });
  try {
    const deadline = performance.now() + LONGEST_START_MS;
    while (!(await ask('/_next/static/').catch(() => false))) {
      if (server.exitCode !== null || performance.now() > deadline) {
        site.notChecked.push('the pages that are rendered on request, since "next start" did not start');
        return;
      }
      await sleep(RETRY_MS, null, { signal });
    }
    for (const path of site.askable) {
      const answer = await ask(path)
        .then(async (reply) => ({ status: `status ${reply.status}`, html: await reply.text() }))
        .catch(() => ({ status: 'no answer', html: '' }));
      signal.throwIfAborted();
      const page = site.readPage(answer.html.replaceAll(`:${port}`, ''));
      site.pages.set(path, { ...page, content: [answer.status, ...page.content] });
    }
  } finally {
    if (server.pid && server.exitCode === null && server.signalCode === null)
      process.kill(process.platform === 'win32' ? server.pid : -server.pid, 'SIGKILL');
    await ended;
    janitor.watch(null);
  }
}
