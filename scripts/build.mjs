// Builds everything into dist/. Arguments name the parts to build; the default is all of them.
import { copyFileSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildKernel } from './build-kernel.mjs';
import { assets, parts } from './bundles.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

await buildKernel();
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
await Promise.all(chosen.map((name) => build({ bundle: true, logLevel: 'warning', ...parts[name] })));
for (const [from, to] of Object.entries(assets)) {
  mkdirSync(dirname(to), { recursive: true });
  copyFileSync(from, to);
}
