import { expect, test } from 'vitest';
import { Store } from '../../store/store.ts';
import { Queries } from '../queries.ts';

test.each([1, 2, 3])('the longest are found among many stretches of the store, seed %i', (seed) => {
  let state = seed;
  const random = (below) => {
    state = (state * 48_271) % 2_147_483_647;
    return 1 + (state % below);
  };
  const store = new Store();
  const [main, other] = [store.addLane('main'), store.addLane('other')];
  const [odd, even] = ['odd', 'even'].map((name) => {
    const span = store.reserveSpan();
    store.startSpan(span, 0, 0, 'test', name);
    return span;
  });
  // One thread runs throughout, in steps of 1 µs. The other interrupts it, so the runs are the times between.
  const runs = [];
  let end = 0;
  while (end < 2e6) {
    const length = random(300) === 1 ? random(90_000) : random(200);
    // Now and then both rest, for just as long as a period may pause, or a moment more.
    if (random(20) === 1) {
      const [from, pause] = [end, 999 + random(2)];
      store.addInterval(main, odd, from, from + length);
      end += length + pause;
      runs.push(
        ...(pause > 1000
          ? [
              { from, to: from + length },
              { from: end, to: end + length },
            ]
          : [{ from, to: end + length }]),
      );
    } else runs.push({ from: end, to: end + length });
    const overlap = random(50);
    store.addInterval(other, even, end + length, end + length + overlap);
    for (const until = end + length + overlap; end < until; end++)
      store.addInterval(main, end % 2 ? odd : even, end, end + 1);
  }
  const queries = new Queries(store);
  expect(queries.snapshot.stretches.length).toBeGreaterThan(10);
  runs.sort((a, b) => b.to - b.from - (a.to - a.from) || a.from - b.from);
  const found = queries.ask('serialPeriods', { limit: 100 });
  expect(found).toMatchObject(runs.slice(0, 100));
});
