// What both test runners do first.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildIfStale } from './build-dist.mjs';

/** Builds, and keeps the tests out of the user's cache. Returns what tidies up. Only Vitest has reruns. */
export default async function setUpTests(runner) {
  runner.onTestsRerun?.(buildIfStale);
  await buildIfStale();
  // Node 20 parses these at every start, which can triple that, and the tests start it hundreds of times without TLS.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const cache = mkdtempSync(join(tmpdir(), 'spanscope-'));
  process.env.SPANSCOPE_CACHE_DIR = cache;
  return () => rmSync(cache, { recursive: true, force: true, maxRetries: 10 });
}
