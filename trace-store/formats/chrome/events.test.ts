import { expect, test } from 'vitest';
import { Events, KIND } from './events.ts';

test('events and their arguments keep their values beyond the first chunk', () => {
  const events = new Events();
  const count = 1_100_000;
  for (let nth = 0; nth < count; nth++) {
    events.add(KIND.complete, nth % 7, nth, 1, nth * 10, nth * 10 + 4);
    for (let key = 0; key < 3; key++) events.addArgument(key, nth + key);
  }
  for (const nth of [0, 2 ** 18, 932_067, 2 ** 20 - 1, 2 ** 20, count - 1]) {
    expect([events.track(nth), events.name(nth), events.end(nth)]).toEqual([nth % 7, nth, nth * 10 + 4]);
    const args = Array.from({ length: 9 }, (_, at) => events.args.get(nth * 9 + at));
    expect(args).toEqual([0, 1, 2].flatMap((key) => [nth, key, nth + key]));
  }
});
