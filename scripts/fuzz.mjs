// Bundles fuzz/main.ts, outside dist/ since it is not shipped, and runs it at a low priority.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { constants, setPriority, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildKernel } from './build-kernel.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const folder = mkdtempSync(join(tmpdir(), 'spanscope-fuzz-'));
const outfile = join(folder, 'fuzz.cjs');
await buildKernel();
await build({ entryPoints: ['fuzz/main.ts'], outfile, bundle: true, platform: 'node', logLevel: 'warning' });
setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
// Each store sets off full collections. They are cheapest done at one go, and each would throw away optimised code.
const flags = ['--single-threaded-gc', '--no-incremental-marking', '--no-opt', '--always-sparkplug'];
const { status } = spawnSync(process.execPath, [...flags, outfile, ...process.argv.slice(2)], { stdio: 'inherit' });
process.exitCode = status ?? 1;
rmSync(folder, { recursive: true });
