// What the main process does for the window: opening, the menu, settings and workers.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BIN } from '../cli/testing/serving.ts';
import { decodeMessage } from '../trace-store/protocol/index.ts';
import { expect, fixture, spanCount, tabs, test } from './support/index.ts';
import { clickBox, inspected, settled } from './window/parts.ts';

const [BUILD, DEV] = [fixture('build-16.5'), fixture('dev-16.5')];

// The tests in window/ run in a newer Chromium than the oldest Electron has.
test('every view draws in Electron', async ({ desktop }) => {
  const { page, menu } = await desktop([DEV, BUILD], { view: 'first' });
  await expect(spanCount(page)).toContainText('17,492');
  const views = page.getByRole('navigation', { name: 'Views' }).getByRole('button');
  expect(await views.count()).toBeGreaterThan(4);
  for (const view of await views.all()) {
    await view.click();
    await expect(view).toHaveAttribute('aria-current', 'true');
    await settled(page);
    await expect(page.getByRole('alert')).toHaveCount(0);
  }
  await menu('show-flame');
  await clickBox(page, 1, 0.4);
  await expect(inspected(page)).toHaveText('write all entrypoints to disk');
});

test('files open by argument, project folder, dialog, drop, the system and the sample', async ({
  desktop,
  scratch,
}) => {
  const copy = (...path) => {
    mkdirSync(join(scratch, ...path.slice(0, -1)), { recursive: true });
    copyFileSync(DEV, join(scratch, ...path));
    return join(scratch, ...path);
  };
  copy('my app', '.next', 'trace-turbopack');
  const { app, page, menu, chooseInOpenDialog } = await desktop([BUILD, join(scratch, 'my app')]);
  await expect(spanCount(page)).toContainText('10,504');

  await chooseInOpenDialog([copy('chosen é')]);
  await menu('open');
  await expect(tabs(page).last()).toHaveText('chosen é');

  const input = await page.context().newCDPSession(page);
  const data = { items: [], files: [copy('dropped')], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await input.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
  await expect(tabs(page).last()).toHaveText('dropped');

  await app.evaluate(({ app }, path) => app.emit('open-file', { preventDefault() {} }, path), copy('from the Dock'));
  await menu('open-sample');
  await chooseInOpenDialog([BUILD]);
  await menu('open');
  await expect(page).toHaveTitle(/^build-16\.5/);
  await expect(tabs(page)).toHaveText([/^build/, 'my app', 'chosen é', 'dropped', 'from the Dock', /^Sample/]);
});

test('a missing, empty or unknown file gets the words of the command line', async ({ desktop, scratch }) => {
  writeFileSync(join(scratch, 'empty'), '');
  writeFileSync(join(scratch, 'unknown'), 'Dear reader, this is no trace.\n');
  const files = ['missing', 'empty', 'unknown'].map((name) => join(scratch, name));
  const { page, menu } = await desktop(files);
  for (const file of files) {
    const { status, stderr } = spawnSync(process.execPath, [BIN, 'info', file], { encoding: 'utf8' });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^.{20,}\n$/)]);
    await menu('next-tab');
    await expect(page.getByText(stderr.trim(), { exact: true })).toBeVisible();
  }
});

test('each command of the menu reaches the page', async ({ desktop }) => {
  const { app, page, menu } = await desktop([DEV]);
  await expect(spanCount(page)).toContainText('10,504');
  await page.evaluate(() => {
    window.heard = [];
    spanscope.onMessage((bytes) => bytes.length < 100 && heard.push([...bytes]));
  });
  // Saving a picture would otherwise wait for a native dialog.
  await app.evaluate(
    ({ session }) => void session.defaultSession.on('will-download', (event) => event.preventDefault()),
  );
  const protocol = readFileSync(new URL('../trace-store/protocol/host.ts', import.meta.url), 'utf8');
  const commands = /type MenuCommand =([^;]+)/
    .exec(protocol)[1]
    .match(/[\w-]+/g)
    .reverse();
  expect(commands.at(-1)).toBe('close-tab');
  for (const command of commands) await menu(command);
  await expect(tabs(page)).toHaveCount(0);
  const heard = (await page.evaluate(() => heard)).map((bytes) => decodeMessage(Uint8Array.from(bytes)));
  expect(heard.filter(({ event }) => event === 'menu').map(({ command }) => command)).toEqual(commands);
  await expect(menu('close-tab')).rejects.toThrow('disabled');
});

