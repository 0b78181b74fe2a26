import fc from 'fast-check';
import { afterEach, describe, expect, test } from 'vitest';
import { Queries } from '../../queries/queries.ts';
import { Pipeline } from '../../session/pipeline.ts';
import { Store } from '../../store/store.ts';
import { LIMITS } from '../common/limits.ts';
import { answersOf, outline, read, summaryOf, warningsOf } from '../testing/read.ts';

const event = (ph, name, ts, rest = {}) => ({ ph, name, ts, pid: 1, tid: 1, ...rest });
const X = (name, ts, dur, rest = {}) => event('X', name, ts, { dur, ...rest });
const linesOf = (events) => events.map((each) => `${JSON.stringify(each)},\n`);

const { revisableEvents } = LIMITS;
afterEach(() => {
  LIMITS.revisableEvents = revisableEvents;
});

/** Reads the events in steps of the given sizes, with a snapshot after each, and says how often it began again. */
async function grow(events, sizes, pause) {
  const lines = linesOf(events);
  let taken = 1;
  const cuts = [0, ...sizes].map((size) => {
    taken += size;
    return 1 + lines.slice(0, taken).join('').length;
  });
  let stores = 0;
  const store = await read(`[${lines.join('')}`, cuts, pause, () => {
    stores++;
    return new Store();
  });
  return { store, rereads: stores - 1 };
}

async function expectAsWhole(store, events) {
  const whole = await read(`[${linesOf(events).join('')}`);
  expect(answersOf(store)).toEqual(answersOf(whole));
}

/** After each step the file is live, and then goes quiet if `rests` says so. */
const pausing =
  (rests) =>
  async (pipeline, { step, again, store }) => {
    const isQuiet = rests[step % rests.length];
    if (!(isQuiet && again)) await pipeline.flush();
    if (isQuiet) await pipeline.end();
    new Queries(store).ask('summary', {});
  };

const sizes = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 10, maxLength: 40 });

/** A program's run on two threads: each move enters or leaves a call, or begins or ends a request. */
const moves = fc.array(
  fc.record({
    move: fc.constantFrom('B', 'X', 'X', 'leave', 'leave', 'leave', 'request'),
    name: fc.constantFrom('a', 'b', 'c'),
    tid: fc.nat(1),
    wait: fc.integer({ min: 1, max: 3 }),
  }),
  { minLength: 20, maxLength: 70 },
);

function run(script, writesXAt: 'its start' | 'its end') {
  const events = [event('B', 'main', 0), event('b', 'process', 0, { id: 'p' })];
  const stacks = [[], []];
  const requests = new Set();
  let now = 0;
  const leave = (tid) => {
    const call = stacks[tid].pop();
    if (call?.ph === 'B') events.push(event('E', call.name, now, { tid, args: { at: now } }));
    else if (call) {
      call.dur = now - call.ts;
      if (writesXAt === 'its end') events.push(call);
    }
  };
  for (const { move, name, tid, wait } of script) {
    now += wait;
    if (move === 'leave') leave(tid);
    else if (move === 'request') {
      events.push(event(requests.has(name) ? 'e' : 'b', name, now, { id: name }));
      if (!requests.delete(name)) requests.add(name);
    } else {
      stacks[tid].push(event(move, name, now, { tid, args: { n: now } }));
      if (move === 'B' || writesXAt === 'its start') events.push(stacks[tid].at(-1));
    }
  }
  for (const tid of [0, 1]) for (now++; stacks[tid].length > 0; now++) leave(tid);
  return [...events, event('E', 'main', now)];
}

