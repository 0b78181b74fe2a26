// Finds Electron's executable. `require('electron')` would too, but it downloads a missing one with no time limit.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** The desktop app cannot start. The message says why, as a clause. */
export class NoDesktop extends Error {}

const DOWNLOAD_PATIENCE_MS = 20_000;

export async function electronExecutable(packageFolder: string, patienceMs = DOWNLOAD_PATIENCE_MS): Promise<string> {
  const folder = electronPackage(packageFolder);
  const installed = () => {
    const pathFile = join(folder, 'path.txt');
    const name = existsSync(pathFile) ? readFileSync(pathFile, 'utf8') : 'electron';
    const executable = join(process.env.ELECTRON_OVERRIDE_DIST_PATH || join(folder, 'dist'), name);
    // path.txt is written last, so without it the runtime may be half unpacked.
    return existsSync(executable) && (process.env.ELECTRON_OVERRIDE_DIST_PATH || existsSync(pathFile))
      ? executable
      : null;
  };
  if (!installed()) {
    if (process.env.ELECTRON_OVERRIDE_DIST_PATH) throw new NoDesktop('ELECTRON_OVERRIDE_DIST_PATH holds no Electron');
    await download(folder, patienceMs);
  }
  const executable = installed();
  if (!executable) throw new NoDesktop("Electron's runtime could not be downloaded");
  return executable;
}

function electronPackage(packageFolder: string): string {
  try {
    return dirname(createRequire(join(packageFolder, 'package.json')).resolve('electron/package.json'));
  } catch {
    throw new NoDesktop('the electron package is not installed');
  }
}

/** A slow download goes on for as long as this process lives, so that the next start finds the runtime. */
function download(folder: string, patienceMs: number): Promise<void> {
  if (process.stderr.isTTY) console.error("Downloading Electron's runtime, once…");
  const installer = spawn(process.execPath, [join(folder, 'install.js')], { stdio: 'ignore' });
  installer.unref();
  process.once('exit', () => installer.kill());
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new NoDesktop("Electron's runtime is still being downloaded")), patienceMs);
    const done = () => {
      clearTimeout(timer);
      resolve();
    };
    installer.once('exit', done).once('error', done);
  });
}
