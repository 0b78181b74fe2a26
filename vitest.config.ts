import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{trace-store,diagnosis,cli,host,recorder,tuner,electron,renderer,scripts}/**/*.test.{ts,tsx}'],
    // The default leaves a core free, which on two is half of them.
    maxWorkers: availableParallelism(),
    testTimeout: 60_000,
    globalSetup: 'scripts/test-set-up.mjs',
  },
});
