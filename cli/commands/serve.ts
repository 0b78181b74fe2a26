import { distributionIn } from '../../host/distribution.ts';
import { TraceError, type TraceSession } from '../../trace-store/index.ts';
import { refuseUnreadable } from '../first-look.ts';
import { interrupted } from '../interrupt.ts';
import { MCP_PATH, mcpRoutes } from '../mcp/routes.ts';
import { HOSTED_VIEWER } from '../server/access.ts';
import { LOOPBACK } from '../server/loopback.ts';
import { startServer } from '../server/server.ts';
import { printable } from '../terminal.ts';
import { serveViewer } from '../viewer/viewer-socket.ts';

export interface ServeOptions {
  port: number;
  mcpPort?: number;
  allowOrigin?: string[];
}

export async function serve(files: string[], { port, mcpPort, allowOrigin = [] }: ServeOptions): Promise<void> {
  const distribution = distributionIn(__dirname);
  await refuseUnreadable(files, distribution.workerFile);
  const stop = interrupted();
  const server = await startServer({
    files,
    distribution,
    port,
    nextJs: { mcpPort: mcpPort ?? portAfter(port), allowedOrigins: allowOrigin, mcpRoutes, serveViewer },
  });
  try {
    console.log(`Spanscope:         ${server.address}`);
    console.log(`Next.js's viewer:  ${HOSTED_VIEWER}?port=${server.port}`);
    console.log(`MCP:               http://${LOOPBACK}:${server.mcpPort}${MCP_PATH}`);
    console.log(`Command line:      next internal query-trace --port ${server.mcpPort}`);
    if (process.stderr.isTTY) console.error('Ctrl+C stops the server.');
    const loaded = Promise.all(
      server.traces.map(({ session }, index) => reportLoad(session, files.length > 1 ? `${files[index]}: ` : '')),
    );
    await Promise.race([stop, loaded.then(() => stop)]);
  } finally {
    await server.close();
  }
}

const portAfter = (port: number): number => (port === 0 || port === 65_535 ? 0 : port + 1);

/** `prefix` says which of several files is meant. */
async function reportLoad(session: TraceSession, prefix: string): Promise<void> {
  const { error, notice, summary } = await session.loaded();
  if (error) throw new TraceError(prefix + error);
  for (const { message } of summary?.warnings ?? []) console.error(`warning: ${printable(prefix + message)}`);
  if (notice) console.error(`warning: ${printable(prefix + notice)}`);
}
