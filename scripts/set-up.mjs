// What `npm start` and `npm test` do first, so that both work on a fresh clone. It can import no package.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const node = (args, options) => spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit', ...options });

/** By way of the npm that runs this script where there is one: on Windows, `npm` itself needs a shell. */
export function npm(args, options) {
  const script = process.env.npm_execpath;
  if (script?.endsWith('npm-cli.js')) return node([script, ...args], options);
  return spawnSync('npm', args, { cwd: root, stdio: 'inherit', shell: process.platform === 'win32', ...options });
}

export function exitIfFailed({ status, error }) {
  if (error) console.error(error.message);
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  const read = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));
  return Object.entries(read('package-lock.json').packages).every(([folder, { version, optional }]) => {
    const manifest = join(folder, 'package.json');
    return !folder || optional || (existsSync(join(root, manifest)) && read(manifest).version === version);
  });
}

export function installAndBuild() {
  if (!isInstalled()) {
    console.error('Installing packages…');
    exitIfFailed(npm(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']));
  }
  exitIfFailed(node(['scripts/build.mjs']));
}
