import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { LINKS } from '../electron/links.ts';
import { root } from '../scripts/set-up.mjs';
import { encodeMessage } from '../trace-store/protocol/index.ts';
import { expect, fixture, test } from './support/index.ts';

/** Stands for the web: a server of the test's own that notes who calls. */
async function website() {
  const visits: string[] = [];
  const server = createServer((request, response) => response.end(String(visits.push(request.url ?? ''))));
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return { visits, address: `http://127.0.0.1:${server.address().port}/` };
}

test('the page is sandboxed, has only the bridge, and runs no code but its own', async ({ desktop }) => {
  const { app, page } = await desktop();
  expect(
    await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences()),
  ).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false, webSecurity: true });
  expect(await page.evaluate(() => [typeof require, typeof process, Object.keys(spanscope).sort()])).toEqual([
    'undefined',
    'undefined',
    ['onMessage', 'pathOf', 'send'],
  ]);
  const blocked = await page.evaluate(
    () =>
      new Promise((resolve) => {
        addEventListener('securitypolicyviolation', (event) => resolve([event.effectiveDirective, 'ran' in window]));
        document.body.append(Object.assign(document.createElement('script'), { text: 'window.ran = true' }));
      }),
  );
  expect(blocked).toEqual(['script-src-elem', false]);
});

test('permissions are denied', async ({ desktop }) => {
  const { page } = await desktop();
  const answers = await page.evaluate(async () => [
    await Notification.requestPermission(),
    (await navigator.permissions.query({ name: 'geolocation' })).state,
    (await navigator.permissions.query({ name: 'clipboard-read' })).state,
  ]);
  expect(answers).toEqual(['denied', 'denied', 'denied']);
});

test('the page goes nowhere, loads nothing, and opens only listed links', async ({ desktop, scratch }) => {
  const { visits, address } = await website();
  const file = join(scratch, 'other.html');
  writeFileSync(file, 'another page');
  const { app, page } = await desktop();
  await app.evaluate(({ shell }) => {
    globalThis.opened = [];
    shell.openExternal = async (link) => void opened.push(link);
  });
  for (const target of [address, pathToFileURL(file).href, 'spanscope://app/main.js']) {
    const outcome = await page.evaluate(async (target) => {
      const fetched = await fetch(target).then(Boolean, () => false);
      location.href = target;
      return { fetched, window: open(target) };
    }, target);
    expect(outcome).toEqual({ fetched: false, window: null });
  }
  await page.evaluate((link) => [open(`${link}?changed`), open(link)], LINKS.memoryGuide);
  await expect.poll(() => app.evaluate(() => opened)).toEqual([LINKS.memoryGuide]);
  expect(await app.evaluate(({ webContents }) => webContents.getAllWebContents().map((all) => all.getURL()))).toEqual([
    'spanscope://app/',
  ]);
  // The session refuses too, should the page's own policy ever fail.
  const loaded = await app.evaluate(
    ({ BrowserWindow }, targets) => {
      const load = (target) => new BrowserWindow({ show: false }).loadURL(target).catch((error) => error.code);
      return Promise.all(targets.map(load));
    },
    [address, pathToFileURL(file).href],
  );
  expect([loaded, visits]).toEqual([['ERR_BLOCKED_BY_CLIENT', 'ERR_BLOCKED_BY_CLIENT'], []]);
});

test('only the window’s own page is listened to', async ({ desktop }) => {
  const { app, page } = await desktop();
  const opening = (name) => [...encodeMessage({ id: 1e6, method: 'openPath', params: { path: fixture(name) } })];
  await app.evaluate(
    async ({ BrowserWindow, ipcMain }, { preload, bytes }) => {
      const stranger = new BrowserWindow({ show: false, webPreferences: { preload } });
      await stranger.loadURL('data:text/html,stranger');
      const heard = new Promise((resolve) =>
        ipcMain.on('spanscope', ({ sender }) => sender === stranger.webContents && resolve(true)),
      );
      await stranger.webContents.executeJavaScript(`spanscope.send(Uint8Array.of(${bytes}))`);
      await heard;
    },
    { preload: join(root, 'dist', 'preload.cjs'), bytes: opening('build-16.5') },
  );
  await page.evaluate((bytes) => spanscope.send(Uint8Array.from(bytes)), opening('dev-16.5'));
  await expect(page.getByRole('button', { name: 'Close dev-16.5' })).toBeVisible();
  await expect(page.getByRole('button', { name: 'Close build-16.5' })).toHaveCount(0);
});

test('the page can save a picture that it drew, and download nothing else', async ({ desktop, scratch }) => {
  const { page, chooseInSaveDialog } = await desktop();
  const saved = join(scratch, 'picture.png');
  const refused = join(scratch, 'refused');
  const download = (kind) =>
    page.evaluate(async (kind) => {
      const canvas = document.createElement('canvas');
      const drawn = URL.createObjectURL(await new Promise((resolve) => canvas.toBlob(resolve)));
      const href = kind === 'drawn' ? drawn : 'data:application/x-sh,true';
      Object.assign(document.createElement('a'), { href, download: 'view.png' }).click();
    }, kind);
  await chooseInSaveDialog(refused);
  await download('other');
  await page.waitForTimeout(300);
  await chooseInSaveDialog(saved);
  await download('drawn');
  await expect.poll(() => existsSync(saved)).toBe(true);
  expect(existsSync(refused)).toBe(false);
});
