// What `npm start`, `npm test` and `npm run dev` do first, so that they work on a fresh clone. It can import no package.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const CACHE = join(root, 'node_modules', '.cache', 'spanscope');

export const node = (args, options) => spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit', ...options });

/** By way of the npm that runs this script where there is one: on Windows, `npm` itself needs a shell. */
function npm(args, options) {
  const script = process.env.npm_execpath;
  if (script?.endsWith('npm-cli.js')) return node([script, ...args], options);
  return spawnSync('npm', args, { cwd: root, stdio: 'inherit', shell: process.platform === 'win32', ...options });
}

function exitIfFailed({ status, error }) {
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

export function install() {
  if (isInstalled()) return;
  console.error('Installing packages…');
  exitIfFailed(npm(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']));
}

/** The user's arguments, or else the sample of the build in `folder`. */
export function argumentsOrSample(folder) {
  // npm runs scripts in the package's folder, but a relative FILE means the folder that the user is in.
  process.chdir(process.env.INIT_CWD ?? '.');
  return process.argv.length > 2 ? process.argv.slice(2) : [join(folder, 'dist', 'sample', 'build-16.5.bin.gz')];
}
