// Makes sure that nothing is left behind, even if this process is killed: another process waits for the pipe from this
// one to close, and then ends the build and deletes the folder.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** This runs in the other process, from its source text, so it can use nothing else of this file. */
function waitAndCleanUp(load: typeof process.getBuiltinModule, folder: string): void {
  let told = '';
  process.stdin.on('data', (text) => {
    told = (told + text).slice(-100);
  });
  process.stdin.on('close', () => {
    const group = Number(told.trim().split('\n').at(-1));
    try {
      if (group > 0) process.kill(process.platform === 'win32' ? group : -group, 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
    load('node:fs').rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  });
}

export class Janitor {
  private readonly child;

  constructor(folder: string) {
    const script = `(${waitAndCleanUp})(require, process.argv[1])`;
    const env = { ELECTRON_RUN_AS_NODE: '1' };
    this.child = spawn(process.execPath, ['-e', script, folder], {
      detached: true,
      env,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    this.child.stdin.on('error', () => {});
  }

  /** `group` is the process group that is at work in the folder now, or null once it has ended. */
  watch(group: number | null): void {
    this.child.stdin.write(`${group ?? 0}\n`);
  }

  async cleanUp(): Promise<void> {
    this.child.stdin.end();
    if (this.child.exitCode === null && this.child.signalCode === null) await once(this.child, 'exit');
  }
}
