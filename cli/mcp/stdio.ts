import type { HostedTrace } from '../../host/host.ts';
import { serveStdio } from './sdk.ts';
import { mcpServer } from './server.ts';

/** Answers on standard input and output, until it is closed. */
export const serveOnStdio = (traces: HostedTrace[]) => serveStdio(() => mcpServer(traces));
