// PUT /upload?token=TOKEN&name=NAME&savedAtMs=TIME, with a trace as its body. A browser streams that from the disk by itself, which is
// several times as fast as pieces sent over the socket.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Host } from '../../host/host.ts';
import { LIMITS } from '../../host/limits.ts';
import { addressOf } from './access.ts';
import { allowSlowBody, refuse } from './loopback.ts';

/** Answers with the new trace's id. The token has been checked. */
export async function receiveUpload(request: IncomingMessage, response: ServerResponse, host: Host): Promise<void> {
  const name = addressOf(request).parameters.get('name') ?? '';
  const bytes = Number(request.headers['content-length']);
  if (request.method !== 'PUT') return refuse(response, { status: 405, reason: 'Only PUT is answered here.' });
  if (Number.isNaN(bytes)) return refuse(response, { status: 411, reason: 'The Content-Length header is missing.' });
  if (name === '' || name.length > LIMITS.textLength) {
    return refuse(response, { status: 400, reason: `The name must have 1 to ${LIMITS.textLength} characters.` });
  }
  allowSlowBody(request);
  try {
    const reason = host.uploads.refusalOf(bytes);
    if (reason) return refuse(response, { status: 413, reason });
    const savedAtMs = Number(addressOf(request).parameters.get('savedAtMs')) || null;
    const { id } = host.openUpload(await host.uploads.receive(name, bytes, request), savedAtMs);
    response.writeHead(201, { 'content-type': 'text/plain' }).end(String(id));
  } finally {
    // A browser reads a refusal only once it has sent everything.
    request.resume();
  }
}
