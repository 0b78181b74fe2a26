import type { WebSocket } from 'ws';
import type { HostedTrace } from '../../host/host.ts';
import { LIMITS } from '../../host/limits.ts';
import { messageOf, type NodeId, TraceError, type TraceSession, type ViewerRequest } from '../../trace-store/index.ts';
import { PacedSocket } from '../server/paced-socket.ts';
import { FIRST_RECT, parseViewerMessage, type ViewerMessage } from './messages.ts';

export function serveViewer(socket: WebSocket, { session }: HostedTrace): void {
  const viewer: Viewer = new Viewer(session, (message) => paced.send(JSON.stringify(message)));
  // One message at a time: the protocol has no request ids, so the order of the answers is all that pairs them.
  const paced = new PacedSocket(socket, 1, (text) => viewer.receive(text));
}

/** One client of the hosted viewer's protocol: what it looks at, and whether it is ready for more. */
class Viewer {
  private rect = FIRST_RECT;
  private readonly overrides = new Map<NodeId, ViewerRequest['overrides'][number]>();
  private epoch: number;
  private sentRevision = -1;
  private awaitingAck = false;
  private updateDue = false;

  constructor(
    private readonly session: TraceSession,
    private readonly send: (message: object) => void,
  ) {
    this.epoch = session.status.epoch;
  }

  async receive(text: Buffer | string): Promise<void> {
    try {
      if (this.epoch !== this.session.status.epoch) this.overrides.clear();
      this.epoch = this.session.status.epoch;
      if (await this.apply(parseViewerMessage(text))) this.updateDue = true;
      if (this.updateDue && !this.awaitingAck) await this.update();
    } catch (error) {
      this.send({ type: 'error', message: messageOf(error) });
    }
  }

  /** Says whether the message calls for an update. */
  private async apply(message: ViewerMessage): Promise<boolean> {
    switch (message.type) {
      case 'view-rect':
        this.rect = message.viewRect;
        return true;
      case 'view-mode': {
        const node = Number(message.id);
        if (!this.overrides.has(node) && this.overrides.size >= LIMITS.overrides) {
          throw new TraceError(`At most ${LIMITS.overrides} spans can have a view mode of their own.`);
        }
        this.overrides.set(node, {
          node,
          tree: message.mode.tree,
          order: message.mode.order,
          inherit: message.inherit,
        });
        return true;
      }
      case 'reset-view-mode':
        this.overrides.delete(Number(message.id));
        return true;
      case 'query': {
        const details = await this.session.request('viewerDetails', { node: Number(message.id) });
        this.send({ type: 'query-result', id: message.id, ...details });
        return true;
      }
      case 'ack':
        this.awaitingAck = false;
        return false;
      case 'check-for-more-data':
        return !this.awaitingAck && this.sentRevision !== this.session.status.revision;
    }
  }

  private async update(): Promise<void> {
    this.updateDue = false;
    this.sentRevision = this.session.status.revision;
    const request = { ...this.rect, overrides: [...this.overrides.values()] };
    const { lines, max } = await this.session.request('viewerLines', request);
    for (const [y, spans] of lines.entries()) this.send({ type: 'view-line', y, spans });
    this.send({ type: 'view-lines-count', count: lines.length, max });
    this.awaitingAck = true;
  }
}
