// What the build puts into dist/.

// CommonJS for Node 18 and Chromium 114: the oldest Electron that is tested.
const node = {
  platform: 'node',
  format: 'cjs',
  target: 'node18',
  external: ['electron', 'bufferutil', 'utf-8-validate'],
};
const browser = {
  platform: 'browser',
  target: 'chrome114',
  minify: true,
  define: { 'process.env.NODE_ENV': '"production"' },
};

/** Libraries that few commands need have bundles of their own, so that the other commands do not read them. */
const SEPARATE_BUNDLES = {
  './sdk.ts': './mcp-sdk.cjs',
  './browser.ts': './browser.cjs',
  '../libraries.ts': './tuner-libraries.cjs',
};

const separateBundles = {
  name: 'separate-bundles',
  setup(bundler) {
    bundler.onResolve({ filter: /^(\.\/(sdk|browser)|\.\.\/libraries)\.ts$/ }, ({ path }) => ({
      path: SEPARATE_BUNDLES[path],
      external: true,
    }));
  },
};

export const parts = {
  start: {
    ...node,
    entryPoints: ['cli/start.ts'],
    outfile: 'dist/spanscope.cjs',
    banner: { js: '#!/usr/bin/env node' },
  },
  cli: {
    ...node,
    entryPoints: ['cli/main.ts'],
    outfile: 'dist/command.cjs',
    // A script that start.ts compiles has `require`, but no `import()`.
    supported: { 'dynamic-import': false },
    // Its text stays in memory, at one byte a character while no regular expression has any but ASCII.
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [separateBundles],
  },
  mcp: { ...node, entryPoints: ['cli/mcp/sdk.ts'], outfile: 'dist/mcp-sdk.cjs' },
  browser: { ...node, entryPoints: ['cli/launch/browser.ts'], outfile: 'dist/browser.cjs' },
  // The main entry of jsonc-parser loads its parts in a way that a bundler cannot follow.
  tuner: {
    ...node,
    entryPoints: ['tuner/libraries.ts'],
    outfile: 'dist/tuner-libraries.cjs',
    mainFields: ['module', 'main'],
  },
  worker: { ...node, entryPoints: ['diagnosis/worker.ts'], outfile: 'dist/worker.cjs' },
  sweep: { ...node, entryPoints: ['trace-store/store/self-time/sweep-thread.ts'], outfile: 'dist/sweep-thread.cjs' },
  probe: { ...node, entryPoints: ['recorder/probe/main.ts'], outfile: 'dist/probe.cjs' },
  main: { ...node, entryPoints: ['electron/main.ts'], outfile: 'dist/main.cjs' },
  preload: { ...node, entryPoints: ['electron/preload.ts'], outfile: 'dist/preload.cjs' },
  renderer: { ...browser, entryPoints: ['renderer/main.tsx'], outfile: 'dist/renderer/main.js' },
};

export const assets = {
  'renderer/index.html': 'dist/renderer/index.html',
  'packaging/linux-icons/128x128.png': 'dist/icon.png',
  'fixtures/build-16.5.bin.gz': 'dist/sample/build-16.5.bin.gz',
};
