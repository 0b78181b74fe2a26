// Stands in for Electron's main process: the real host and settings, with dialogs that the test answers.
// It is bundled before the tests start, since the host's source needs a bundler.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';
import { Connection } from '../../host/connection.ts';
import { distributionIn } from '../../host/distribution.ts';
import { type Desktop, Host } from '../../host/host.ts';
import { readPageAssets } from '../../host/page-assets.ts';
import { loadSettings } from '../../host/settings-file.ts';
import type { MenuCommand } from '../../trace-store/index.ts';

export async function startHost(dist: string, configFolder: string, files: string[]) {
  const user = { opens: [] as string[], savesTo: null as string | null, clipboard: '' };
  const desktop: Desktop = {
    chooseFiles: async () => user.opens,
    chooseSavePath: async () => user.savesTo,
    copyText: (text) => {
      user.clipboard = text;
    },
    listViews() {},
  };
  const distribution = distributionIn(dist);
  const host = new Host(distribution, loadSettings(configFolder), desktop);
  const open = (paths: string[]) => {
    for (const path of paths) host.open(path);
  };
  open(files);

  const assets = readPageAssets(distribution.rendererFolder);
  const server = createServer(({ url = '' }, response) => {
    const asset = assets.get(url);
    response.writeHead(asset ? 200 : 404, asset?.headers).end(asset?.body);
  });
  // This host opens any file, so no other page on the machine may guess the way to it.
  const socketPath = `/${randomUUID()}`;
  new WebSocketServer({ server, path: socketPath }).on('connection', (socket) => {
    const connection = new Connection(host, (bytes) => socket.send(bytes));
    socket.on('message', (bytes) => connection.receive(bytes)).on('close', () => connection.close());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `127.0.0.1:${(server.address() as AddressInfo).port}`;

  return {
    user,
    pageAddress: `http://${origin}/`,
    socketAddress: `ws://${origin}${socketPath}`,
    menu(id: string) {
      if (id === 'open') open(user.opens);
      else if (id === 'open-sample') open([distribution.sampleFile]);
      else if (id.startsWith('show-') && id !== 'show-keys')
        host.announce({ event: 'view', view: id.slice('show-'.length) });
      else host.announce({ event: 'menu', command: id as MenuCommand });
    },
    async close() {
      server.close().closeAllConnections();
      await host.closeAll();
    },
  };
}
