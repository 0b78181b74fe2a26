// An export from the window: to where the user says or as a download, from the trace that is open, with progress and a way to stop.

import { homedir } from 'node:os';
import { basename, dirname, join, parse, resolve } from 'node:path';
import {
  EXPORT_FORMATS,
  type ExportRequest,
  type HostRequests,
  TraceError,
  type TraceSession,
  writeWhole,
} from '../trace-store/index.ts';
import type { Host, HostedTrace, Subscriber } from './host.ts';

const running = new WeakMap<TraceSession, AbortController>();

/** Beside the trace, but not in a folder that is hidden, or that Next.js empties. */
export function suggestedPath(file: string, { format }: ExportRequest): string {
  const folder = dirname(resolve(file)).replace(/[\\/]\.next(-profiles)?([\\/].*)?$/, '');
  const name = file === '-' ? 'trace' : parse(basename(file).replace(/\.(gz|zst|xz)$/, '')).name;
  return join(folder, `${name}.${EXPORT_FORMATS[format].extension}`);
}

export async function exportOpenTrace(
  { session, upload }: Pick<HostedTrace, 'session' | 'upload'>,
  request: ExportRequest,
  { desktop, downloads }: Pick<Host, 'desktop' | 'downloads'>,
  asker: Subscriber,
): Promise<ReturnType<HostRequests['exportTrace']>> {
  if (running.has(session)) throw new TraceError('This trace is being exported already. Wait for that to end.');
  const stop = new AbortController();
  const file = upload ? join(homedir(), basename(upload.name)) : session.status.file;
  async function* chunks() {
    let percent = 0;
    asker.send({ event: 'exporting', percent });
    for await (const chunk of session.exportChunks({ ...request, name: basename(file) })) {
      stop.signal.throwIfAborted();
      if (chunk.done * 100 >= percent + 1) {
        percent = Math.floor(chunk.done * 100);
        asker.send({ event: 'exporting', percent });
      }
      yield chunk.bytes;
    }
  }
  running.set(session, stop);
  try {
    const suggested = suggestedPath(file, request);
    const path = desktop ? await desktop.chooseSavePath(suggested) : suggested;
    if (!path) return null;
    const name = basename(path);
    const bytes = desktop
      ? await writeWhole(path, session.status.file, chunks())
      : await downloads.send(name, chunks(), (address) => asker.send({ event: 'download', address }));
    return bytes === null ? null : { name, bytes };
  } catch (error) {
    if (stop.signal.aborted) return null;
    throw error;
  } finally {
    running.delete(session);
  }
}

export const cancelExport = (session: TraceSession): void => running.get(session)?.abort();
