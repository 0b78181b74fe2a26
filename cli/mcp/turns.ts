import type { ServerResponse } from 'node:http';
import { LIMITS } from '../../host/limits.ts';

/**
 * Makes one answer at a time, so that many clients need no more memory than one, and the viewer's and the window's
 * requests get between theirs. The worker could only answer them in turn anyway.
 */
export class Turns {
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

  /** The answers that wait to be read have one allowance between them; the oldest lose theirs first. */
  private dropThoseFarBehind(): void {
    let unsent = 0;
    for (const response of [...this.unfinished].reverse()) {
      unsent += response.writableLength;
      if (unsent > LIMITS.unsentBytes && response.writableLength > 0) response.destroy();
    }
  }
}
