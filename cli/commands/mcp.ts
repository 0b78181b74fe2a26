import { finished } from 'node:stream/promises';
import { distributionIn } from '../../host/distribution.ts';
import { Host } from '../../host/host.ts';
import { Settings } from '../../host/settings.ts';
import { interrupted } from '../interrupt.ts';
import { serveOnStdio } from '../mcp/stdio.ts';
import { refuseUnreadable } from '../refuse-unreadable.ts';

/** For an agent that starts Spanscope itself. It opens no port, and ends when the agent closes standard input. */
export async function mcp(files: string[], { tryCommand }: { tryCommand?: string }): Promise<void> {
  const distribution = distributionIn(__dirname);
  await refuseUnreadable(files, distribution.workerFile);
  const host = new Host(distribution, new Settings(), null);
  const stop = new AbortController();
  const moreTools = tryCommand ? [(await import('../mcp/try-patch.ts')).tryPatch(tryCommand, stop.signal)] : [];
  const server = serveOnStdio(
    files.map((file) => host.open(file)),
    moreTools,
  );
  try {
    await Promise.race([finished(process.stdin, { writable: false }), interrupted()]);
  } finally {
    stop.abort();
    await server.close();
    await host.closeAll();
  }
}
