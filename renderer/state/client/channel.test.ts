import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Channel } from './channel.ts';
import { Superseded } from './connection.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function setUp() {
  const seen = { sent: [], answers: [], errors: [], waiting: false };
  const open = [];
  const channel = new Channel({
    send: (params) =>
      new Promise((resolve, reject) => {
        seen.sent.push(params);
        open.push({ resolve, reject, params });
      }),
    onAnswer: (answer) => seen.answers.push(answer),
    onError: (error) => seen.errors.push(error),
    onWaiting: (waiting) => Object.assign(seen, { waiting }),
  });
  const reply = async (error?) => {
    const request = open.shift();
    if (error) request.reject(error);
    else request.resolve(request.params.toUpperCase());
    await vi.advanceTimersByTimeAsync(0);
  };
  return { channel, seen, reply };
}

test('only the newest of the questions behind the one in flight is sent', async () => {
  const { channel, seen, reply } = setUp();
  for (const question of 'abc') channel.ask(question);
  expect(seen.sent).toEqual(['a']);
  await reply();
  expect(seen).toMatchObject({ sent: ['a', 'c'], answers: ['A'], waiting: true });
  await reply();
  expect(seen).toMatchObject({ sent: ['a', 'c'], answers: ['A', 'C'], waiting: false });
});

test('a slow request gives way to the next, without an error', async () => {
  const { channel, seen, reply } = setUp();
  channel.ask('a');
  channel.ask('b');
  await vi.advanceTimersByTimeAsync(150);
  expect(seen.sent).toEqual(['a', 'b']);
  await reply(new Superseded());
  await reply();
  expect(seen).toMatchObject({ answers: ['B'], errors: [], waiting: false });
});

test('refreshing leaves a loading trace most of the time, and catches up when it is read', async () => {
  const { channel, seen, reply } = setUp();
  channel.ask('a');
  await vi.advanceTimersByTimeAsync(200);
  await reply();
  channel.refresh(true);
  await vi.advanceTimersByTimeAsync(1000);
  expect(seen).toMatchObject({ sent: ['a'], waiting: false });
  channel.refresh(false);
  expect(seen).toMatchObject({ sent: ['a', 'a'], waiting: true });
  await reply();
  expect(seen.waiting).toBe(false);
});

test('a change during a request is asked about afterwards', async () => {
  const { channel, seen, reply } = setUp();
  channel.ask('a');
  channel.refresh(false);
  await reply();
  expect(seen.sent).toEqual(['a', 'a']);
});

test('a failure is told once and not retried; nothing is told after a stop', async () => {
  const { channel, seen, reply } = setUp();
  channel.ask('a');
  await reply(new Error('No such span.'));
  channel.ask('b');
  channel.stop();
  await reply();
  expect(seen).toEqual({ sent: ['a', 'b'], answers: [], errors: ['No such span.'], waiting: false });
});
