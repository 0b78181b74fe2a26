// Makes dist/, and knows whether it still matches the source.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { buildKernel } from './build-kernel.mjs';
import { assets, parts } from './bundles.mjs';
import { BYTECODE_FILE, saveBytecode } from './code-cache.mjs';
import { NOTICES_FILE, notices } from './notices.mjs';
import { CACHE, root } from './set-up.mjs';

/** When each file that the last build read or wrote was changed. */
const STAMPS = join(CACHE, 'build.json');

export const BUNDLER_OPTIONS = { absWorkingDir: root, bundle: true, logLevel: 'warning' };

const stampOf = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? null;

export function copyAssets(folder) {
  for (const [from, to] of Object.entries(assets)) cpSync(join(root, from), join(folder, to));
}

export async function buildDist() {
  await buildKernel();
  // V8 would run old bytecode for a new bundle of the same length.
  for (const file of [STAMPS, join(root, BYTECODE_FILE)]) rmSync(file, { force: true });
  const began = Date.now();
  const results = await Promise.all(
    Object.values(parts).map((part) => build({ ...BUNDLER_OPTIONS, metafile: true, ...part })),
  );
  const metafiles = results.map(({ metafile }) => metafile);
  const filesOf = (kind) => metafiles.flatMap((metafile) => Object.keys(metafile[kind]));
  copyAssets(root);
  writeFileSync(join(root, 'dist', NOTICES_FILE), notices(metafiles));
  try {
    saveBytecode();
  } catch {
    // The tests that would show why must still be able to run.
    console.error('The command fails on the sample trace, so its bytecode may be missing.');
  }

  const written = [...filesOf('outputs'), ...Object.values(assets), `dist/${NOTICES_FILE}`, BYTECODE_FILE];
  removeAllBut(written);
  const scripts = readdirSync(join(root, 'scripts')).map((name) => `scripts/${name}`);
  const read = [...filesOf('inputs'), ...Object.keys(assets), ...scripts, 'tsconfig.json'];
  // A file that changed meanwhile may have been read before the change.
  if (read.some((path) => stampOf(path) > began)) return;
  mkdirSync(dirname(STAMPS), { recursive: true });
  writeFileSync(STAMPS, JSON.stringify([...new Set([...read, ...written])].map((path) => [path, stampOf(path)])));
}

/** What an earlier build left would otherwise be shipped. */
function removeAllBut(written) {
  for (const name of readdirSync(join(root, 'dist'), { recursive: true })) {
    const path = `dist/${name.replaceAll('\\', '/')}`;
    if (written.some((kept) => `${kept}/`.startsWith(`${path}/`))) continue;
    rmSync(join(root, path), { recursive: true, force: true });
  }
}

export async function buildIfStale() {
  await buildKernel();
  const stamps = existsSync(STAMPS) && JSON.parse(readFileSync(STAMPS, 'utf8'));
  if (!stamps || stamps.some(([path, stamp]) => stampOf(path) !== stamp)) await buildDist();
}
