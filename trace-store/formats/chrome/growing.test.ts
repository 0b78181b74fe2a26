import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Pipeline } from '../../session/pipeline.ts';
import { Store } from '../../store/store.ts';
import { answersOf, outline, read, summaryOf, warningsOf } from '../testing/read.ts';

const event = (ph, name, ts, rest = {}) => ({ ph, name, ts, pid: 1, tid: 1, ...rest });
const X = (name, ts, dur, rest = {}) => event('X', name, ts, { dur, ...rest });
const linesOf = (events) => events.map((each) => `${JSON.stringify(each)},\n`);

/** Reads the events in steps of the given sizes, with a snapshot after each. */
function grow(events, sizes, pause) {
  const lines = linesOf(events);
  let taken = 1;
  const cuts = [0, ...sizes].map((size) => {
    taken += size;
    return 1 + lines.slice(0, taken).join('').length;
  });
  return read(`[${lines.join('')}`, cuts, pause);
}

async function expectAsWhole(store, events) {
  const whole = await read(`[${linesOf(events).join('')}`);
  expect(answersOf(store)).toEqual(answersOf(whole));
}

/** After each step the file is live, and then goes quiet if `rests` says so. */
const pausing =
  (rests) =>
  async (pipeline, { step, store }) => {
    await pipeline.flush();
    if (rests[step % rests.length]) await pipeline.end();
    summaryOf(store);
  };

test('a growing file gives the answers of the whole, though events overlap, come late or have no partner', async () => {
  const anyEvent = fc.record({
    ph: fc.constantFrom(...'XXXBBEEibe'),
    name: fc.constantFrom('a', 'b'),
    late: fc.constantFrom(0, 0, 0, 1, 2, 6),
    dur: fc.constantFrom(0, 1, 2, 3, 9, undefined),
    args: fc.constantFrom(undefined, undefined, { n: 1 }),
  });
  const mess = fc.array(anyEvent, { minLength: 4, maxLength: 24 });
  const sizes = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 10, maxLength: 40 });
  const rests = fc.array(fc.boolean(), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(mess, sizes, rests, async (list, steps, rest) => {
    const events = list.map(({ ph, name, late, ...more }, at) => event(ph, name, 7 + (at >> 1) - late, more));
    events.unshift(X('first', 0, 1));
    await expectAsWhole(await grow(events, steps, pausing(rest)), events);
  });
  await fc.assert(property, { seed: 3, numRuns: 30 });
});

test('a begin without an end lasts until the latest event, and is no fault until the file rests', async () => {
  const store = new Store();
  const pipeline = new Pipeline(store);
  const events = [event('B', 'task', 0), X('step', 2, 3), X('elsewhere', 8, 1, { tid: 2 })];
  await pipeline.write(Buffer.from(`[${linesOf(events).join('')}`));
  await pipeline.flush();
  expect([outline(store)[0], warningsOf(store)]).toEqual(['task 0-9 self 6', []]);
  await pipeline.end();
  expect([outline(store)[0], warningsOf(store)]).toEqual(['task 0-9 self 6', ['begin-without-end']]);
});
