// The command's promises about the project, with commands that stand in for a build. `tuner/` tests the trials.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../tuner/testing/folders.ts';

const SPANSCOPE = resolve('dist/spanscope.cjs');

function setUp(files = {}) {
  const [cwd, temporary] = [folderWith(files), folderWith()];
  const options = { cwd, env: { ...process.env, TMPDIR: temporary }, encoding: 'utf8' };
  const run = (...args) => spawnSync(process.execPath, [SPANSCOPE, 'tune', ...args], options);
  return { cwd, temporary, options, run };
}

test('without a terminal it runs nothing unless told, and shows the scripts that would run', () => {
  const scripts = { prebuild: 'npm run migrate', migrate: 'touch ran', build: 'next build', other: 'unrelated' };
  const { run, temporary } = setUp({ 'package.json': JSON.stringify({ scripts }) });
  const { status, stderr } = run('--', 'npm', 'run', 'build');
  expect(status).toBe(1);
  expect(stderr).toMatch(/prebuild: npm run migrate\n.*migrate: touch ran\n.*build: next build\n[\s\S]*--yes/);
  expect(stderr).not.toContain('unrelated');
  expect(readdirSync(temporary)).toEqual([]);
});

test('a build that fails already gets its own output and status 1, and leaves nothing anywhere', () => {
  const { run, cwd, temporary } = setUp({
    'build.js': "require('fs').writeFileSync('made', ''); throw Error('no database')",
  });
  const { status, stderr } = run('--yes', '--', process.execPath, 'build.js');
  expect(status).toBe(1);
  expect(stderr).toMatch(/no database[\s\S]*fails in a copy/);
  expect([readdirSync(cwd), readdirSync(temporary)]).toEqual([['build.js'], []]);
});

test('it does not write its patch over a file of the user’s', () => {
  const { run, cwd } = setUp({ 'notes.txt': 'mine' });
  expect(run('--yes', '-o', 'notes.txt', '--', 'true')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no patch of'),
  });
  expect(readFileSync(join(cwd, 'notes.txt'), 'utf8')).toBe('mine');
});

test.skipIf(process.platform !== 'linux').each(['SIGINT', 'SIGKILL'])(
  'after %s the build ends, and its copy is gone',
  async (signal) => {
    const pidFile = join(folderWith(), 'pid');
    const { options, temporary } = setUp({
      'build.js': `require('fs').writeFileSync('${pidFile}', process.pid + '\\n'); setInterval(() => {}, 1000)`,
    });
    const tuning = spawn(process.execPath, [SPANSCOPE, 'tune', '--yes', '--', process.execPath, 'build.js'], options);
    const patiently = { timeout: 50_000 };
    await expect.poll(() => existsSync(pidFile) && readFileSync(pidFile, 'utf8'), patiently).toMatch(/\n/);
    tuning.kill(signal);
    await once(tuning, 'exit');
    await expect.poll(() => readdirSync(temporary), patiently).toEqual([]);
    // A process that has ended has no command line, even before its parent collects it.
    const commandLine = () =>
      spawnSync('cat', [`/proc/${Number(readFileSync(pidFile, 'utf8'))}/cmdline`]).stdout.length;
    await expect.poll(commandLine, patiently).toBe(0);
  },
);
