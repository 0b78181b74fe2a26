// `spanscope FILE`, as a user runs it.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { startCommand } from '../cli/testing/serving.ts';
import { desktopEnvironment } from './support/electron.ts';
import { expect, fixture, need, spanCount, tabs, test } from './support/index.ts';

const DEV = fixture('dev-16.5');

test('it starts the desktop app, and Ctrl+C ends both', async ({ scratch }) => {
  need('desktop');
  const command = startCommand([DEV], { env: desktopEnvironment(scratch) });
  const settings = join(scratch, 'settings.json');
  const stored = () => existsSync(settings) && JSON.parse(readFileSync(settings, 'utf8'));
  await expect.poll(() => stored().recentFiles, { timeout: 40_000 }).toEqual([DEV]);
  expect(await command.stop()).toBe(0);
  expect(command.output).toEqual({ stdout: '', stderr: '' });
  await expect.poll(() => stored().window, 'the window was closed in good order').toMatchObject({ maximized: false });
});

test('it hands a file to the app that is running, and ends', async ({ desktop, scratch }) => {
  const { app, page } = await desktop([fixture('build-16.5')]);
  const command = startCommand([basename(DEV)], {
    cwd: dirname(DEV),
    env: desktopEnvironment(join(scratch, 'config')),
  });
  expect([await command.ended, command.output]).toEqual([0, { stdout: '', stderr: '' }]);
  await expect(tabs(page)).toHaveText(['build-16.5.bin.gz', 'dev-16.5.bin.gz']);
  await expect(spanCount(page)).toContainText('10,504');
  expect(app.windows()).toHaveLength(1);
});
