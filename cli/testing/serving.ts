// Runs the built command line for tests. `npm run build` comes first.
import { type SpawnOptions, spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const BIN = fileURLToPath(new URL('../../dist/spanscope.cjs', import.meta.url));

/** A command that goes on running. */
export function startCommand(args: string[], options: SpawnOptions = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { ...options, stdio: 'pipe' });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].on('data', (chunk) => {
      output[name] += chunk;
    });
  }
  const ended = new Promise<number | null>((resolve) => child.on('close', resolve));
  return {
    child,
    output,
    /** Its exit status. */
    ended,
    printed: (pattern: RegExp) =>
      new Promise<RegExpExecArray>((resolve, reject) => {
        const look = () => pattern.test(output.stdout) && resolve(pattern.exec(output.stdout) as RegExpExecArray);
        child.stdout.on('data', look);
        look();
        void ended.then((status) => reject(new Error(`It ended with status ${status}: ${output.stderr}`)));
      }),
    stop() {
      child.kill('SIGINT');
      return ended;
    },
  };
}

/** `spanscope serve` on free ports. */
export async function startServing(args: string[]) {
  const command = startCommand(['serve', '--port', '0', ...args]);
  const [, address, port, token, mcpPort] = await command.printed(
    /(http:\/\/127\.0\.0\.1:(\d+)\/\?token=(\S+))\n[\s\S]*127\.0\.0\.1:(\d+)\/mcp\n/,
  );
  return { ...command, address, token, port: Number(port), mcpPort: Number(mcpPort) };
}
