// Runs once before the window tests: finds out what this machine can run, and tells the workers by their environment.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { findBrowser, findElectron, hasDisplay, onPath } from '../../scripts/test-runtimes.mjs';

export type Runtime = { executable: string } | { missing: string };

export default async function prepareMachine() {
  const stopScreen = await startScreen();
  const browser = findBrowser();
  const runtimes: Record<string, Runtime> = {
    browser: browser
      ? { executable: browser }
      : { missing: 'no Chromium was found; set SPANSCOPE_TEST_BROWSER to one' },
    desktop: electronRuntime(),
  };
  for (const [kind, runtime] of Object.entries(runtimes)) {
    if ('missing' in runtime) console.log(`The ${kind} tests cannot run here: ${runtime.missing}.`);
  }
  process.env.SPANSCOPE_TEST_RUNTIMES = JSON.stringify(runtimes);
  return stopScreen;
}

function electronRuntime(): Runtime {
  if (!hasDisplay()) return { missing: 'there is no display, and Xvfb is not installed' };
  const executable = findElectron();
  if (!executable) return { missing: "Electron's runtime is not there and could not be downloaded" };
  const trial = spawnSync(executable, ['--version'], { env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' } });
  return trial.status === 0 ? { executable } : { missing: `Electron does not start (${String(trial.stderr).trim()})` };
}

/** A screen of our own where possible, so that no window takes the user's focus, and one that fits a 4K window. */
async function startScreen() {
  if (process.platform !== 'linux' || !onPath('Xvfb')) return undefined;
  const screen = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '3840x2400x24', '-nolisten', 'tcp', '-noreset'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [number] = await Promise.race([once(screen.stdout, 'data'), once(screen, 'exit').then(() => [])]);
  if (!number) return undefined;
  process.env.DISPLAY = `:${String(number).trim()}`;
  delete process.env.WAYLAND_DISPLAY;
  return () => void screen.kill();
}
