// Opens a trace in a real Electron window that is already running, as the Open menu does. It needs a display.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron } from '@playwright/test';
import { findElectron, hasDisplay } from '../scripts/test-runtimes.mjs';
import { here } from './measure.mjs';

export const canOpenWindow = () => hasDisplay() && Boolean(findElectron());

/** Runs in the page: notes when the first chart is there, and the longest time between two frames. */
function watchPage() {
  const watched = { firstPicture: null, longestFrameMs: 0 };
  const frame = (before) =>
    requestAnimationFrame((now) => {
      watched.longestFrameMs = Math.max(watched.longestFrameMs, now - before);
      if (document.querySelector('.overview .chart canvas')) watched.firstPicture ??= Date.now();
      frame(now);
    });
  requestAnimationFrame(frame);
  globalThis.watched = watched;
}

export async function openInWindow(path) {
  const settings = mkdtempSync(join(tmpdir(), 'spanscope-bench-'));
  const app = await _electron.launch({
    executablePath: findElectron(),
    args: ['-r', here('../e2e/support/old-electron.cjs'), '--disable-gpu', here('..')],
    env: { ...process.env, SPANSCOPE_CONFIG_DIR: settings },
  });
  try {
    const page = await app.firstWindow();
    await page.getByRole('button', { name: /sample/i }).waitFor();
    await page.waitForTimeout(2000);
    await page.evaluate(watchPage);
    const opened = await app.evaluate(({ dialog, Menu }, file) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [file] });
      Menu.getApplicationMenu().getMenuItemById('open').click();
      return Date.now();
    }, path);
    const progress = page.getByRole('progressbar', { name: 'Reading' }).first();
    await progress.waitFor();
    await progress.waitFor({ state: 'detached', timeout: 600_000 });
    const loadSeconds = (Date.now() - opened) / 1000;
    const { firstPicture, longestFrameMs } = await page.evaluate(() => globalThis.watched);

    for (const view of ['threads', 'table', 'findings', 'flame']) {
      await app.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).click(), `show-${view}`);
      await page.waitForTimeout(Math.max(3000, loadSeconds * 400));
    }
    const processes = await app.evaluate(({ app }) => app.getAppMetrics());
    const appBytes = processes.reduce((sum, { memory }) => sum + memory.workingSetSize * 1024, 0);
    return { loadSeconds, firstPictureSeconds: (firstPicture - opened) / 1000, longestFrameMs, appBytes };
  } finally {
    await app.close();
    rmSync(settings, { recursive: true, force: true });
  }
}
