import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';

function endAndExit(workerCode) {
  const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  execFileSync('mkfifo', [join(folder, 'silent')]);
  const contents = `
    import { Worker } from 'node:worker_threads';
    import { dieIfWorkersHang, endWorker } from './worker-ending.ts';
    const worker = new Worker(${JSON.stringify(workerCode)}, { eval: true });
    // Opening the pipe's other end returns only once the worker has opened this one. Its read follows at once.
    worker.on('online', async () => {
      require('node:fs').openSync('silent', 'w');
      await new Promise((resolve) => setTimeout(resolve, 500));
      await endWorker(worker);
      console.log('went on');
      await dieIfWorkersHang();
    });`;
  const outfile = join(folder, 'program.cjs');
  buildSync({ stdin: { contents, resolveDir: 'trace-store/session' }, bundle: true, platform: 'node', outfile });
  return spawnSync(process.execPath, [outfile], { cwd: folder, encoding: 'utf8', timeout: 30_000 });
}

const posix = test.skipIf(process.platform === 'win32');

posix('a worker that cannot be ended holds up neither its caller nor the exit', () => {
  const run = endAndExit("require('node:fs').readFileSync('silent', 'utf8')");
  expect(run).toMatchObject({ stdout: 'went on\n', signal: 'SIGKILL' });
});

posix('one that is too busy to hear is ended by force, and leaves the exit as it is', () => {
  const run = endAndExit("require('node:fs').openSync('silent', 'r'); for (;;);");
  expect(run).toMatchObject({ stdout: 'went on\n', status: 0 });
});
