import type { HostedTrace } from '../../host/host.ts';
import { serveStdio } from './sdk.ts';
import { mcpServer } from './server.ts';
import type { Tool } from './tool.ts';

/** Answers on standard input and output, until it is closed. */
export const serveOnStdio = (traces: HostedTrace[], moreTools: Tool[]) =>
  serveStdio(() => mcpServer(traces, undefined, moreTools));
