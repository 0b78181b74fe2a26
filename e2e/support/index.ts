// import { expect, test } from './support/index.ts';
// test('…', async ({ desktop }) => { const { page, menu } = await desktop([fixture('build-16.3')]); … });
// test('…', async ({ served }) => { const { page } = await served([fixture('build-16.3')]); … });
// Whatever a test opens is closed after it, and an uncaught error in a page fails it.
import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Browser, type BrowserContextOptions, test as base, expect, type Page } from '@playwright/test';
import { startServing } from '../../cli/testing/serving.ts';
import { FIRST_SIZE, openInBrowser } from './browser.ts';
import { openInElectron } from './electron.ts';
import { machine } from './machine.ts';
import { startOnFlame, type TestWindow, type WindowOptions } from './window.ts';

export { fixture } from '../../fixtures/index.mjs';
export { expect };

const QUIET_BROWSER = ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];

/** The runtime's executable. Without one the test is skipped, or fails if SPANSCOPE_TEST_REQUIRE names its kind. */
export function need(kind: 'desktop' | 'browser'): string {
  const runtime = machine()[kind];
  if ('executable' in runtime) return runtime.executable;
  if (process.env.SPANSCOPE_TEST_REQUIRE?.includes(kind))
    throw new Error(`May not be skipped, but ${runtime.missing}.`);
  return base.skip(true, runtime.missing) as never;
}

export const tabs = (page: Page) => page.getByRole('navigation', { name: 'Open traces' }).locator('[aria-current]');
export const spanCount = (page: Page) => page.locator('.trace-size');

interface Fixtures {
  /** An empty folder, removed after the test. */
  scratch: string;
  /** Makes uncaught errors in a page fail the test. */
  watch(page: Page): void;
  /** The desktop app on these files: in Electron or in a browser, as playwright.config.ts says for the test's file. */
  desktop(files?: string[], options?: Partial<WindowOptions>): Promise<TestWindow>;
  /** A real browser on `spanscope serve FILE...`. */
  served(
    files: string[],
    options?: BrowserContextOptions & Pick<WindowOptions, 'view'>,
  ): Promise<{ page: Page; address: string; stop(): unknown }>;
}

export const test = base.extend<Fixtures, { sharedBrowser(): Promise<Browser> }>({
  sharedBrowser: [
    async ({ playwright }, use) => {
      let browser: Browser | undefined;
      await use(async () => {
        browser ??= await playwright.chromium.launch({ executablePath: need('browser'), args: QUIET_BROWSER });
        return browser;
      });
      await browser?.close();
    },
    { scope: 'worker' },
  ],

  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  async scratch({}, use) {
    const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
    await use(folder);
    // An app that is still quitting may write to it.
    await rm(folder, { recursive: true, force: true, maxRetries: 10 });
  },

  // biome-ignore lint/correctness/noEmptyPattern: as above
  async watch({}, use) {
    const errors: string[] = [];
    await use((page) => page.on('pageerror', (error) => errors.push(error.stack ?? error.message)));
    expect(errors, 'uncaught errors in the page').toEqual([]);
  },

  async desktop({ scratch, watch, sharedBrowser }, use, { project }) {
    const open =
      project.name === 'electron'
        ? openInElectron.bind(null, need('desktop'))
        : openInBrowser.bind(null, await sharedBrowser());
    const windows: TestWindow[] = [];
    await use(async (files = [], options = {}) => {
      const window = await open(files, { configFolder: join(scratch, 'config'), ...options });
      windows.push(window);
      watch(window.page);
      // A menu command that comes before the page knows its tabs is lost.
      await expect(tabs(window.page)).toHaveCount(files.length);
      if (!options.view) await window.page.evaluate(startOnFlame);
      return window;
    });
    for (const window of windows) await window.quit();
  },

  async served({ watch, sharedBrowser }, use) {
    const browser = await sharedBrowser();
    const endings: (() => unknown)[] = [];
    await use(async (files, { view, ...options } = {}) => {
      const server = await startServing(files, 'serve');
      const context = await browser.newContext({ viewport: FIRST_SIZE, ...options });
      endings.push(() => context.close(), server.stop);
      const page = await context.newPage();
      watch(page);
      await page.goto(server.address);
      if (!view) await page.evaluate(startOnFlame);
      return { page, address: server.address, stop: server.stop };
    });
    for (const end of endings) await end();
  },
});
