import type { ServerResponse } from 'node:http';
import { LIMITS } from '../../host/limits.ts';

/**
 * A queue that works out one MCP answer at a time. Many clients then need no more memory than one, and the window's
 * requests do not wait behind all of theirs.
 */
export class AnswerQueue {
  private last: Promise<unknown> = Promise.resolve();
  private readonly unfinished = new Set<ServerResponse>();

  take<Answer>(response: ServerResponse, answer: () => Promise<Answer>): Promise<Answer> {
    const mine = this.last.then(() => {
      if (response.destroyed) throw new Error('The client has gone.');
      this.dropThoseFarBehind();
      this.unfinished.add(response);
      response.on('close', () => this.unfinished.delete(response));
      return answer();
    });
    this.last = mine.catch(() => {});
    return mine;
  }

  /** All unsent answers share one size limit. Past it, the oldest connections are closed first. */
  private dropThoseFarBehind(): void {
    let unsent = 0;
    for (const response of [...this.unfinished].reverse()) {
      unsent += response.writableLength;
      if (unsent > LIMITS.unsentBytes && response.writableLength > 0) response.destroy();
    }
  }
}
