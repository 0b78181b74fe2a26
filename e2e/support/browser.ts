// The desktop app's window in a headless browser, which is quicker than Electron and needs no display.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Browser } from '@playwright/test';
import { root } from '../../scripts/set-up.mjs';
import { machine } from './machine.ts';
import type { startHost } from './stand-in-host.ts';
import type { TestWindow, WindowOptions } from './window.ts';

export const FIRST_SIZE = { width: 1440, height: 900 };

/** Runs in the page, in place of Electron's preload script. */
function installBridge(address: string) {
  const socket = Object.assign(new WebSocket(address), { binaryType: 'arraybuffer' });
  const opened = new Promise((resolve) => socket.addEventListener('open', resolve));
  globalThis.spanscope = {
    send: (bytes) => void opened.then(() => socket.send(bytes)),
    onMessage: (listener) => socket.addEventListener('message', ({ data }) => listener(new Uint8Array(data))),
    pathOf: () => '',
  };
}

export async function openInBrowser(browser: Browser, files: string[], options: WindowOptions): Promise<TestWindow> {
  const start: typeof startHost = createRequire(import.meta.url)(machine().standInHost).startHost;
  const host = await start(join(root, 'dist'), options.configFolder, files);
  const { size: viewport = FIRST_SIZE, colorScheme, density: deviceScaleFactor } = options;
  const context = await browser.newContext({ viewport, colorScheme, deviceScaleFactor });
  const page = await context.newPage();
  await page.addInitScript(installBridge, host.socketAddress);
  page.on('download', (download) => host.user.savesTo && download.saveAs(host.user.savesTo));
  await page.goto(host.pageAddress);
  return {
    page,
    menu: async (id) => host.menu(id),
    resize: (width, height) => page.setViewportSize({ width, height }),
    chooseInOpenDialog: async (opens) => void Object.assign(host.user, { opens }),
    chooseInSaveDialog: async (savesTo) => void Object.assign(host.user, { savesTo }),
    clipboardText: async () => host.user.clipboard,
    inHost: async (action) => action(),
    quit: () => context.close().then(host.close),
  };
}
