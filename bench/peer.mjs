// Next.js's own trace server, installed outside the project and asked through its native binding.
import { execSync, fork } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withoutExtraCertificates } from './measure.mjs';

export const SEARCH_TEXT = 'react-dom';

function install(folder, version) {
  const place = join(folder, `next-${version}`);
  if (!existsSync(join(place, 'node_modules/next'))) {
    mkdirSync(place, { recursive: true });
    writeFileSync(join(place, 'package.json'), '{}');
    execSync(`npm install --no-audit --no-fund next@${version}`, { cwd: place, stdio: ['ignore', 2, 2] });
  }
  return place;
}

/** From process start to the top level by corrected duration; then, if wanted, a search over raw spans. */
export function runPeer(folder, version, path, { search = false } = {}) {
  const child = fork(fileURLToPath(import.meta.url), [install(folder, version), path], {
    env: withoutExtraCertificates(),
    stdio: ['ignore', 'pipe', 2, 'ipc'],
  });
  return new Promise((resolve, reject) => {
    // The server answers from whatever it has read so far, and tells only its output when it has read everything.
    let printed = '';
    const watch = (text) => {
      printed = printed.slice(-500) + text;
      if (printed.includes('Trace file error')) child.kill();
      if (!/Initial read completed|\[2K\d+ spans.*\n/.test(printed)) return;
      child.stdout.off('data', watch).resume();
      child.send({ search });
    };
    let result = null;
    child.stdout.on('data', watch);
    child.on('message', (message) => {
      result = message;
      child.kill('SIGKILL');
    });
    child.on('exit', () => (result ? resolve(result) : reject(new Error(`Next.js ${version} failed: ${printed}`))));
  });
}

async function serve(place, path) {
  const probe = createServer();
  await new Promise((resolve) => probe.listen(0, '127.0.0.1', resolve));
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));

  const binding = readdirSync(join(place, 'node_modules/@next')).find((name) => name.startsWith('swc-'));
  const native = createRequire(join(place, 'package.json'))(`@next/${binding}`);
  const server = native.startTurbopackTraceServerHandle(path, port);
  process.on('message', ({ search }) => {
    native.queryTraceSpans(server, { aggregated: true, sort: 'value', page: 1 });
    const answered = performance.now();
    const peakBytes = process.resourceUsage().maxRSS * 1024;
    const { totalCount } =
      search && native.queryTraceSpans(server, { aggregated: false, search: SEARCH_TEXT, page: 1 });
    process.send({ seconds: answered / 1000, peakBytes, searchMs: performance.now() - answered, found: totalCount });
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await serve(...process.argv.slice(2));