describe('a growing file gives the same answers as the whole', () => {
  test.each([
    ['tsc', 'its end'],
    ['Node', 'its start'],
  ] as const)('and is never read again, when written as %s does', async (_, writesXAt) => {
    const property = fc.asyncProperty(moves, sizes, async (script, steps) => {
      const events = run(script, writesXAt);
      const { store, rereads } = await grow(events, steps, pausing([false]));
      expect(rereads).toBe(0);
      await expectAsWhole(store, events);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  const rests = fc.array(fc.boolean(), { minLength: 1, maxLength: 4 });
  const remembered = fc.constantFrom(3, 12, 1000);

  test('when it rests, and when little is remembered', async () => {
    const order = fc.constantFrom('its start', 'its end');
    const property = fc.asyncProperty(moves, order, sizes, rests, remembered, async (script, at, steps, rest, most) => {
      LIMITS.revisableEvents = most;
      const events = run(script, at);
      await expectAsWhole((await grow(events, steps, pausing(rest))).store, events);
    });
    await fc.assert(property, { seed: 2, numRuns: 60 });
  });

  test('when its events overlap, share instants, come late or have no partner', async () => {
    const anyEvent = fc.record({
      ph: fc.constantFrom(...'XXXBBEEibe'),
      name: fc.constantFrom('a', 'b'),
      late: fc.constantFrom(0, 0, 0, 1, 2, 6),
      dur: fc.constantFrom(0, 1, 2, 3, 9, undefined),
      args: fc.constantFrom(undefined, undefined, { n: 1 }),
    });
    const mess = fc.array(anyEvent, { minLength: 4, maxLength: 24 });
    const property = fc.asyncProperty(mess, sizes, rests, remembered, async (list, steps, rest, most) => {
      LIMITS.revisableEvents = most;
      const events = list.map(({ ph, name, late, ...more }, at) => event(ph, name, 7 + (at >> 1) - late, more));
      events.unshift(X('first', 0, 1));
      await expectAsWhole((await grow(events, steps, pausing(rest))).store, events);
    });
    await fc.assert(property, { seed: 3, numRuns: 150 });
  });
});

test('a begin stays open while the file is live, is guessed when it rests, and takes its end when that comes', async () => {
  const store = new Store();
  const pipeline = new Pipeline(store);
  const add = (...events) => pipeline.write(Buffer.from(linesOf(events).join('')));
  const seen = () => {
    const queries = new Queries(store);
    const { complete } = queries.ask('inspect', { node: 4, measure: 'cpu', range: null });
    return [outline(store)[0], complete, warningsOf(store)];
  };
  await pipeline.write(Buffer.from('['));
  await add(event('B', 'task', 0), X('step', 2, 3), X('elsewhere', 8, 1, { tid: 2 }));
  await pipeline.flush();
  expect(seen()).toEqual(['task 0-5 self 2', false, []]);
  await pipeline.end();
  expect(seen()).toEqual(['task 0-9 self 6', true, ['begin-without-end']]);
  await add(event('E', 'task', 20));
  await pipeline.flush();
  expect(seen()).toEqual(['task 0-20 self 17', true, []]);
});

test('more begins without an end than can be remembered are all counted', async () => {
  LIMITS.revisableEvents = 2;
  const events = Array.from({ length: 20 }, (_, at) => event('b', 'request', at, { id: at }));
  for (const step of [1, 18]) {
    const { store } = await grow(events, Array(20).fill(step), 'flush');
    expect(summaryOf(store).warnings).toMatchObject([{ kind: 'begin-without-end', count: 20 }]);
  }
});

test('a begin outlasts any number of events that are forgotten, but an X around them has the file read again', async () => {
  LIMITS.revisableEvents = 4;
  const steps = Array.from({ length: 60 }, (_, at) => X('step', 2 + 2 * at, 1));
  const oneByOne = Array(62).fill(1);
  const ended = await grow([event('B', 'task', 0), ...steps, event('E', 'task', 200)], oneByOne, 'flush');
  expect([outline(ended.store)[0], ended.rereads]).toEqual(['task 0-200 self 140', 0]);
  const wrapped = await grow([X('first', 0, 1), ...steps, X('task', 1, 199)], oneByOne, 'flush');
  expect([outline(wrapped.store)[1], wrapped.rereads]).toEqual(['task 1-200 self 139', 1]);
});