test('damaged settings are set aside; then the size and the recent files are remembered', async ({
  desktop,
  scratch,
}) => {
  mkdirSync(join(scratch, 'config'));
  writeFileSync(join(scratch, 'config', 'settings.json'), '{"version": 1, "pan');
  const first = await desktop([DEV, join(scratch, 'missing')], { size: { width: 1100, height: 700 } });
  await expect(first.page.getByText(/The settings file is damaged.*settings\.set-aside-1\.json/)).toBeVisible();
  await first.menu('next-tab');
  await expect(spanCount(first.page)).toContainText('10,504');
  await first.app.close();

  const { app, page, menu } = await desktop();
  const recent = () =>
    app.evaluate(({ Menu }) =>
      Menu.getApplicationMenu()
        .getMenuItemById('recent')
        .submenu.items.map(({ label }) => label),
    );
  await expect.poll(() => page.evaluate(() => [innerWidth, innerHeight])).toEqual([1100, 700]);
  expect(await recent()).toEqual([DEV, '', 'Clear Recent Files']);
  await app.evaluate(({ Menu }) => Menu.getApplicationMenu().getMenuItemById('recent').submenu.items[0].click());
  await expect(spanCount(page)).toContainText('10,504');
  await expect(page.getByText('The settings file')).toHaveCount(0);
  await menu('clear-recent');
  expect(await recent()).toEqual(['Clear Recent Files']);
});

test('light and dark follow the system', async ({ desktop }) => {
  const { app, page } = await desktop([], { colorScheme: null });
  const frame = () => app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getBackgroundColor());
  for (const [theme, isDark] of [
    ['dark', true],
    ['light', false],
  ]) {
    await app.evaluate(({ nativeTheme }, themeSource) => void Object.assign(nativeTheme, { themeSource }), theme);
    await page.waitForFunction((theme) => matchMedia(`(prefers-color-scheme: ${theme})`).matches, theme);
    await expect.poll(async () => Number.parseInt((await frame()).slice(1, 3), 16) < 128).toBe(isDark);
  }
});

test('closing a tab ends its worker; a worker’s death is shown, and spares the other tabs', async ({ desktop }) => {
  const { app, page, menu, chooseInOpenDialog } = await desktop();
  await app.evaluate(() => {
    globalThis.workers = [];
    process.on('worker', (worker) => workers.push(worker));
  });
  const running = () => app.evaluate(() => workers.map(({ threadId }) => threadId !== -1));
  const open = async (file, spans) => {
    await chooseInOpenDialog([file]);
    await menu('open');
    await expect(spanCount(page)).toContainText(spans);
  };
  await open(DEV, '10,504');
  await open(BUILD, '17,492');
  await app.evaluate(() => workers[1].terminate());
  await expect(page.getByText(/The reader of this trace stopped: it ended with status 1/)).toBeVisible();

  await open(BUILD, '17,492');
  expect(await running()).toEqual([true, false, true]);
  await menu('close-tab');
  await expect.poll(running).toEqual([true, false, false]);
  await expect(spanCount(page)).toContainText('10,504');

  await page.reload();
  await expect(spanCount(page)).toContainText('10,504');
  expect(await running()).toEqual([true, false, false]);
});

test('quitting ends the app, also when a worker will not end', async ({ desktop }) => {
  for (const [hangs, ending] of [
    [false, [0, null]],
    [true, process.platform === 'win32' ? [1, null] : [null, 'SIGKILL']],
  ]) {
    const { app, page, menu } = await desktop();
    await app.evaluate(() => void process.on('worker', (worker) => Object.assign(globalThis, { worker })));
    await menu('open-sample');
    await expect(spanCount(page)).toContainText('17,492');
    if (hangs) await app.evaluate(() => void Object.assign(worker, { postMessage() {}, terminate() {} }));
    const ended = once(app.process(), 'exit');
    await app.close();
    expect(await ended).toEqual(ending);
  }
});
