import { expect, test } from 'vitest';
import { StuckNotices } from './stuck.ts';

const SECOND = 1e6;
const pid = 7;
const stack = { places: [['connect', '/web/lib/store.js', 2, null]], stacks: [[0]] };
const route = { id: 1, parent: 0, from: 0, category: 'prerender', name: '/news', args: { router: 'app' } };
const waiting = (at, answered = 0) => ({
  ...{ type: 'ran', at, pid, heap: 0, slices: [], ...stack },
  waits: [[1, at - SECOND, SECOND, 0, 'request', 'https://cms.example', 0, answered]],
});

/** The messages of 70 seconds, by the second at which each comes. */
function messagesOf(eventsAt, mode = 'build') {
  const notices = new StuckNotices('/web');
  notices.take({ type: 'probe', at: 0, pid, role: 'static worker' });
  notices.take({ type: 'app', at: 0, pid, mode });
  notices.take({ type: 'begin', at: 0, pid, work: route });
  const messages = {};
  for (let second = 1; second <= 70; second++) {
    for (const event of eventsAt(second * SECOND)) notices.take(event);
    const message = notices.messageAt(second * SECOND);
    if (message) messages[second] = message;
  }
  return messages;
}

test('a build that only waits is said to be stuck, ever less often', () => {
  const messages = messagesOf((at) => [waiting(at)]);
  expect(Object.keys(messages)).toEqual(['15', '30', '60']);
  expect(messages[15]).toBe(
    'Nothing has finished for 15 s. Process 7 (static worker) is waiting for a request to https://cms.example, ' +
      'started by connect at lib/store.js:2, for /news.',
  );
});

test('answered requests, native work and an idle dev server are no stall', () => {
  expect(messagesOf((at) => [waiting(at, Number(at % (10 * SECOND) === 0))])).toEqual({});
  expect(messagesOf((at) => [waiting(at), { type: 'look', at, processes: [[pid, 0, at]] }])).toEqual({});
  expect(messagesOf((at) => [waiting(at)], 'dev')).toEqual({});
});

test('a loop uses the CPU and is stuck all the same', () => {
  const looping = (at) => [
    { type: 'ran', at, pid, heap: 0, slices: [[1, at - SECOND, SECOND, 0, 0]], ...stack },
    { type: 'look', at, processes: [[pid, 0, at]] },
  ];
  expect(messagesOf(looping)[15]).toContain('is running connect at lib/store.js:2, for /news.');
});

test('code that ran for a moment is not blamed for a stall', () => {
  const ticking = (at) => [{ type: 'ran', at, pid, heap: 0, slices: [[1, at - SECOND, 1000, 0, 0]], ...stack }];
  expect(messagesOf(ticking)[15]).toContain('Hardly any JavaScript runs or waits');
});
