// Finds Electron's executable. `require('electron')` would too, but it downloads a missing one with no time limit.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { release } from 'node:os';
import { dirname, join } from 'node:path';

/** The desktop app cannot start. The message says why, as a clause; the remedy is a sentence. */
export class NoDesktop extends Error {
  constructor(
    reason: string,
    readonly remedy?: string,
  ) {
    super(reason);
  }
}

const DOWNLOAD_TIMEOUT_MS = 20_000;
const DARWIN_OF_MACOS_13 = 22;

export async function electronExecutable(packageFolder: string, timeoutMs = DOWNLOAD_TIMEOUT_MS): Promise<string> {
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
    refuseOldSystem();
    await download(folder, timeoutMs);
  }
  const executable = installed();
  if (!executable) throw new NoDesktop("Electron's runtime is missing after its download");
  return executable;
}

function electronPackage(packageFolder: string): string {
  try {
    return dirname(createRequire(join(packageFolder, 'package.json')).resolve('electron/package.json'));
  } catch {
    throw new NoDesktop('the electron package is not installed');
  }
}

function refuseOldSystem(): void {
  if (process.platform === 'darwin' && Number.parseInt(release(), 10) < DARWIN_OF_MACOS_13) {
    throw new NoDesktop('Electron needs macOS 13 or later');
  }
}

/** From what Electron's installer wrote before it failed. */
function downloadFailure(errorOutput: string): NoDesktop {
  // The installer loads an ES module with `require`, which older versions of Node refuse.
  if (errorOutput.includes('ERR_REQUIRE_ESM')) {
    return new NoDesktop(
      `Electron's installer does not run on Node ${process.versions.node}`,
      'Start Spanscope once with Node 22.12 or later.',
    );
  }
  const cause = /^\w*Error\b.*?: (.*)/m.exec(errorOutput)?.[1];
  return new NoDesktop(
    `Electron's runtime could not be downloaded${cause ? `: ${cause}` : ''}`,
    'Check the network, or set HTTPS_PROXY or ELECTRON_MIRROR.',
  );
}

/** A slow download goes on for as long as this process lives, so that the next start finds the runtime. */
function download(folder: string, timeoutMs: number): Promise<void> {
  if (process.stderr.isTTY) console.error("Downloading Electron's runtime, once…");
  // Without this variable it ignores HTTPS_PROXY, HTTP_PROXY and NO_PROXY.
  const env = { ELECTRON_GET_USE_PROXY: '1', ...process.env };
  const installer = spawn(process.execPath, [join(folder, 'install.js')], { env, stdio: ['ignore', 'ignore', 'pipe'] });
  let errorOutput = '';
  installer.stderr.on('data', (chunk) => {
    errorOutput += chunk;
  });
  installer.unref();
  (installer.stderr as Socket).unref();
  process.once('exit', () => installer.kill());
  let timer: NodeJS.Timeout;
  return new Promise<void>((resolve, reject) => {
    timer = setTimeout(() => reject(new NoDesktop("Electron's runtime is still being downloaded")), timeoutMs);
    installer.once('error', (error) => reject(downloadFailure(String(error))));
    installer.once('close', (status) => (status === 0 ? resolve() : reject(downloadFailure(errorOutput))));
  }).finally(() => clearTimeout(timer));
}
