// Runs the built command line for tests.
import { type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { fileURLToPath } from 'node:url';
import { callBare } from './clients.ts';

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

/** `spanscope trace`, which has all the interfaces, or another such command, on free ports. */
export async function startServing(args: string[], verb = 'trace') {
  const command = startCommand([verb, '--port', '0', ...args]);
  const hasMcp = verb === 'trace' || args.includes('--mcp-port');
  const [, address, port, token] = await command.printed(/(http:\/\/127\.0\.0\.1:(\d+)\/\?token=(\S+))\n/);
  const [, mcpPort] = hasMcp ? await command.printed(/127\.0\.0\.1:(\d+)\/mcp\n/) : [];
  return { ...command, address, token, port: Number(port), mcpPort: Number(mcpPort) };
}

/** The same, once its traces have been read to the end. A tool call waits a little for that by itself. */
export async function startLoaded(args: string[]) {
  const server = await startServing(args);
  while ((await callBare(server.mcpPort, 'trace_summary')).includes('still loading'));
  return server;
}

export async function occupyPort(port = 0) {
  const server = createServer().listen(port, '127.0.0.1');
  await once(server, 'listening');
  return { port: (server.address() as AddressInfo).port, release: () => once(server.close(), 'close') };
}

/** A free port whose next one is free too. */
export async function freePortPair(): Promise<number> {
  for (;;) {
    const first = await occupyPort();
    const second = await occupyPort(first.port + 1).catch(() => null);
    await Promise.all([first.release(), second?.release()]);
    if (second) return first.port;
  }
}
