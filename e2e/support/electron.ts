import { join } from 'node:path';
import { _electron } from '@playwright/test';
import { root } from '../../scripts/set-up.mjs';
import type { TestWindow, WindowOptions } from './window.ts';

export function desktopEnvironment(configFolder: string): Record<string, string> {
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  return { ...env, SPANSCOPE_CONFIG_DIR: configFolder } as Record<string, string>;
}

export async function openInElectron(
  executablePath: string,
  files: string[],
  options: WindowOptions,
): Promise<TestWindow> {
  const app = await _electron.launch({
    executablePath,
    args: [
      '-r',
      join(root, 'e2e/support/old-electron.cjs'),
      '--disable-gpu',
      `--force-device-scale-factor=${options.density ?? 1}`,
      root,
      ...files,
    ],
    env: desktopEnvironment(options.configFolder),
    colorScheme: options.colorScheme,
  });
  const page = await app.firstWindow();
  await page.waitForURL('spanscope://app/');
  const window: TestWindow = {
    app,
    page,
    menu: (id) =>
      app.evaluate(({ Menu }, id) => {
        const item = Menu.getApplicationMenu()?.getMenuItemById(id);
        if (!item?.enabled) throw new Error(`The menu item ${id} is ${item ? 'disabled' : 'missing'}.`);
        item.click();
      }, id),
    async resize(width, height) {
      const size = { width, height };
      await app.evaluate(
        ({ BrowserWindow }, to) => BrowserWindow.getAllWindows()[0].setContentSize(to.width, to.height),
        size,
      );
      await page.waitForFunction((to) => innerWidth === to.width && innerHeight === to.height, size);
    },
    chooseInOpenDialog: (filePaths) =>
      app.evaluate(({ dialog }, filePaths) => {
        dialog.showOpenDialog = async () => ({ canceled: filePaths.length === 0, filePaths });
      }, filePaths),
    chooseInSaveDialog: (filePath) =>
      app.evaluate(({ dialog, session }, filePath) => {
        dialog.showSaveDialog = async () => ({ canceled: false, filePath });
        session.defaultSession.on(
          'will-download',
          (event, item) => event.defaultPrevented || item.setSavePath(filePath),
        );
      }, filePath),
    clipboardText: () => app.evaluate(({ clipboard }) => clipboard.readText()),
    inHost: (action) => app.evaluate(action),
    quit: () => app.close(),
  };
  if (options.size) await window.resize(options.size.width, options.size.height);
  return window;
}
