// Finds, and where needed fetches, the browser and the Electron that the window tests drive.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';
import { DEBIAN_BROWSER, unpackDebianBrowser } from './debian-browser.mjs';
import { node, root } from './set-up.mjs';

const DOWNLOAD = { timeout: 300_000, stdio: 'ignore' };

export function onPath(name) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, name)).find((file) => existsSync(file));
}

/** A Linux browser may be there and still not start: it lacks a library, or only tells the user to install a snap. */
const starts = (file) =>
  process.platform !== 'linux' || spawnSync(file, ['--version'], { timeout: 20_000 }).status === 0;

export function findBrowser() {
  return [
    process.env.SPANSCOPE_TEST_BROWSER,
    chromium.executablePath(),
    ...['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome', 'microsoft-edge'].map(onPath),
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
    DEBIAN_BROWSER,
  ].find((file) => file && existsSync(file) && starts(file));
}

export function provideBrowser() {
  if (findBrowser()) return;
  console.error('Getting a browser for the tests…');
  // Debian's first: it comes with the libraries that a bare system lacks, and Playwright's does not.
  if (onPath('apt-get')) unpackDebianBrowser(DOWNLOAD);
  if (!findBrowser()) node(['node_modules/@playwright/test/cli.js', 'install', '--no-shell', 'chromium'], DOWNLOAD);
}

export function findElectron() {
  const folder = join(root, 'node_modules', 'electron');
  const name = existsSync(join(folder, 'path.txt')) ? readFileSync(join(folder, 'path.txt'), 'utf8') : 'electron';
  const executable = join(process.env.ELECTRON_OVERRIDE_DIST_PATH || join(folder, 'dist'), name);
  return existsSync(executable) ? executable : undefined;
}

export const hasDisplay = () =>
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

export function provideElectron() {
  if (findElectron() || process.env.ELECTRON_OVERRIDE_DIST_PATH || !(hasDisplay() || onPath('Xvfb'))) return;
  console.error("Getting Electron's runtime for the tests…");
  node(['node_modules/electron/install.js'], { ...DOWNLOAD, env: { ELECTRON_GET_USE_PROXY: '1', ...process.env } });
}
