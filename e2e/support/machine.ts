// Runs once before the window tests: finds out what this machine can run, and tells the workers by their environment.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from '../../scripts/set-up.mjs';
import { findBrowser, findElectron, hasDisplay, onPath } from '../../scripts/test-runtimes.mjs';

type Runtime = { executable: string } | { missing: string };

interface Machine {
  browser: Runtime;
  desktop: Runtime;
  /** The bundle of stand-in-host.ts. */
  standInHost: string;
}

export const machine = (): Machine => JSON.parse(process.env.SPANSCOPE_TEST_MACHINE as string);

export default async function prepareMachine() {
  const stopScreen = await startScreen();
  const runtimes = { browser: browserRuntime(), desktop: electronRuntime() };
  for (const [kind, runtime] of Object.entries(runtimes)) {
    if ('missing' in runtime) console.log(`The ${kind} tests cannot run here: ${runtime.missing}.`);
  }
  const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
  const standInHost = join(folder, 'host.cjs');
  const entryPoints = [join(root, 'e2e/support/stand-in-host.ts')];
  await build({ entryPoints, outfile: standInHost, bundle: true, platform: 'node', logLevel: 'error' });
  process.env.SPANSCOPE_TEST_MACHINE = JSON.stringify({ ...runtimes, standInHost });
  return () => {
    stopScreen?.();
    rmSync(folder, { recursive: true });
  };
}

function browserRuntime(): Runtime {
  const executable = findBrowser();
  return executable ? { executable } : { missing: 'no Chromium was found; set SPANSCOPE_TEST_BROWSER to one' };
}

function electronRuntime(): Runtime {
  const executable = findElectron();
  if (!executable) return { missing: "Electron's runtime is not there and could not be downloaded" };
  if (!hasDisplay()) return { missing: 'there is no display, and Xvfb is not installed' };
  const trial = spawnSync(executable, ['--version'], { env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' } });
  return trial.status === 0 ? { executable } : { missing: `Electron does not start (${String(trial.stderr).trim()})` };
}

/** A screen of our own where possible, so that no window takes the user's focus, and one that fits a 4K window. */
async function startScreen() {
  if (process.platform !== 'linux' || !onPath('Xvfb') || !findElectron()) return undefined;
  const screen = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '3840x2400x24', '-nolisten', 'tcp', '-noreset'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [number] = await Promise.race([once(screen.stdout, 'data'), once(screen, 'exit').then(() => [])]);
  if (!number) return undefined;
  process.env.DISPLAY = `:${String(number).trim()}`;
  delete process.env.WAYLAND_DISPLAY;
  return () => void screen.kill();
}
