import { join } from 'node:path';
import { _electron, type ElectronApplication, type Page } from '@playwright/test';
import { root } from '../../scripts/set-up.mjs';

export interface DesktopOptions {
  /** Holds the settings. Windows of one test share it, and so are one running instance. */
  configFolder: string;
  /** Of the page, in CSS pixels. */
  size?: { width: number; height: number };
  /** Default: light. `null` leaves it to the system. */
  colorScheme?: 'light' | 'dark' | null;
  /** Chromium's, such as `--force-device-scale-factor=2`. */
  switches?: string[];
}

export interface DesktopWindow {
  app: ElectronApplication;
  page: Page;
  /** Clicks an item of the native menu by its id: a `MenuCommand`, `open`, `open-sample` and so on. */
  menu(id: string): Promise<void>;
  resize(width: number, height: number): Promise<void>;
  /** Answers every native Open dialog with these paths. */
  chooseInOpenDialog(paths: string[]): Promise<void>;
  /** Answers every native Save dialog with this path, and saves the page's downloads there. */
  chooseInSaveDialog(path: string): Promise<void>;
  clipboardText(): Promise<string>;
}

export function desktopEnvironment(configFolder: string): Record<string, string> {
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  return { ...env, SPANSCOPE_CONFIG_DIR: configFolder } as Record<string, string>;
}

export async function launchDesktop(
  executablePath: string,
  files: string[],
  options: DesktopOptions,
): Promise<DesktopWindow> {
  const app = await _electron.launch({
    executablePath,
    args: [
      '-r',
      join(root, 'e2e/support/old-electron.cjs'),
      '--disable-gpu',
      ...(options.switches ?? []),
      root,
      ...files,
    ],
    env: desktopEnvironment(options.configFolder),
    colorScheme: options.colorScheme,
  });
  const page = await app.firstWindow();
  await page.waitForURL('spanscope://app/');
  const window: DesktopWindow = {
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
  };
  if (options.size) await window.resize(options.size.width, options.size.height);
  return window;
}
