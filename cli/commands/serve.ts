import { distributionIn } from '../../host/distribution.ts';
import { TraceError, type TraceSession } from '../../trace-store/index.ts';
import { interrupted } from '../interrupt.ts';
import { MCP_PATH, mcpRoutes } from '../mcp/routes.ts';
import { refuseUnreadable } from '../refuse-unreadable.ts';
import { HOSTED_VIEWER } from '../server/access.ts';
import { LOOPBACK } from '../server/loopback.ts';
import { type ServerOptions, startServer } from '../server/server.ts';
import { printable } from '../terminal.ts';
import { serveViewer } from '../viewer/viewer-socket.ts';

interface ServeOptions {
  port: number;
  mcpPort?: number;
  allowOrigin?: string[];
}

/** Spanscope's own page, which needs the token. MCP, which cannot have one, is served only if it is asked for. */
export function serve(files: string[], { port, mcpPort, allowOrigin }: ServeOptions): Promise<void> {
  const mcp = mcpPort === undefined ? undefined : { port: mcpPort, routes: mcpRoutes };
  return serveUntilInterrupted({ files, port, allowedOrigins: allowOrigin, mcp });
}

/** In place of `next internal trace`: the page, and both interfaces of Next.js's server, on the same ports. */
export function trace(files: string[], { port, mcpPort, allowOrigin = [] }: ServeOptions): Promise<void> {
  const nextPort = port === 0 || port === 65_535 ? 0 : port + 1;
  const mcp = { port: mcpPort ?? nextPort, routes: mcpRoutes };
  return serveUntilInterrupted({ files, port, allowedOrigins: [HOSTED_VIEWER, ...allowOrigin], mcp, serveViewer });
}

async function serveUntilInterrupted(options: Omit<ServerOptions, 'distribution'>): Promise<void> {
  const { files } = options;
  const distribution = distributionIn(__dirname);
  await refuseUnreadable(files, distribution.workerFile);
  const stop = interrupted();
  const server = await startServer({ ...options, distribution });
  try {
    console.log(`Spanscope:         ${server.address}`);
    if (options.serveViewer) console.log(`Next.js's viewer:  ${HOSTED_VIEWER}?port=${server.port}`);
    if (server.mcpPort !== null) {
      console.log(`MCP:               http://${LOOPBACK}:${server.mcpPort}${MCP_PATH}`);
      console.log(`Command line:      next internal query-trace --port ${server.mcpPort}`);
      console.log('Only the first address needs a token. Any user of this machine can read the trace at the others.');
    }
    if (process.stderr.isTTY) console.error('Ctrl+C stops the server.');
    const loaded = Promise.all(
      server.traces.map(({ session }, index) => reportLoad(session, files.length > 1 ? `${files[index]}: ` : '')),
    );
    await Promise.race([stop, loaded.then(() => stop)]);
  } finally {
    await server.close();
  }
}

/** `prefix` says which of several files is meant. */
async function reportLoad(session: TraceSession, prefix: string): Promise<void> {
  const { error, notice, summary } = await session.loaded();
  if (error) throw new TraceError(prefix + error);
  for (const { message } of summary?.warnings ?? []) console.error(`warning: ${printable(prefix + message)}`);
  if (notice) console.error(`warning: ${printable(prefix + notice)}`);
}
