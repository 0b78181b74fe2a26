// node scripts/keep-builds.mjs NAME=RECORDING...
// Keeps the model of each recorded build as a fixture, for diagnosis/real-builds.test.ts.
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { buildKernel } from './build-kernel.mjs';
import { root } from './set-up.mjs';

const recordings = process.argv.slice(2).map((pair) => pair.split('='));
const wanted = recordings.map(([name, path]) => [name, resolve(path)]);
process.chdir(root);
const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
const outfile = join(folder, 'keep-build.cjs');
await buildKernel();
await build({
  entryPoints: ['diagnosis/testing/keep-build.ts'],
  outfile,
  bundle: true,
  platform: 'node',
  logLevel: 'warning',
});
const { keepBuild } = createRequire(import.meta.url)(outfile);
for (const [name, path] of wanted) await keepBuild(name, path);
rmSync(folder, { recursive: true });
