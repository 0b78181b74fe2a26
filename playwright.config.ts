import { availableParallelism } from 'node:os';
import { defineConfig } from '@playwright/test';

/** These need only the page, and the stand-in for Electron's main process in e2e/support/. */
const WINDOW_TESTS = 'e2e/window/*.spec.ts';

export default defineConfig({
  testDir: 'e2e',
  globalSetup: ['./scripts/test-set-up.mjs', './e2e/support/machine.ts'],
  workers: Math.min(availableParallelism(), 4),
  timeout: 60_000,
  expect: { timeout: 15_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  projects: [
    {
      name: 'electron',
      testIgnore: process.env.SPANSCOPE_TEST_ALL_IN_ELECTRON ? [] : WINDOW_TESTS,
      // Its windows share a screen, the keyboard's focus and the clipboard.
      workers: 1,
    },
    { name: 'browser', testMatch: [WINDOW_TESTS, 'e2e/export.spec.ts'] },
  ],
});
