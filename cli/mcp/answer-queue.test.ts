import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { LIMITS } from '../../host/limits.ts';
import { AnswerQueue } from './answer-queue.ts';

class Response extends EventEmitter {
  destroyed = false;
  writableLength = 0;
  destroy() {
    this.destroyed = true;
    this.emit('close');
  }
}

test('answers are made one after the other, past a failure, and not for a client that has gone', async () => {
  const queue = new AnswerQueue();
  const steps = [];
  const responses = [new Response(), new Response(), new Response()];
  const answers = responses.map((response, number) =>
    queue.take(response, async () => {
      steps.push(`start ${number}`);
      await sleep(5);
      steps.push(`end ${number}`);
      if (number === 0) throw new Error('failed');
    }),
  );
  responses[1].destroy();
  expect((await Promise.allSettled(answers)).map(({ status }) => status)).toEqual([
    'rejected',
    'rejected',
    'fulfilled',
  ]);
  expect(steps).toEqual(['start 0', 'end 0', 'start 2', 'end 2']);
});

test('of the clients that do not read, the oldest are dropped', async () => {
  const queue = new AnswerQueue();
  const responses = Array.from({ length: 5 }, () => new Response());
  for (const response of responses) {
    await queue.take(response, async () => {
      response.writableLength = LIMITS.unsentBytes * 0.4;
    });
  }
  expect(responses.map(({ destroyed }) => destroyed)).toEqual([true, true, false, false, false]);
});
