import { type WebSocket, WebSocketServer } from 'ws';
import { Connection } from '../../host/connection.ts';
import type { Distribution } from '../../host/distribution.ts';
import { Host, type HostedTrace, STANDARD_INPUT } from '../../host/host.ts';
import { LIMITS } from '../../host/limits.ts';
import { readPageAssets } from '../../host/page-assets.ts';
import { Settings } from '../../host/settings.ts';
import { DOWNLOAD_PATH, SOCKET_PATH, UPLOAD_PATH } from '../../trace-store/index.ts';
import { Access, addressOf } from './access.ts';
import { type Listener, LOOPBACK, listen, NOT_FOUND, type Routes, refuse } from './loopback.ts';
import { PacedSocket } from './paced-socket.ts';
import { receiveUpload } from './upload-route.ts';

/** A window has a request under way for each of its panes, and replaces them as the user moves. */
const WINDOW_REQUESTS_AT_ONCE = 32;

export interface ServerOptions {
  files: string[];
  distribution: Distribution;
  /** 0 takes any free port. */
  port: number;
  /** Web pages, apart from the server's own, whose scripts may talk to it. */
  allowedOrigins?: string[];
  /** Serves MCP on a port of its own, without the token. */
  mcp?: { port: number; routes(traces: HostedTrace[]): Routes };
  /** Serves the first file to Next.js's hosted viewer, without the token. */
  serveViewer?(socket: WebSocket, trace: HostedTrace): void;
}

export interface RunningServer {
  /** Of the page, with the token. */
  address: string;
  /** Leads to `address`, but only once. */
  invitation: string;
  port: number;
  mcpPort: number | null;
  traces: HostedTrace[];
  close(): Promise<void>;
}

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { files, distribution, port, allowedOrigins = [], mcp, serveViewer } = options;
  const access = new Access(allowedOrigins);
  const tokenQuery = `?token=${access.token}`;
  const assets = readPageAssets(distribution.rendererFolder, tokenQuery);
  const host = new Host(distribution, new Settings(), null);
  const traces = files.map((file) => host.open(file));
  for (const trace of traces) trace.shared = Boolean(mcp || serveViewer);
  host.settings.update({ recentFiles: traces.map(({ path }) => path).filter((path) => path !== STANDARD_INPUT) });
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LIMITS.messageBytes, clientTracking: false });

  const routes: Routes = {
    request(request, response) {
      const { path, parameters } = addressOf(request);
      const isGet = request.method === 'GET';
      // Only a page that has the token is ever given a ticket.
      if (isGet && path === DOWNLOAD_PATH && host.downloads.answer(parameters.get('ticket') ?? '', response)) return;
      if (isGet && access.acceptsInvitation(request)) {
        return void response.writeHead(303, { location: `/${tokenQuery}` }).end();
      }
      const refusal = access.tokenRefusalOf(request);
      if (refusal) return refuse(response, refusal);
      if (path === UPLOAD_PATH) return receiveUpload(request, response, host);
      const asset = assets.get(path);
      if (!asset) return refuse(response, NOT_FOUND);
      if (!isGet && request.method !== 'HEAD') {
        return refuse(response, { status: 405, reason: 'Only GET and HEAD are answered here.' });
      }
      response.writeHead(200, asset.headers).end(asset.body);
    },
    upgrade(request, socket, head) {
      const { path } = addressOf(request);
      if (path === '/' && serveViewer) {
        sockets.handleUpgrade(request, socket, head, (client) => serveViewer(client, traces[0]));
        return null;
      }
      const refusal = path === SOCKET_PATH ? access.tokenRefusalOf(request) : NOT_FOUND;
      if (!refusal) sockets.handleUpgrade(request, socket, head, (client) => serveWindow(client, host));
      return refusal;
    },
  };

  const listeners: Listener[] = [];
  const close = async () => {
    for (const listener of listeners) listener.close();
    await host.closeAll();
  };
  try {
    listeners.push(await listen(port, '--port', access, routes));
    if (mcp) listeners.push(await listen(mcp.port, '--mcp-port', access, mcp.routes(traces)));
  } catch (error) {
    await close();
    throw error;
  }
  const [main, mcpListener] = listeners;
  const page = `http://${LOOPBACK}:${main.port}/`;
  return {
    address: page + tokenQuery,
    invitation: `${page}?invitation=${access.invitation}`,
    port: main.port,
    mcpPort: mcpListener?.port ?? null,
    traces,
    close,
  };
}

function serveWindow(client: WebSocket, host: Host): void {
  const connection: Connection = new Connection(host, (bytes) => paced.send(bytes));
  const paced = new PacedSocket(client, WINDOW_REQUESTS_AT_ONCE, (message) => connection.receive(message));
  client.on('close', () => connection.close());
}
