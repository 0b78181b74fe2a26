// Records a build of the stand-in for Next.js with the built command, in a folder that is deleted after the test.
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished, test } from 'vitest';
import { startCommand } from '../../cli/testing/serving.ts';
import { readBuild } from '../../trace-store/formats/whole-build/testing/read-build.ts';
import { SMALL_NEXT } from './small-next.ts';

export const posix = test.skipIf(process.platform === 'win32');
/** Work is measured in CPU time, so a busy machine only makes it longer. */
export const spin = (ms) =>
  `{ const until = process.cpuUsage().user + ${ms * 1000}; while (process.cpuUsage().user < until) for (let i = 0; i < 1e5; i++); }`;
export const sleep = (ms) => `await new Promise((resolve) => setTimeout(resolve, ${ms}));`;
export const config = (value) => `module.exports = () => (${JSON.stringify(value)});`;

const NEXT_BUILD = [process.execPath, 'node_modules/next/dist/bin/next', 'build'];

export async function recordApp(files, { env = {}, command = NEXT_BUILD } = {}) {
  const app = realpathSync(mkdtempSync(join(tmpdir(), 'spanscope-test-app-')));
  onTestFinished(() => rmSync(app, { recursive: true, force: true }));
  mkdirSync(join(app, 'my tmp'));
  for (const [path, text] of Object.entries({ ...SMALL_NEXT, ...files })) {
    mkdirSync(dirname(join(app, path)), { recursive: true });
    writeFileSync(join(app, path), text);
  }
  const { ended, output } = startCommand(['record', '--no-open', '-o', 'out', '--', ...command], {
    cwd: app,
    env: { ...process.env, TMPDIR: join(app, 'my tmp'), ...env },
  });
  const status = await ended;
  const bytes = readFileSync(join(app, 'out'));
  return { app, status, output, bytes, ...(await readBuild(bytes)) };
}
