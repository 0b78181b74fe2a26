import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{trace-store,cli,host,recorder,electron,renderer,scripts}/**/*.test.{ts,tsx}'],
    testTimeout: 60_000,
    globalSetup: 'scripts/test-set-up.mjs',
  },
});
