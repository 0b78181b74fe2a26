import { type ChildProcess, spawn } from 'node:child_process';
import { dirname, join, resolve } from 'node:path';
import type { Distribution } from '../../host/distribution.ts';
import { LAUNCHED_VARIABLE, STARTED_LINE } from '../../host/launch-signal.ts';
import { electronExecutable, NoDesktop } from './runtime.ts';

const START_TIMEOUT_MS = 30_000;

export const hasDisplay = (): boolean =>
  ['darwin', 'win32'].includes(process.platform) || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

export interface DesktopProcess {
  closed: Promise<void>;
  close(): Promise<void>;
}

/** Resolves once the window is up, or a running instance has taken the files. Otherwise rejects with `NoDesktop`. */
export async function startDesktop(
  files: string[],
  distribution: Distribution,
  detach: boolean,
): Promise<DesktopProcess> {
  if (!hasDisplay()) throw new NoDesktop('there is no display');
  const executable = await electronExecutable(distribution.packageFolder);
  // Editors built on Electron set this in their terminals, and it would make ours a plain Node.
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  const child = spawn(
    executable,
    [
      // Chromium refuses to start as root with its sandbox. Everyone else keeps it.
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      distribution.packageFolder,
      ...files.map((file) => (file === '-' ? file : resolve(file))),
    ],
    {
      env: { ...env, [LAUNCHED_VARIABLE]: '1' },
      stdio: [files.includes('-') ? 'inherit' : 'ignore', 'pipe', 'pipe'],
      detached: detach,
    },
  );
  if (!detach) process.once('exit', () => child.kill());
  const closed = new Promise<void>((done) => child.once('exit', () => done()));
  try {
    await started(child);
  } finally {
    // Chromium's helper processes can keep these pipes open after the app ends, and write only log noise to them.
    child.stdout?.destroy();
    child.stderr?.destroy();
  }
  if (detach) child.unref();
  return {
    closed,
    close() {
      child.ref();
      child.kill();
      return closed;
    },
  };
}

function started(child: ChildProcess): Promise<void> {
  let output = '';
  let errorOutput = '';
  let timer: NodeJS.Timeout;
  return new Promise<void>((done, reject) => {
    const fail = (reason: string) => reject(new NoDesktop(reason));
    timer = setTimeout(() => {
      child.kill('SIGKILL');
      fail(`Electron showed no window in ${START_TIMEOUT_MS / 1000} s`);
    }, START_TIMEOUT_MS);
    child.stdout?.on('data', (chunk) => {
      output += chunk;
      if (output.includes(STARTED_LINE)) done();
    });
    child.stderr?.on('data', (chunk) => {
      errorOutput += chunk;
    });
    child.once('error', (error) => fail(`Electron could not be run (${error.message})`));
    child.once('close', (status, signal) => {
      if (status === 0) done();
      else if (/SUID sandbox|No usable sandbox/i.test(errorOutput)) reject(noSandbox(child.spawnfile));
      else fail(causeIn(errorOutput) ?? `Electron ended with ${signal ?? `status ${status}`}`);
    });
  }).finally(() => clearTimeout(timer));
}

/** The usual reasons on Linux, from what Electron wrote before it ended. */
function causeIn(errorOutput: string): string | undefined {
  const library = /error while loading shared libraries: ([\w.+-]+)/.exec(errorOutput);
  if (library) return `the system lacks ${library[1]}`;
  if (/Missing X server|cannot open display|connect to Wayland/i.test(errorOutput))
    return 'the display does not answer';
}

/** Ubuntu 24.04 forbids user namespaces, so the sandbox can only be set up by its helper, which must run as root. */
function noSandbox(executable: string): NoDesktop {
  const helper = `'${join(dirname(executable), 'chrome-sandbox').replaceAll("'", "'\\''")}'`;
  return new NoDesktop(
    "this system does not allow Chromium's sandbox",
    `To allow it, run: sudo chown root ${helper} && sudo chmod 4755 ${helper}`,
  );
}
