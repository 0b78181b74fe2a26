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
  /** The interfaces taken over from Next.js, which need no token. They answer about the first file. */
  nextJs?: {
    mcpPort: number;
    allowedOrigins: string[];
    mcpRoutes(traces: HostedTrace[]): Routes;
    serveViewer(socket: WebSocket, trace: HostedTrace): void;
  };
}

export interface RunningServer {
  /** Of the page, with the token. */
  address: string;
  port: number;
  mcpPort: number | null;
  traces: HostedTrace[];
  close(): Promise<void>;
}

export async function startServer({ files, distribution, port, nextJs }: ServerOptions): Promise<RunningServer> {
  const access = new Access(nextJs?.allowedOrigins ?? []);
  const assets = readPageAssets(distribution.rendererFolder);
  const host = new Host(distribution, new Settings(), null);
  const traces = files.map((file) => host.open(file));
  for (const trace of traces) trace.shared = nextJs !== undefined;
  host.settings.update({ recentFiles: traces.map(({ path }) => path).filter((path) => path !== STANDARD_INPUT) });
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LIMITS.messageBytes, clientTracking: false });

  const routes: Routes = {
    request(request, response) {
      const { path, parameters } = addressOf(request);
      if (path === UPLOAD_PATH) {
        const refusal = access.tokenRefusalOf(request);
        return refusal ? refuse(response, refusal) : receiveUpload(request, response, host);
      }
      const isDownload = path === DOWNLOAD_PATH && request.method === 'GET';
      if (isDownload && host.downloads.answer(parameters.get('ticket') ?? '', response)) return;
      const asset = assets.get(path);
      if (!asset) return refuse(response, NOT_FOUND);
      if (request.method !== 'GET' && request.method !== 'HEAD') {
        return refuse(response, { status: 405, reason: 'Only GET and HEAD are answered here.' });
      }
      // The page holds no secret, but without the token it could only show that it cannot connect.
      const refusal = path === '/' && access.tokenRefusalOf(request);
      if (refusal) return refuse(response, refusal);
      response.writeHead(200, asset.headers).end(asset.body);
    },
    upgrade(request, socket, head) {
      const { path } = addressOf(request);
      if (path === '/' && nextJs) {
        sockets.handleUpgrade(request, socket, head, (client) => nextJs.serveViewer(client, traces[0]));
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
    if (nextJs) listeners.push(await listen(nextJs.mcpPort, '--mcp-port', access, nextJs.mcpRoutes(traces)));
  } catch (error) {
    await close();
    throw error;
  }
  const [main, mcp] = listeners;
  const address = `http://${LOOPBACK}:${main.port}/?token=${access.token}`;
  return { address, port: main.port, mcpPort: mcp?.port ?? null, traces, close };
}

function serveWindow(client: WebSocket, host: Host): void {
  const connection: Connection = new Connection(host, (bytes) => paced.send(bytes));
  const paced = new PacedSocket(client, WINDOW_REQUESTS_AT_ONCE, (message) => connection.receive(message));
  client.on('close', () => connection.close());
}
