// Builds everything into dist/. Arguments name the parts to build; the default is all of them.
import { copyFileSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildKernel } from './build-kernel.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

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

const mcpSdkApart = {
  name: 'mcp-sdk-apart',
  setup: (bundler) => bundler.onResolve({ filter: /^\.\/sdk\.ts$/ }, () => ({ path: './mcp-sdk.cjs', external: true })),
};

const parts = {
  cli: {
    ...node,
    entryPoints: ['cli/main.ts'],
    outfile: 'dist/spanscope.cjs',
    banner: { js: '#!/usr/bin/env node' },
    plugins: [mcpSdkApart],
  },
  mcp: { ...node, entryPoints: ['cli/mcp/sdk.ts'], outfile: 'dist/mcp-sdk.cjs' },
  worker: { ...node, entryPoints: ['trace-store/session/worker.ts'], outfile: 'dist/worker.cjs' },
  sweep: { ...node, entryPoints: ['trace-store/store/self-time/sweep-thread.ts'], outfile: 'dist/sweep-thread.cjs' },
  column: { ...node, entryPoints: ['trace-store/store/memory/touch-thread.ts'], outfile: 'dist/column-thread.cjs' },
  main: { ...node, entryPoints: ['electron/main.ts'], outfile: 'dist/main.cjs' },
  preload: { ...node, entryPoints: ['electron/preload.ts'], outfile: 'dist/preload.cjs' },
  renderer: { ...browser, entryPoints: ['renderer/main.tsx'], outfile: 'dist/renderer/main.js' },
};

const assets = {
  'renderer/index.html': 'dist/renderer/index.html',
  'packaging/linux-icons/128x128.png': 'dist/icon.png',
  'fixtures/build-16.5.bin.gz': 'dist/sample/build-16.5.bin.gz',
};

await buildKernel();
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
await Promise.all(chosen.map((name) => build({ bundle: true, logLevel: 'warning', ...parts[name] })));
for (const [from, to] of Object.entries(assets)) {
  mkdirSync(dirname(to), { recursive: true });
  copyFileSync(from, to);
}
